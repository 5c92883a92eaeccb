"""Running a parameter rule on any route."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from stabreg._numerics.names import Method, Rule
from stabreg._numerics.parts import Part
from stabreg._numerics.solution import Choice
from stabreg._numerics.solvers.protocol import Path
from stabreg._numerics.statistics import classical
from stabreg._numerics.statistics.automatic import automatic
from stabreg._numerics.statistics.estimate import locator
from stabreg._numerics.statistics.search import Optimum, end_warning
from stabreg._numerics.statistics.shared import SharedPath

_CLASSICAL = {
    "gcv": classical.cross_validation,
    "lcurve": classical.corner,
    "quasi": classical.quasi_optimality,
}


def choose(
    columns: Sequence[Part],
    rule: Rule,
    method: Method,
    weight: float,
    safety: float | None = None,
) -> Choice:
    """One parameter for all the columns, as if they were one block diagonal system."""
    if rule == "auto":
        return automatic(columns, method, weight)
    search: Callable[[Path], Optimum]
    if rule == "discrepancy":
        rows = sum(len(x.b) for x in columns)
        typical = math.hypot(*(noise_norm(x.noise, len(x.b), 1.0) for x in columns)) / rows**0.5
        search = partial(classical.discrepancy, noise_norm=noise_norm(typical, rows, safety))
    else:
        search = _CLASSICAL[rule]
    path = SharedPath([x.solver.path(x.b, x.g, method, weight, locator(x)) for x in columns])
    found = search(path)
    while path.refine(found.t):
        found = search(path)
    return Choice(
        rule=rule,
        gamma=found.t,
        weight=weight,
        searched="gamma",
        parameters=path.grid.copy(),
        criterion=found.values,
        residual_norms=path.residual_norm(path.grid) if rule == "lcurve" else None,
        penalty_norms=path.penalty_norm(path.grid) if rule == "lcurve" else None,
        warning=found.at_end and end_warning(rule, "gamma", path.grid, found.at_end),
    )


def noise_norm(noise: float | None, rows: int, safety: float | None = None) -> float:
    """A bound on ‖e‖: by default two standard deviations above its typical size.

    Aiming below the actual ‖e‖, as `noise` · √m would half the time, makes the solution blow up.
    """
    if noise is None:
        raise ValueError("the discrepancy principle needs noise, the standard deviation of b")
    return noise * math.sqrt(rows) * (safety or 1 + math.sqrt(2 / rows))
