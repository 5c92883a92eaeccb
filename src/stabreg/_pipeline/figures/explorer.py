"""The numbers behind the front page's slider: both methods' solutions and errors along γ."""

import json
from typing import Any

import numpy as np

from stabreg._atomic import write_text
from stabreg._pipeline.drawing.layout import scientific
from stabreg._pipeline.storage import results
from stabreg._pipeline.task import Task

# Of each solution, as many entries as a small plot can show.
_POINTS = 160


def run(task: Task) -> None:
    settings = task.settings
    cases = [_case(task, name, label) for name, label in settings["cases"].items()]
    content = {
        "gammas": [{"value": x, "text": scientific(x)} for x in settings["gammas"]],
        "methods": settings["methods"],
        "cases": [case for case in cases if case],
    }
    write_text(task.output.path, json.dumps(content, separators=(",", ":")))


def _case(task: Task, name: str, label: str) -> dict[str, Any] | None:
    exact = results.load(task.inputs[f"{name} exact"])["u_true"]
    if not exact.any():  # It has no relative error.
        return None
    shown = np.unique(np.linspace(0, len(exact) - 1, _POINTS).round().astype(int))

    def thinned(u: np.ndarray) -> list[float]:
        return [float(f"{x:.4g}") for x in u[shown]]

    case = {"name": name, "label": label, "index": (shown + 1).tolist(), "exact": thinned(exact)}
    for method in task.settings["methods"]:
        stored = results.load(task.inputs[f"{name} {method}"])
        errors = stored["relative_solution_error"].ravel().tolist()
        solutions = [thinned(u.ravel()) for u in stored["u"]]
        case[method] = {"u": solutions, "errors": errors, "texts": [f"{x:.3g}" for x in errors]}
    return case
