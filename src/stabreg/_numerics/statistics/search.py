"""Global searches over a grid, on a logarithmic scale."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import scipy

from stabreg._numerics.arrays import Array

Criterion = Callable[[Array], Array]


class Optimum(NamedTuple):
    t: float
    # The criterion on the grid.
    values: Array
    at_end: Literal["lower", "upper"] | None


def minimum(grid: Array, criterion: Criterion) -> Optimum:
    """The lowest point of the grid, moved to the vertex of ever narrower parabolas.

    Unlike a search by comparisons, that is a smooth function of the data, so a change of units
    moves the result by rounding error only.
    """
    values = criterion(grid)
    best = int(np.argmin(np.where(np.isnan(values), np.inf, values)))
    if best in (0, len(grid) - 1):
        return Optimum(float(grid[best]), values, "upper" if best else "lower")
    ratio = grid[best + 1] / grid[best]
    t = grid[best] * ratio ** _vertex(values[best - 1 : best + 2])
    for _ in range(2):
        ratio **= 0.25
        t *= ratio ** _vertex(criterion(t * ratio ** np.array([-1.0, 0.0, 1.0])))
    return Optimum(float(t), values, None)


def level_crossing(grid: Array, rising: Criterion, level: float) -> Optimum:
    values = rising(grid)
    if values[0] >= level:
        return Optimum(float(grid[0]), values, "lower")
    if values[-1] < level:
        return Optimum(float(grid[-1]), values, "upper")
    above = int(np.argmax(values >= level))
    t = root(
        lambda t: rising(np.array([t]))[0] - level, grid[above - 1], grid[above], is_cheap=True
    )
    return Optimum(t, values, None)


def end_warning(rule: str, searched: str, tried: Array, end: str) -> str:
    return (
        f"the rule {rule!r} found no optimum inside the range of {searched} searched, "
        f"{tried[0]:.3g} to {tried[-1]:.3g}, and took its {end} end"
    )


def root(function: Callable[[float], float], low: float, high: float, is_cheap: bool) -> float:
    def along(share: float) -> float:
        return function(high if share == 1 else low * (high / low) ** share)

    share = scipy.optimize.brentq(along, 0, 1, xtol=1e-12 if is_cheap else 1e-3)
    return float(low * (high / low) ** share)


def _vertex(three: Array) -> float:
    bend = three[0] - 2 * three[1] + three[2]
    return float(np.clip((three[0] - three[2]) / (2 * bend), -1, 1)) if 0 < bend < np.inf else 0.0
