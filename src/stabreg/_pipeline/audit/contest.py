"""The paper's limit, the classical rules and `auto`, beside the best that any γ could do."""

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics.for_pipeline.library import (
    Array,
    Factorization,
    Functional,
    RegularizationWarning,
    column_norms,
    minimizers,
)
from stabreg._numerics.names import Method, Rule

LIMIT, AUTO, BEST = "stabilized, γ = ∞", "auto (ours)", "best Tikhonov γ"
RULES: dict[str, Rule] = {
    "GCV": "gcv",
    "L-curve": "lcurve",
    "discrepancy": "discrepancy",
    "quasi-optimality": "quasi",
}
_DECADES = np.arange(-10, 12)
_STEPS = (0.4, 0.16, 0.064)
_SCOUTS, _HOPELESS = 5, 10


def contest(solver: Factorization, b: Array, u_true: Array, eta: float) -> dict[str, Array]:
    """Each contestant's relative error, by column of b. The rules choose Tikhonov's γ."""
    errors = {LIMIT: _errors(solver.solve(b, math.inf).u, u_true)}
    with warnings.catch_warnings():
        # A rule that doubts its choice counts with the solution that it gives all the same.
        warnings.simplefilter("ignore", RegularizationWarning)
        for label, rule in RULES.items():
            known = eta if rule == "discrepancy" else None
            errors[label] = _errors(solver.solve(b, rule, method="tikhonov", noise=known).u, u_true)
        errors[AUTO] = _errors(solver.solve(b, "auto").u, u_true)
    return errors | {BEST: best_errors(solver, b, u_true, "tikhonov")}


def best_errors(solver: Factorization, b: Array, u_true: Array, method: Method) -> Array:
    """Each column's own optimum: one γ per decade, then ever smaller steps from the best so far."""

    def errors(columns: Array, exponents: ArrayLike) -> Array:
        functionals = [Functional(method, 10.0**x) for x in np.ravel(exponents)]
        return _errors(minimizers(solver, columns, functionals), u_true)

    # Most decades are hopeless for every draw, and a few draws show which.
    scouted = np.array([errors(b[:, :_SCOUTS], x) for x in _DECADES])
    decades = _DECADES[(scouted <= _HOPELESS * scouted.min(axis=0)).any(axis=1)]
    found = np.array([errors(b, x) for x in decades])
    nearest, best = decades[found.argmin(axis=0)], found.min(axis=0)
    for step in _STEPS:
        found = np.array([errors(b, nearest - step), best, errors(b, nearest + step)])
        nearest, best = nearest + step * (found.argmin(axis=0) - 1), found.min(axis=0)
    return best


def _errors(u: Array, u_true: Array) -> Array:
    return column_norms(u - u_true[:, None]) / np.linalg.norm(u_true)
