"""Running one job, so that no output ever passes for what it is not."""

import glob
from collections.abc import Callable
from pathlib import Path

from stabreg._atomic import write_text
from stabreg._pipeline.graph.job import Job
from stabreg._pipeline.runner.pool import Pool
from stabreg._pipeline.runner.task import File, JobError, Task
from stabreg._pipeline.storage.checksum import checksum
from stabreg._pipeline.storage.stamps import Stamp, read_stamp, write_stamp

# From a planned path to the real one, which an importing workflow may have moved.
Locate = Callable[[str], str]

_pool = Pool()


def execute(job: Job, locate: Locate, outputs: list[str], log: str) -> str:
    """Returns what the stage has to say."""
    states = [source.state() for source in job.all_sources]
    recipe = job.recipe
    needs = {role: File(locate(need.path), need.recipe) for role, need in job.needs.items()}
    sources = {role: File(source.path, source.recipe) for role, source in job.sources.items()}
    inputs = dict(needs.values())
    for output in outputs:
        write_stamp(output, Stamp("unfinished", None, inputs))
    _remove_outdated(job, locate, dict.fromkeys(outputs, recipe))
    task = Task(job.stage, job.settings, needs | sources, [File(x, recipe) for x in outputs])
    said = _perform(task, log)
    for source, state in zip(job.all_sources, states, strict=True):
        if source.state() != state:
            raise JobError(
                f"{source.path} changed while it was in use. Run the same command again."
            )
    for output in outputs:
        sha256 = None if output.endswith(".npz") else checksum(output)
        write_stamp(output, Stamp(recipe, sha256, inputs))
    return said


def _perform(task: Task, log: str) -> str:
    answer = _pool.run(task)
    if "error" in answer:
        try:
            write_text(log, answer["traceback"])
        finally:  # A full disk fails the log too, and the job's own error says more.
            raise JobError(answer["error"])
    write_text(log, answer["said"])
    return answer["said"]


def _remove_outdated(job: Job, locate: Locate, recipes: dict[str, str]) -> None:
    """Delete what was made from other versions of the outputs, as this run may not remake it."""
    for pattern in job.outdates:
        folder, _, name = locate(pattern).rpartition("/")
        for path in glob.glob(f"{glob.escape(folder)}/{name}"):  # noqa: PTH207
            stamp = read_stamp(path)
            if not stamp or any(stamp.inputs.get(x, new) != new for x, new in recipes.items()):
                Path(path).unlink(missing_ok=True)
                recipes[path] = "deleted"  # So what was made from it goes too.
