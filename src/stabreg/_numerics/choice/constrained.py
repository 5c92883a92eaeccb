"""The discrepancy principle under the ℓ1 penalty or a constraint."""

import math
from collections.abc import Sequence

import numpy as np

from stabreg._numerics.choice import search
from stabreg._numerics.choice.rules import choose, family_searched, noise_norm
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method, Rule
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem
from stabreg._numerics.solvers.routes import solve_constrained

# How far from its first guess the search for a residual may go, in factors of 30.
_MAX_STRIDES = 8


def match_residual(
    problems: Sequence[ConstrainedProblem],
    rule: Rule,
    method: Method,
    weight: float,
    notes: list[str],
) -> Functional:
    """The one parameter at which the residuals are as large as the noise. `auto` estimates that."""
    if rule not in ("auto", "discrepancy"):
        raise ValueError(f"the rule {rule!r} needs the l2 penalty; use 'auto' or 'discrepancy'")
    family = family_searched(rule, method, weight)
    levels = [
        _estimated_noise_norm(x) if rule == "auto" else noise_norm(x.noise, len(x.b))
        for x in problems
    ]
    level = math.hypot(*levels)
    excesses: dict[float, float] = {}

    def excess(t: float) -> float:
        if t not in excesses:
            functional = Functional.in_family(family, t, weight)
            solved = ((x, solve_constrained(x, functional, [])[:, None]) for x in problems)
            excesses[t] = (
                math.hypot(*(x.solver.residual_norms(u, x.b)[0] for x, u in solved)) - level
            )
        return excesses[t]

    problem = problems[0]
    guess = choose([problem], rule, method, weight)
    t = guess.weight**2 if family == "limit" else guess.gamma
    if problem.penalty == "l1":  # The squared ℓ1 norm of p entries is up to p times the ℓ2's.
        t /= problem.L.shape[0]
    stride = 1 / 30 if excess(t) > 0 else 30
    for step in [t * stride**k for k in range(1, _MAX_STRIDES + 1)]:
        if excess(step) * excess(t) <= 0:
            return Functional.in_family(family, search.root(excess, t, step, False), weight)
        t = step
    notes.append(
        f"the rule {rule!r} found no parameter whose residual is {level:.3g}, and took the "
        f"{'upper' if stride > 1 else 'lower'} end of the range searched"
    )
    return Functional.in_family(family, t, weight)


def _estimated_noise_norm(problem: ConstrainedProblem) -> float:
    gamma = np.array([choose([problem], "auto", "tikhonov", 1.0).gamma])
    path = problem.solver.path(problem.b, problem.g, "tikhonov", 1.0)
    freedom = max(path.residual_freedom(gamma)[0], 1.0)
    return float(path.residual_norm(gamma)[0]) * math.sqrt(len(problem.b) / freedom)
