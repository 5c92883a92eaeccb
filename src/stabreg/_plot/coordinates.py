"""Where the unknowns and the data lie."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from stabreg._numerics.arrays import Array


@dataclass(frozen=True)
class Coordinate:
    values: Array
    label: str

    def scale(self, plot: Axes, which: str = "x") -> None:
        """Logarithmic if that spreads the points more evenly."""
        (plot.set_xlabel if which == "x" else plot.set_ylabel)(self.label)
        if self.values.dtype.kind != "f":
            return
        distinct = np.unique(self.values[np.isfinite(self.values)])
        positive = distinct[distinct > 0]
        if len(positive) < 3 or distinct[0] < 0 or positive[-1] < 4 * positive[0]:
            return
        if _unevenness(np.log(positive)) < 0.8 * _unevenness(positive):
            set_scale = plot.set_xscale if which == "x" else plot.set_yscale
            if distinct[0] > 0:
                set_scale("log")
            else:
                set_scale("symlog", linthresh=positive[0], linscale=0.3)


def coordinates(name: str, given: Any, shape: tuple[int, ...]) -> tuple[Coordinate, ...]:
    """One for each axis of the array of this `shape`, or of the one that `given` describes."""
    if given is None:
        labels = {1: ["index"], 2: ["row", "column"], 3: ["slice", "row", "column"]}
        shape = shape if len(shape) in labels else (math.prod(shape),)
        pairs = zip(shape, labels[len(shape)], strict=True)
        return tuple(Coordinate(np.arange(side) + 1, label) for side, label in pairs)
    is_grid = isinstance(given, tuple | list) and 0 < len(given) < 4 and np.ndim(given[0]) == 1
    axes = tuple(_coordinate(name, each) for each in (given if is_grid else [given]))
    sides = tuple(len(axis.values) for axis in axes)
    if math.prod(sides) != math.prod(shape) or (len(sides) == len(shape) and sides != shape):
        found, wanted = (" × ".join(map(str, each)) for each in (sides, shape))
        raise ValueError(f"{name} has {found} points, but {name[0]} has {wanted}")
    return axes


def _coordinate(name: str, given: Any) -> Coordinate:
    if isinstance(given, Coordinate):
        return given
    values = np.asarray(given)
    if values.dtype.kind == "O" and hasattr(given, "to_numpy"):  # Nullable, or with a time zone.
        values = given.to_numpy("datetime64[ns]" if given.dtype.kind == "M" else None)
    if values.ndim != 1 or values.dtype.kind not in "iufM":
        raise ValueError(f"{name} must be a vector of real numbers or dates, or one for each axis")
    label = str(getattr(given, "name", None) or "")
    return Coordinate(values if values.dtype.kind == "M" else values.astype(float), label)


def _unevenness(rising: Array) -> float:
    places = (rising - rising[0]) / (rising[-1] - rising[0])
    return float(np.abs(places - np.linspace(0, 1, len(places))).mean())
