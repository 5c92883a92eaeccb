"""The link between a Snakemake rule and the plan."""

import inspect
import sys
from collections.abc import Callable, Sequence
from typing import Any

from stabreg._atomic import write_text
from stabreg._pipeline.graph import resources
from stabreg._pipeline.graph.job import Job
from stabreg._pipeline.runner.pool import Pool
from stabreg._pipeline.runner.task import File, JobError, Task

pool = Pool()


class Step:
    """The functions that a rule needs, from a method of the plan that takes its wildcards."""

    def __init__(self, planned: Callable[..., Job], failure: type[Exception]) -> None:
        self._planned, self._failure = planned, failure
        self._wildcards = list(inspect.signature(planned).parameters)

    def job(self, wildcards: Any) -> Job:
        return self._planned(*(getattr(wildcards, name) for name in self._wildcards))

    def inputs(self, wildcards: Any) -> list[str]:
        return [need.path for need in self.job(wildcards).needs.values()]

    def recipe(self, wildcards: Any) -> str:
        return self.job(wildcards).recipe

    def megabytes(self, wildcards: Any) -> int:
        job = self.job(wildcards)
        return resources.megabytes(job.stage, job.extent)

    def minutes(self, wildcards: Any) -> int:
        job = self.job(wildcards)
        return resources.minutes(job.stage, job.extent)

    def run(
        self, wildcards: Any, inputs: Sequence[str], outputs: Sequence[str], log: Sequence[str]
    ) -> None:
        """Paths come from Snakemake rather than the plan, since a `module` may prefix them."""
        job = self.job(wildcards)
        files = {
            role: File(str(path), need.recipe)
            for (role, need), path in zip(job.needs.items(), inputs, strict=False)
        }
        files |= {role: File(source.path, source.recipe) for role, source in job.sources.items()}
        task = Task(job.stage, job.settings, files, [File(str(p), job.recipe) for p in outputs])
        try:
            answer = pool.run(task)
        except JobError as error:
            answer = {"error": str(error), "traceback": ""}
        if "error" in answer:
            try:
                write_text(log[0], answer["traceback"])
            finally:  # A full disk fails the log too, and the job's own error says more.
                raise self._failure(answer["error"])
        write_text(log[0], answer["said"])
        if answer["said"]:
            print(answer["said"], file=sys.stderr)
