"""What a Snakemake rule calls to learn its inputs from the plan, and to run its stage.

`planned` is a method of a plan. It takes the rule's wildcards and returns the `Job`.
"""

import sys
from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from functools import cache
from inspect import signature
from typing import Any

from stabreg._atomic import write_text
from stabreg._pipeline.graph import paths, resources
from stabreg._pipeline.graph.job import Job
from stabreg._pipeline.runner.pool import Pool
from stabreg._pipeline.runner.task import File, JobError, Task

Planned = Callable[..., Job]

_pool = Pool()


def needed(planned: Planned, *patterns: str) -> Callable[[Any], list[str]]:
    """An input function: those files of these kinds that the job reads."""

    def files(wildcards: Any) -> list[str]:
        found = dict.fromkeys(need.path for need in _job(planned, wildcards).needs.values())
        return [path for path in found if any(paths.fits(path, each) for each in patterns)]

    return files


def recipe(planned: Planned) -> Callable[[Any], str]:
    """A parameter that changes whenever the job's output would."""
    return lambda wildcards: _job(planned, wildcards).recipe


def sized(planned: Planned) -> dict[str, Callable[[Any], int]]:
    """The job's memory and time."""

    def estimate(resource: Callable[[str, resources.Extent], int]) -> Callable[[Any], int]:
        return lambda wildcards: resource((job := _job(planned, wildcards)).stage, job.extent)

    return {"mem_mb": estimate(resources.megabytes), "runtime": estimate(resources.minutes)}


def run_job(
    locate: Callable[[str], str],
    stage: str,
    planned: Planned,
    wildcards: Any,
    inputs: Sequence[str],
    outputs: Sequence[str],
    log: Sequence[str],
) -> None:
    """Have a worker call `run` in the file `stage`, where * stands for what the plan decides."""
    job = _job(planned, wildcards)
    files = {role: File(locate(need.path), need.recipe) for role, need in job.needs.items()}
    _check_rule(job, stage, {file.path for file in files.values()} - set(map(str, inputs)))
    files |= {role: File(source.path, source.recipe) for role, source in job.sources.items()}
    task = Task(job.stage, job.settings, files, [File(str(p), job.recipe) for p in outputs])
    try:
        answer = _pool.run(task)
    except JobError as error:
        answer = {"error": str(error), "traceback": ""}
    if "error" in answer:
        try:
            write_text(log[0], answer["traceback"])
        finally:  # A full disk fails the log too, and the job's own error says more.
            raise JobError(answer["error"])
    write_text(log[0], answer["said"])
    if answer["said"]:
        print(answer["said"], file=sys.stderr)


def _check_rule(job: Job, stage: str, unlisted: set[str]) -> None:
    """A rule must tell its reader the truth."""
    source = job.stage.replace(".", "/") + ".py"
    if not fnmatch(source, stage):
        raise JobError(f"The rule for {job.path} names {stage}, but the plan runs {source}.")
    if unlisted:
        raise JobError(f"The rule for {job.path} does not list its input {min(unlisted)}.")


def _job(planned: Planned, wildcards: Any) -> Job:
    return planned(*(getattr(wildcards, name) for name in _wildcard_names(planned)))


@cache
def _wildcard_names(planned: Planned) -> list[str]:
    return list(signature(planned).parameters)
