"""Tabulate solutions, or the data that they predict, against the index."""

import numpy as np

from stabreg._numerics.for_pipeline.matrices import conditioning, unpack_matrix
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.stages.solutions import Curve, Solutions, stored_solutions
from stabreg._pipeline.storage import results
from stabreg._pipeline.storage.tables import write_table


def run(task: Task) -> None:
    write_table(task.output.path, tabulate(task, stored_solutions(task)))


def tabulate(task: Task, solution: Solutions) -> list[Curve]:
    rows = []
    for letter, panel in task.settings["panels"].items():
        (gamma,), n = panel["gammas"], panel["n"]
        problem = results.load(task.inputs[f"problem {n}"])
        curves = {"exact": problem["u_true"]} if "u_true" in problem else {}
        for method in panel["methods"]:
            curves[method] = solution(method, n, gamma)["u"]
        if task.settings["kind"] == "data_curves":
            curves = {name: unpack_matrix(problem) @ u for name, u in curves.items()}
            if "u_true" not in problem:
                curves = {"measured": problem["b"], **curves}
        facts: dict[str, object] = {"gamma": gamma}
        if f"matrix {n}" in task.inputs:
            A = unpack_matrix(results.load(task.inputs[f"matrix {n}"]))
            facts |= conditioning(A, results.load(task.inputs[f"factors {n}"])["values"])._asdict()
        rows += [
            {"panel": letter, "series": name, "x": np.arange(1, len(y) + 1), "y": y, **facts}
            for name, y in curves.items()
        ]
    return rows
