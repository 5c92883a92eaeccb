"""Which route solves which problem. Every threshold of that choice is here."""

import logging
import math
from collections.abc import Callable

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.operators.differences import as_difference
from stabreg._numerics.solvers import cholesky
from stabreg._numerics.solvers.constrained.active_set import active_set
from stabreg._numerics.solvers.constrained.bounded_descent import bounded_descent
from stabreg._numerics.solvers.constrained.interior_point import interior_point
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem, Minimizer
from stabreg._numerics.solvers.lsqr.solver import LsqrSolver
from stabreg._numerics.solvers.protocol import Solver, System
from stabreg._numerics.solvers.svd.solution_space import reduce_system
from stabreg._numerics.solvers.svd.solver import SvdSolver

_log = logging.getLogger("stabreg")

# Below this the SVD takes milliseconds anyway.
_MIN_CHOLESKY_UNKNOWNS = 200
# At this condition number of the normal equations, eleven digits remain.
_MAX_CHOLESKY_CONDITION = 1e5
# Sides of the matrices whose dense SVD takes seconds, and about a minute.
_CHEAP_DENSE_SIDE, _MAX_DENSE_SIDE = 2500, 5000
# Bounds on both sides take a slower active-set method.
_MAX_ACTIVE_SET_UNKNOWNS, _MAX_TWO_SIDED_UNKNOWNS = 2000, 600


def _cholesky(system: System) -> Solver | None:
    """One finite γ, and a dense A for which (22) or (5) proves to be well conditioned."""
    A, L, _, only = system
    if only is None or math.isinf(only.gamma):
        return None
    is_explicit = isinstance(A, np.ndarray) and not hasattr(L, "matvec")
    if not (is_explicit and A.shape[0] >= A.shape[1] >= _MIN_CHOLESKY_UNKNOWNS):
        return None
    return cholesky.factor(A, L, only, _MAX_CHOLESKY_CONDITION)


def _svd(system: System) -> Solver | None:
    """A of low rank, or small enough for a dense SVD, with an L that can be inverted."""
    A, L = system.A, system.L
    n, is_dense = A.shape[1], isinstance(A, np.ndarray)
    widest = _MAX_DENSE_SIDE if is_dense else _CHEAP_DENSE_SIDE
    if as_difference(L) is None and (n > widest or L.shape[0] * n > 4 * widest**2):
        return None
    # Iterations converge slowly on a long 1-D difference, so it earns a larger dense SVD.
    side = _MAX_DENSE_SIDE if n > L.shape[0] else _CHEAP_DENSE_SIDE
    space = reduce_system(A, L, max_dense_entries=math.inf if is_dense else side**2)
    return None if space is None else SvdSolver(space)


def _lsqr(system: System) -> Solver:
    """Anything."""
    return LsqrSolver(system.A, system.L, system.stopping)


# In order of preference. Each returns None if the system is not for it.
ROUTES: tuple[Callable[[System], Solver | None], ...] = (_cholesky, _svd, _lsqr)


def pick_route(system: System) -> Solver:
    _log.info("factoring A (%d × %d)", *system.A.shape)
    return next(solver for route in ROUTES if (solver := route(system)) is not None)


def _pick_minimizer(problem: ConstrainedProblem) -> Minimizer:
    """For the ℓ1 penalty or a constraint, on top of the route that A and L took."""
    if problem.penalty == "l1":
        return interior_point
    if problem.solver.is_iterative:
        return bounded_descent
    most = _MAX_TWO_SIDED_UNKNOWNS if problem.is_two_sided else _MAX_ACTIVE_SET_UNKNOWNS
    return active_set if problem.L.shape[1] <= most else interior_point


def solve_constrained(
    problem: ConstrainedProblem, functional: Functional, notes: list[str]
) -> Array:
    if functional.is_projection:
        raise ValueError("gamma must be finite for Tikhonov's method with l1 or any bounds")
    _log.info("constrained solve: gamma %.3g, weight %.3g", functional.gamma, functional.weight)
    return _pick_minimizer(problem)(problem, functional, notes)
