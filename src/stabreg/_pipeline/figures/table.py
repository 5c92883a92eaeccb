"""Tabulate stored quantities: over many draws, their median and their 5th and 95th percentiles."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from stabreg._pipeline.storage import results
from stabreg._pipeline.storage.tables import write_table
from stabreg._pipeline.task import JobError, Task

_CONDITIONING = ("rank", "cond", "cond_is_lower_bound")


def run(task: Task) -> None:
    write_table(task.output.path, [_columns(task, curve) for curve in task.settings["curves"]])


def _columns(task: Task, curve: dict[str, Any]) -> dict[str, Any]:
    points = [(results.load(task.inputs[role]), row) for role, row in curve["points"]]

    @cache
    def by_point(name: str) -> list[np.ndarray]:
        if name == "distance_error":
            return list(_distances(points))
        return [_values(*x, name) for x in points]

    def over_draws(name: str, summary: Any = np.median) -> np.ndarray:
        """Point by point, as the cases of a comparison may differ in their number of draws."""
        return np.concatenate(
            [summary(x, axis=-1) if x.shape[-1] > 1 else 1.0 * x[:, 0] for x in by_point(name)]
        )

    y = over_draws(curve["y"], partial(np.percentile, q=50))
    x = over_draws(curve["x"]) if isinstance(curve["x"], str) else curve["x"]
    columns = curve["names"] | {"x": np.arange(1, len(y) + 1) if x is None else x, "y": y}
    for name in curve["stored"]:
        values = over_draws(name, np.mean if name == "at_end" else np.median)
        columns[name] = np.broadcast_to(values, y.shape)
    if curve["factors"]:
        factors = results.load(task.inputs[curve["factors"]])
        curve["given"] |= {name: factors[name].item() for name in _CONDITIONING}
    band = {"p05": 5, "p95": 95} if task.settings["band"] else {}
    ends = {name: over_draws(curve["y"], partial(np.percentile, q=q)) for name, q in band.items()}
    return columns | curve["given"] | ends


def _values(stored: results.Arrays, row: int | None, name: str) -> np.ndarray:
    """With a column for each draw."""
    if name not in stored:
        raise JobError("A relative error needs an exact solution and data other than zero.")
    return stored[name][:, None] if row is None else np.atleast_2d(stored[name][row])


def _distances(points: list[Any]) -> Iterator[np.ndarray]:
    """Between the solutions of each two points in turn, over ‖u*‖."""
    for (first, i), (second, j) in zip(points[::2], points[1::2], strict=True):
        gaps = np.linalg.norm(_values(first, i, "u") - _values(second, j, "u"), axis=0)
        yield gaps[None] / _values(first, i, "true_norm")
