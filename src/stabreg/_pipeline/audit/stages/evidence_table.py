"""Tabulate the curves behind one of the audit's figures."""

from stabreg._pipeline.audit.claims import load_study
from stabreg._pipeline.storage.tables import write_table
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    curves = [curve for file in task.inputs.values() for curve in load_study(file)["curves"]]
    write_table(task.output.path, sorted(curves, key=lambda curve: curve["panel"]))
