"""Run one study. One that sums up others gets their records, and any other its settings."""

from importlib import import_module

from stabreg._numerics.for_pipeline.library import without_diagnostics
from stabreg._pipeline.audit.claims import load_study, save_study
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    records = [record for file in task.inputs.values() for record in load_study(file)["records"]]
    findings = import_module(task.settings["study"]).findings
    # The studies make poor fits on purpose, and need not pay to be warned of them.
    with without_diagnostics():
        save_study(task.output, findings(records or task.settings))
