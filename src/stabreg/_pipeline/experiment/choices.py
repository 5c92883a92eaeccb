"""Choosing γ for each draw: the best, by the discrepancy principle, or by a rule of the library."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from stabreg._numerics.for_pipeline import library
from stabreg._numerics.for_pipeline.library import Array, column_norms
from stabreg._pipeline.experiment.contract import Function
from stabreg._pipeline.experiment.system import System
from stabreg._pipeline.experiment.tables import METHODS

_STEPS_PER_DECADE, _MOST_COUNTED = 8, 100


class Chosen(NamedTuple):
    """By draw. `at_end` marks a choice at an end of the range searched."""

    u: Array
    gamma: Array
    weight: Array
    at_end: Array


def by_rule(system: System, method: Any, b: Array, rule: Any, deviation: Any = None) -> Chosen:
    """For the library's two methods. `deviation` is that of the noise, in all draws or in each."""
    noise = np.broadcast_to(deviation, b.shape) if rule == "discrepancy" else None
    factorization = library.factorization_of(system.A, system.L, system.solver)
    with library.without_diagnostics(), warnings.catch_warnings():
        # A rule that doubts its choice counts with the solution that it gives all the same.
        warnings.simplefilter("ignore", library.RegularizationWarning)
        found = factorization.solve(b, rule, g=system.g, method=method, noise=noise)
    ends = [x.parameters[[0, -1]] / getattr(x, x.searched) for x in found.choices]
    return Chosen(found.u, found.gamma, found.weight, np.isclose(ends, 1).max(axis=1))


def best(system: System, method: Function, b: Array, span: Any, u_true: Array) -> Chosen:
    """The least error, which only someone who knows the true solution can find."""
    grid = _grid(method, span)
    if "solver" in method.takes and (family := METHODS[method.name].family):
        errors = system.solver.errors(b, family, grid, u_true, METHODS[method.name].passes)
    else:
        solutions = (system.solve(method, b, gamma) for gamma in grid)
        errors = np.array([column_norms(u - u_true[:, None]) for u in solutions])
    return _least(system, method, b, grid, errors)


def discrepancy(system: System, method: Function, b: Array, span: Any, deviation: Any) -> Chosen:
    """The largest residual within the library's bound on the noise, or else the smallest of all.

    So it does not matter whether a method regularizes more or less as its γ grows.
    """
    grid, bound = _grid(method, span), deviation * library.noise_norm(1.0, len(b))
    residuals = np.array([column_norms(system.A @ system.solve(method, b, x) - b) for x in grid])
    found = _least(system, method, b, grid, np.where(residuals <= bound, -residuals, residuals))
    return found._replace(at_end=found.at_end | (residuals > bound).all(axis=0))


def _grid(method: Function, span: tuple[float, float]) -> Array:
    if "gamma" not in method.takes:
        return np.array([np.nan])
    first, last = np.log10(span)
    grid = np.geomspace(*span, 1 + max(1, math.ceil(_STEPS_PER_DECADE * (last - first) - 1e-9)))
    # A range from 1 up may be a count, such as a rank, where one more can make all the difference.
    counts = np.arange(math.ceil(span[0]), min(span[1], _MOST_COUNTED))
    return np.union1d(grid, counts) if span[0] >= 1 else grid


def _least(system: System, method: Function, b: Array, grid: Array, scores: Array) -> Chosen:
    picked, u = scores.argmin(axis=0), np.empty((system.A.shape[1], b.shape[1]), order="F")
    for index in np.unique(picked):
        u[:, picked == index] = system.solve(method, b[:, picked == index], grid.item(index))
    # An end counts if it is as good to rounding error, as it is where a method's solutions settle.
    at_end = np.isclose(scores[[0, -1]], scores.min(axis=0), rtol=1e-9, atol=0).any(axis=0)
    return Chosen(u, grid[picked], np.ones(len(picked)), at_end & (len(grid) > 1))
