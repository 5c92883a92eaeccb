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
from stabreg._numerics.solvers.constrained.bounded_descent import bounded_descent
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem
from stabreg._numerics.solvers.constrained.proximal import squared_norm
from stabreg._numerics.solvers.routes import pick_minimizer, solve_constrained

_STRIDE = math.sqrt(10)
# Among spikes the distance is erratic, so the search goes this many strides past its best.
_PATIENCE = 2
# A comb has this much greater a share of its entries on a bound, or within the solvers' accuracy.
_COMB, _TOUCHING = 0.2, 1e-7


def within_bounds(problems: Sequence[ConstrainedProblem]) -> Choice:
    if any(pick_minimizer(problem, "stabilized") is bounded_descent for problem in problems):
        return _like_tikhonov(problems)
    free = choose(problems, "auto", "stabilized", 1.0)
    # Each trial is a bounded solve, which only the SVD makes cheap enough.
    return free if any(x.solver.is_iterative for x in problems) else _nearest(problems, free)


def _like_tikhonov(problems: Sequence[ConstrainedProblem]) -> Choice:
    """γ = ∞ would square the condition number. At γ = 1/‖A‖² weak components fare as Tikhonov's."""
    choice, gain = choose(problems, "auto", "tikhonov", 1.0), squared_norm(problems[0].system.A)
    weight, tried = math.sqrt(gain * choice.gamma), np.sqrt(gain * choice.parameters)
    return replace(choice, gamma=1 / gain, weight=weight, searched="weight", parameters=tried)


def _nearest(problems: Sequence[ConstrainedProblem], free: Choice) -> Choice:
    """The weight, from the `free` one up, that comes nearest to Tikhonov's bounded solution.

    Distance overlooks a comb where u is small beside its largest entries. So if the nearest
    solution has more teeth than Tikhonov's and lies on the bounds far more, the weight rises.
    """
    start = Functional("stabilized", math.inf, free.weight)
    if all(_is_feasible(problem, start) for problem in problems):
        return free

    def solve(functional: Functional) -> Array:
        return np.array([solve_constrained(problem, functional, []) for problem in problems])

    def contact(u: Array) -> Array:
        """The share of entries on a bound, and how often u meets or leaves one."""
        gaps = np.abs(np.array([problem.box for problem in problems]) - u[:, None]).min(axis=1)
        is_on = gaps <= _TOUCHING * np.abs(u).max(axis=1, keepdims=True)
        return np.array([np.mean(is_on), np.count_nonzero(np.diff(is_on))])

    reference = solve(Functional("tikhonov", choose(problems, "auto", "tikhonov", 1.0).gamma))
    weights, distances, excesses = list[float](), list[float](), list[Array]()
    while True:
        weights.append(free.weight * _STRIDE ** len(weights))
        u = solve(replace(start, weight=weights[-1]))
        distances.append(float(np.sum((u - reference) ** 2)))
        excesses.append(contact(u) - contact(reference))
        best, share = int(np.argmin(distances)), excesses[-1][0]
        is_comb = excesses[best][0] > _COMB and excesses[best][1] > 0
        is_done = len(weights) > best + _PATIENCE + is_comb or (is_comb and share <= 0)
        if is_done or weights[-1] >= free.parameters[-1]:
            break
    if is_comb and is_done:
        weight = weights[-1] * _STRIDE ** (share / (excesses[-2][0] - share) if share < 0 else 0)
    elif 0 < best < len(weights) - 1:
        weight = weights[best] * _STRIDE ** vertex(np.array(distances[best - 1 : best + 2]))
    else:
        return free if best == 0 else replace(free, weight=weights[best])
    tried, criterion = np.array(weights), np.array(distances)
    return replace(free, weight=weight, parameters=tried, criterion=criterion, warning=None)


def _is_feasible(problem: ConstrainedProblem, functional: Functional) -> bool:
    u = problem.unconstrained(functional)
    return bool((u.clip(*problem.box) == u).all())
