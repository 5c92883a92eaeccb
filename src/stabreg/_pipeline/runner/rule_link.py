"""What a Snakemake rule calls to learn its inputs from the plan, and to run its stage.

`planned` is a method of a plan. It takes the rule's wildcards and returns the `Job`.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from typing import Any

from stabreg._atomic import write_text
from stabreg._pipeline.graph import paths, resources
from stabreg._pipeline.graph.job import Job
from stabreg._pipeline.runner.execution import execute
from stabreg._pipeline.task import Interrupted, JobError

Planned = Callable[..., Job]


def job_of(planned: Planned, wildcards: Any) -> Job:
    return planned(**dict(wildcards.items()))


def needed(planned: Planned, *patterns: str) -> Callable[[Any], list[str]]:
    """An input function: the files that the job reads, or only those of these kinds."""

    def files(wildcards: Any) -> list[str]:
        found = dict.fromkeys(need.path for need in job_of(planned, wildcards).needs.values())
        return [x for x in found if not patterns or any(paths.fits(x, each) for each in patterns)]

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


def run_job(
    locate: paths.Locate,
    stage: str,
    planned: Planned,
    wildcards: Any,
    inputs: Sequence[str],
    outputs: Sequence[str],
    log: Sequence[str],
) -> str:
    """Have a worker call `run` in the file `stage`, where * stands for what the plan decides."""
    job = job_of(planned, wildcards)
    try:
        _check_rule(job, locate, stage, inputs)
        said = execute(job, locate, list(map(str, outputs)))
    except JobError as error:
        with suppress(OSError):  # A full disk fails the log too, and the job's error says more.
            write_text(log[0], error.details)
        if job.subject and not isinstance(error, Interrupted):
            raise JobError(f"{job.subject}: {error}") from None
        raise
    write_text(log[0], said)
    return said


def _check_rule(job: Job, locate: paths.Locate, stage: str, inputs: Sequence[str]) -> None:
    """A rule must tell its reader the truth."""
    source = job.stage.replace(".", "/") + ".py"
    if not fnmatch(source, stage):
        raise JobError(f"The rule for {job.path} names {stage}, but the plan runs {source}.")
    if unlisted := {locate(need.path) for need in job.needs.values()} - set(map(str, inputs)):
        raise JobError(f"The rule for {job.path} does not list its input {min(unlisted)}.")
