"""Running a parameter rule on either solver."""

import math
from dataclasses import dataclass
from typing import Literal

from stabreg._numerics import criteria
from stabreg._numerics.arrays import Array
from stabreg._numerics.automatic import posterior_mean
from stabreg._numerics.direct import DirectSolver
from stabreg._numerics.functional import Functional
from stabreg._numerics.iterative import IterativeSolver
from stabreg._numerics.names import Family, Method, Rule
from stabreg._numerics.path import SpectralPath
from stabreg._numerics.sampled_path import SampledPath
from stabreg._numerics.search import Optimum, minimum

Solver = DirectSolver | IterativeSolver


@dataclass(frozen=True, kw_only=True, eq=False)
class Choice:
    """What a rule chose, and the curve that it chose from.

    Attributes
    ----------
    rule : str
    gamma, weight : float
        The parameters to solve with.
    searched : "gamma" or "weight"
        The one that the rule varied.
    parameters, criterion : ndarray
        The values tried, rising, and what the rule measured at each.
    residual_norms, penalty_norms : ndarray or None
        The L-curve at those values, from the rule "lcurve".
    warning : str or None
        Set if the optimum lies at an end of `parameters`.
    """

    rule: Rule
    gamma: float
    weight: float
    searched: Literal["gamma", "weight"]
    parameters: Array
    criterion: Array
    residual_norms: Array | None = None
    penalty_norms: Array | None = None
    warning: str | None = None


def open_path(
    solver: Solver, b: Array, g: Array | None, family: Family, weight: float
) -> SpectralPath | SampledPath:
    if isinstance(solver, DirectSolver):
        return solver.path(b, g, family, weight)
    return SampledPath(solver, b, g, family, weight)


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
    path = open_path(solver, b, g, family, weight)
    if rule == "auto":
        tikhonov = path if family == "tikhonov" else open_path(solver, b, g, "tikhonov", 1.0)
        found = _automatic(path, tikhonov)
    elif rule == "discrepancy":
        found = criteria.discrepancy(path, residual)
    else:
        found = {
            "gcv": criteria.cross_validation,
            "lcurve": criteria.corner,
            "quasi": criteria.quasi_optimality,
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


def _automatic(path: SpectralPath | SampledPath, tikhonov: SpectralPath | SampledPath) -> Optimum:
    if isinstance(tikhonov, SpectralPath):
        reference = posterior_mean(tikhonov)
        return minimum(path, lambda t: path.distance(t, reference) ** 2)
    # Without a spectrum there is no posterior. With this much data, cross-validation is steady.
    validated = criteria.cross_validation(tikhonov)
    if path is tikhonov:
        return validated
    assert isinstance(path, SampledPath)
    reference = tikhonov.solution(validated.t)
    path.approach(reference, validated.t)
    found = minimum(path, lambda t: path.distance(t, reference) ** 2)
    return found._replace(at_end=found.at_end or validated.at_end)
