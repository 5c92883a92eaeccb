"""What a Snakemake rule calls to learn its inputs from the plan, and to run its stage.

`planned` is a method of a plan. It takes the rule's wildcards and returns the `Job`.
"""

from collections.abc import Callable, Sequence
from fnmatch import fnmatch
from functools import cache
from inspect import signature
from pathlib import Path
from typing import Any

from stabreg._pipeline.graph import paths, resources
from stabreg._pipeline.graph.job import Job
from stabreg._pipeline.runner.execution import Locate, execute
from stabreg._pipeline.runner.task import JobError
from stabreg._pipeline.storage.stamps import is_made_by

Planned = Callable[..., Job]


def job_of(planned: Planned, wildcards: Any) -> Job:
    return planned(*(getattr(wildcards, name) for name in _wildcard_names(planned)))


def needed(planned: Planned, *patterns: str) -> Callable[[Any], list[str]]:
    """An input function: those files of these kinds that the job reads."""

    def files(wildcards: Any) -> list[str]:
        found = dict.fromkeys(need.path for need in job_of(planned, wildcards).needs.values())
        return [path for path in found if any(paths.fits(path, each) for each in patterns)]

    return files


def sized(planned: Planned) -> dict[str, Callable[[Any], int]]:
    """The job's memory and time."""

    def megabytes(wildcards: Any) -> int:
        job = job_of(planned, wildcards)
        return resources.megabytes(job.stage, job.extent) + job.surcharge.megabytes

    def minutes(wildcards: Any) -> int:
        job = job_of(planned, wildcards)
        return resources.minutes(job.stage, job.extent) + job.surcharge.minutes

    return {"mem_mb": megabytes, "runtime": minutes}


def is_stale(job: Job, locate: Locate) -> bool:
    """Whether its output is there, but was not made by today's recipe."""
    output = locate(job.path)
    return Path(output).exists() and not is_made_by(output, job.recipe)


def run_job(
    locate: Locate,
    stage: str,
    planned: Planned,
    wildcards: Any,
    inputs: Sequence[str],
    outputs: Sequence[str],
    log: Sequence[str],
) -> str:
    """Have a worker call `run` in the file `stage`, where * stands for what the plan decides."""
    job = job_of(planned, wildcards)
    # A rule must tell its reader the truth.
    source = job.stage.replace(".", "/") + ".py"
    if not fnmatch(source, stage):
        raise JobError(f"The rule for {job.path} names {stage}, but the plan runs {source}.")
    if unlisted := {locate(need.path) for need in job.needs.values()} - set(map(str, inputs)):
        raise JobError(f"The rule for {job.path} does not list its input {min(unlisted)}.")
    return execute(job, locate, list(map(str, outputs)), str(log[0]))


@cache
def _wildcard_names(planned: Planned) -> list[str]:
    return list(signature(planned).parameters)
