"""The stabilized method's automatic weight, with the bounds in view.

That method weighs a weak component by σ⁴. So at the weight that suits the free solution, a bounded
one meets its bounds by way of spikes. Tikhonov's bounded solution stays smooth.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.choice.rules import choose
from stabreg._numerics.choice.search import vertex
from stabreg._numerics.functional import Functional
from stabreg._numerics.solution import Choice
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem
from stabreg._numerics.solvers.routes import solve_constrained

_STRIDE = math.sqrt(10)
# Among spikes the distance is erratic, so the search goes this many strides past its best.
_PATIENCE = 2
# A comb has this much greater a share of its entries on a bound, or within the solvers' accuracy.
_COMB, _TOUCHING = 0.2, 1e-7


def within_bounds(problems: Sequence[ConstrainedProblem], free: Choice) -> Choice:
    """The weight, from the `free` one up, that comes nearest to Tikhonov's bounded solution.

    Distance overlooks a comb where u is small beside its largest entries. So if the nearest
    solution lies on the bounds far more than Tikhonov's, the weight rises until it does not.
    """
    start = Functional("stabilized", math.inf, free.weight)
    if all(_is_feasible(problem, start) for problem in problems):
        return free

    def solve(functional: Functional) -> Array:
        return np.array([solve_constrained(problem, functional, []) for problem in problems])

    def touching(u: Array) -> float:
        gaps = np.abs(np.array([problem.box for problem in problems]) - u[:, None]).min(axis=1)
        return float(np.mean(gaps <= _TOUCHING * np.abs(u).max(axis=1, keepdims=True)))

    reference = solve(Functional("tikhonov", choose(problems, "auto", "tikhonov", 1.0).gamma))
    weights, distances, excesses = list[float](), list[float](), list[float]()
    while True:
        weights.append(free.weight * _STRIDE ** len(weights))
        u = solve(replace(start, weight=weights[-1]))
        distances.append(float(np.sum((u - reference) ** 2)))
        excesses.append(touching(u) - touching(reference))
        best = int(np.argmin(distances))
        is_comb = excesses[best] > _COMB
        is_done = excesses[-1] <= 0 if is_comb else len(weights) > best + _PATIENCE
        if is_done or weights[-1] >= free.parameters[-1]:
            break
    if is_comb and is_done:
        weight = weights[-1] * _STRIDE ** (excesses[-1] / (excesses[-2] - excesses[-1]))
    elif 0 < best < len(weights) - 1:
        weight = weights[best] * _STRIDE ** vertex(np.array(distances[best - 1 : best + 2]))
    else:
        return free if best == 0 else replace(free, weight=weights[best])
    tried, criterion = np.array(weights), np.array(distances)
    return replace(free, weight=weight, parameters=tried, criterion=criterion, warning=None)


def _is_feasible(problem: ConstrainedProblem, functional: Functional) -> bool:
    u = problem.unconstrained(functional)
    return bool((u.clip(*problem.box) == u).all())
