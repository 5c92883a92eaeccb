"""Solve one case at one size by one method, with γ chosen for each draw."""

import numpy as np

from stabreg._numerics.for_pipeline.matrices import Array, Arrays, column_norms
from stabreg._pipeline.experiment import choices
from stabreg._pipeline.experiment.contract import Function
from stabreg._pipeline.experiment.isolation import isolated
from stabreg._pipeline.experiment.stages.solve import solve_and_measure
from stabreg._pipeline.experiment.system import System
from stabreg._pipeline.storage import results
from stabreg._pipeline.task import Task


@isolated
def run(task: Task) -> None:
    problem, span = results.load(task.inputs["problem"]), task.settings["range"]
    u_true, eta = problem["u_true"], task.settings["deviation"]

    def chosen(system: System, method: Function, b: Array, choice: str) -> Arrays:
        if choice == "best":
            return choices.best(system, method, b, span, u_true)._asdict()
        # Whatever keeps the true solution from fitting the data counts as noise.
        misfits = (problem["b"][:, None] if eta else b) - (system.A @ u_true)[:, None]
        sizes = np.maximum(column_norms(misfits), np.finfo(float).eps * column_norms(b))
        deviation = np.hypot(eta or 0, sizes / np.sqrt(len(b)))
        if span:
            return choices.discrepancy(system, method, b, span, deviation)._asdict()
        return choices.by_rule(system, method.name, b, choice, deviation)._asdict()

    solve_and_measure(task, chosen)
