"""Running a parameter rule on any route."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

from stabreg._numerics.names import Method, Rule, chooses_weight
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
    rows = sum(len(x.b) for x in columns)
    if rule == "discrepancy":
        typical = math.hypot(*(noise_norm(x.noise, len(x.b), 1.0) for x in columns)) / rows**0.5
        search = partial(classical.discrepancy, noise_norm=noise_norm(typical, rows, safety))
    elif rule == "bic":
        search = partial(classical.information_criterion, rows=rows)
    else:
        search = _CLASSICAL[rule]
    if is_limit := chooses_weight(rule, method):
        path = SharedPath([x.solver.limit_path(x.b, x.g) for x in columns])
    else:
        path = SharedPath([x.solver.path(x.b, x.g, method, weight, locator(x)) for x in columns])
    found = search(path)
    while path.refine(found.t):
        found = search(path)
    searched: Literal["gamma", "weight"] = "weight" if is_limit else "gamma"
    tried = path.grid[-len(found.values) :] ** (0.5 if is_limit else 1.0)
    return Choice(
        rule=rule,
        gamma=math.inf if is_limit else found.t,
        weight=math.sqrt(found.t) if is_limit else weight,
        searched=searched,
        parameters=tried,
        criterion=found.values,
        residual_norms=path.residual_norm(path.grid) if rule == "lcurve" else None,
        penalty_norms=path.penalty_norm(path.grid) if rule == "lcurve" else None,
        warning=found.at_end and end_warning(rule, searched, tried, found.at_end),
    )


def noise_norm(noise: float | None, rows: int, safety: float | None = None) -> float:
    """A bound on ‖e‖: by default two standard deviations above its typical size.

    Aiming below the actual ‖e‖, as `noise` · √m would half the time, makes the solution blow up.
    """
    if noise is None:
        raise ValueError("the discrepancy principle needs noise, the standard deviation of b")
    return noise * math.sqrt(rows) * (safety or 1 + math.sqrt(2 / rows))
