"""What makes a function of findings into a job."""

from collections.abc import Callable, Iterable
from typing import Any

from stabreg._numerics.for_pipeline.library import without_diagnostics
from stabreg._pipeline.audit.claims import Finding, load_study, save_study
from stabreg._pipeline.runner.task import Task


def study(find: Callable[[Task], Iterable[Finding]]) -> Callable[[Task], None]:
    def run(task: Task) -> None:
        # The studies make poor fits on purpose, and need not pay to be warned of them.
        with without_diagnostics():
            save_study(task.output, find(task))

    return run


def records_of(task: Task) -> list[dict[str, Any]]:
    """What the studies that this one sums up have left for it."""
    return [record for file in task.inputs.values() for record in load_study(file)["records"]]
