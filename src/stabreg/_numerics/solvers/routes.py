"""Which route solves which problem. Every threshold of that choice is here."""

import logging
import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from stabreg._numerics.arrays import Array, Matrix
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method
from stabreg._numerics.operators.differences import as_difference
from stabreg._numerics.solvers import cholesky
from stabreg._numerics.solvers.constrained.active_set import active_set
from stabreg._numerics.solvers.constrained.bounded_descent import bounded_descent
from stabreg._numerics.solvers.constrained.interior_point import interior_point
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem, Minimizer
from stabreg._numerics.solvers.constrained.proximal_descent import proximal_descent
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
# What Clarabel factors in about a minute.
_MAX_NONZEROS, _MAX_NARROW_SPAN = 5_000_000, 64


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


def pick_minimizer(problem: ConstrainedProblem, method: Method) -> Minimizer:
    """For the ℓ1 penalty or bounds, on top of the route that A and L took."""
    A, L, is_l1 = problem.system.A, problem.L, problem.penalty == "l1"
    n = L.shape[1]
    if problem.solver.is_iterative:
        has_entries = not any(hasattr(x, "matvec") for x in (A, L))
        is_small = is_l1 and has_entries and n <= _MAX_DENSE_SIDE
        can_factor = is_small or (_is_narrow(L) and _is_narrow(A))
    else:
        most = _MAX_TWO_SIDED_UNKNOWNS if problem.is_two_sided else _MAX_ACTIVE_SET_UNKNOWNS
        if not is_l1 and n <= most:
            return active_set
        can_factor = True
    # A rule takes a dozen solves, and on images each is far slower than the iteration.
    most = _MAX_NONZEROS // (5 if problem.is_chosen and L.shape[0] > 1.5 * n else 1)
    if can_factor and problem.nonzeros(method) <= most:
        return interior_point
    return proximal_descent if is_l1 else bounded_descent


def _is_narrow(matrix: Matrix) -> bool:
    """Whether it is sparse, and each row lies within a few neighbouring columns."""
    if not sparse.issparse(matrix):
        return False
    starts = matrix.indptr[:-1][np.diff(matrix.indptr) > 0]
    last, first = (x.reduceat(matrix.indices, starts) for x in (np.maximum, np.minimum))
    return bool((last - first).max() <= _MAX_NARROW_SPAN)


def solve_constrained(
    problem: ConstrainedProblem, functional: Functional, notes: list[str]
) -> Array:
    if functional.is_projection:
        raise ValueError("gamma must be finite for Tikhonov's method with l1 or any bounds")
    _log.info("constrained solve: gamma %.3g, weight %.3g", functional.gamma, functional.weight)
    return pick_minimizer(problem, functional.method)(problem, functional, notes)
