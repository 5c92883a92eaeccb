"""Tabulate errors or norms along a range of γ."""

from typing import Any

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.for_pipeline.matrices import unpack_matrix
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.stages.solutions import Curve, Solutions, stored_solutions
from stabreg._pipeline.storage import results
from stabreg._pipeline.storage.tables import write_table


def run(task: Task) -> None:
    write_table(task.output.path, tabulate(task, stored_solutions(task)))


def tabulate(task: Task, solution: Solutions) -> list[Curve]:
    rows = []
    for letter, panel in task.settings["panels"].items():
        measured = _measure(task, panel, solution)
        rows += [
            {
                "panel": letter,
                "series": name,
                "x": measured[panel["x"]],
                "y": measured[quantity],
                "gamma": measured["gamma"],
            }
            for name, quantity in panel["series"].items()
        ]
    return rows


def _measure(task: Task, panel: dict[str, Any], solution: Solutions) -> results.Arrays:
    (method,), n = panel["methods"], panel["n"]
    solutions = [solution(method, n, gamma) for gamma in panel["gammas"]]
    measured = {name: np.array([each[name] for each in solutions]) for name in solutions[0]}
    measured["gamma"] = np.array(panel["gammas"], dtype=float)
    if panel["x"] == "gamma":
        # Data errors use the unperturbed A, also where the noise perturbs it.
        problem = results.load(task.inputs[f"problem {n}"])
        A, u_true = unpack_matrix(problem), problem["u_true"]
        errors = (measured["u"] - u_true).T
        for of, error, exact in (("solution", errors, u_true), ("data", A @ errors, A @ u_true)):
            measured[f"absolute_{of}_error"] = norm(error, axis=0)
            measured[f"relative_{of}_error"] = norm(error, axis=0) / norm(exact)
    return measured
