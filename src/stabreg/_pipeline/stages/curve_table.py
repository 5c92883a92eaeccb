"""Tabulate solutions, or the data that they predict, against the index."""

import numpy as np

from stabreg._numerics.conditioning import conditioning
from stabreg._pipeline import store
from stabreg._pipeline.stored_matrix import unpack_matrix
from stabreg._pipeline.tables import write_table
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    rows = []
    for letter, panel in task.settings["panels"].items():
        (gamma,), n = panel["gammas"], panel["n"]
        problem = store.load(task.inputs[f"problem {n}"])
        curves = {"exact": problem["u_true"]} if "u_true" in problem else {}
        for method in panel["methods"]:
            curves[method] = store.load(task.inputs[f"{method} {n} {gamma}"])["u"]
        if task.settings["kind"] == "data_curves":
            curves = {name: unpack_matrix(problem) @ u for name, u in curves.items()}
            if "u_true" not in problem:
                curves = {"measured": problem["b"], **curves}
        facts: dict[str, object] = {"gamma": gamma}
        if f"factors {n}" in task.inputs:
            A = unpack_matrix(store.load(task.inputs[f"matrix {n}"]))
            facts |= conditioning(A, store.load(task.inputs[f"factors {n}"])["values"])._asdict()
        rows += [
            {"panel": letter, "series": name, "x": np.arange(1, len(y) + 1), "y": y, **facts}
            for name, y in curves.items()
        ]
    write_table(task.output.path, rows)
