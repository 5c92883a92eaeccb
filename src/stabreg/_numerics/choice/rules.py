"""Running a parameter rule on any route."""

import math
from typing import Literal

from stabreg._numerics.arrays import Array
from stabreg._numerics.choice import classical
from stabreg._numerics.choice.posterior import posterior_factors
from stabreg._numerics.choice.search import Optimum, minimum
from stabreg._numerics.choice.without_spectrum import nearest_to_cross_validation
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family, Method, Rule
from stabreg._numerics.solution import Choice
from stabreg._numerics.solvers.protocol import Path, Solver


def choose(
    solver: Solver,
    b: Array,
    g: Array | None,
    rule: Rule,
    method: Method,
    weight: float,
    residual: float = math.nan,
) -> Choice:
    """For one right-hand side, given as a column. `residual` is what "discrepancy" aims for."""
    family = family_searched(rule, method, weight)
    path = solver.path(b, g, family, weight)
    if rule == "auto":
        tikhonov = path if family == "tikhonov" else solver.path(b, g, "tikhonov", 1.0)
        found = _automatic(path, tikhonov)
    elif rule == "discrepancy":
        found = classical.discrepancy(path, residual)
    else:
        found = {
            "gcv": classical.cross_validation,
            "lcurve": classical.corner,
            "quasi": classical.quasi_optimality,
        }[rule](path)
    functional = Functional.in_family(family, found.t, weight)
    searched: Literal["gamma", "weight"] = "weight" if family == "limit" else "gamma"
    parameters = path.grid ** (0.5 if family == "limit" else 1)
    warning = None
    if found.at_end:
        warning = (
            f"the rule {rule!r} found no optimum inside the range of {searched} searched, "
            f"{parameters[0]:.3g} to {parameters[-1]:.3g}, and took its {found.at_end} end"
        )
    return Choice(
        rule=rule,
        gamma=functional.gamma,
        weight=functional.weight,
        searched=searched,
        parameters=parameters,
        criterion=found.values,
        residual_norms=path.residual_norm(path.grid) if rule == "lcurve" else None,
        penalty_norms=path.penalty_norm(path.grid) if rule == "lcurve" else None,
        warning=warning,
    )


def family_searched(rule: Rule, method: Method, weight: float) -> Family:
    """No γ makes the stabilized method independent of units, so `auto` varies the weight."""
    if rule != "auto" or method == "tikhonov":
        return method
    if weight != 1:
        raise ValueError("gamma='auto' chooses the stabilized method's weight; leave weight out")
    return "limit"


def noise_norm(noise: float | None, rows: int, safety: float | None = None) -> float:
    """A bound on ‖e‖: by default two standard deviations above its typical size.

    Aiming below the actual ‖e‖, as `noise` · √m would half the time, makes the solution blow up.
    """
    if noise is None:
        raise ValueError("the discrepancy principle needs noise, the standard deviation of b")
    return noise * math.sqrt(rows) * (safety or 1 + math.sqrt(2 / rows))


def _automatic(path: Path, tikhonov: Path) -> Optimum:
    components = tikhonov.components
    if components is None:
        return nearest_to_cross_validation(path, tikhonov)
    reference = components.filtered(posterior_factors(components, tikhonov.grid))
    return minimum(path, lambda t: path.distance(t, reference) ** 2)
