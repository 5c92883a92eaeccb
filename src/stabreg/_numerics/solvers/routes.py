"""Which route solves which problem. Every threshold of that choice is here."""

import logging
import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from stabreg._numerics.arrays import Array, Matrix
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method
from stabreg._numerics.operators.convolution import Convolution
from stabreg._numerics.operators.differences import as_difference
from stabreg._numerics.solvers import cholesky
from stabreg._numerics.solvers.banded.augmented import row_span
from stabreg._numerics.solvers.banded.solver import BandedSolver
from stabreg._numerics.solvers.constrained.active_set import active_set
from stabreg._numerics.solvers.constrained.bounded_descent import bounded_descent
from stabreg._numerics.solvers.constrained.interior_point import interior_point
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem, Minimizer
from stabreg._numerics.solvers.constrained.proximal_descent import proximal_descent
from stabreg._numerics.solvers.krylov.solver import KrylovSolver
from stabreg._numerics.solvers.large.base import SvdFactory
from stabreg._numerics.solvers.protocol import Solver, System
from stabreg._numerics.solvers.svd.solution_space import reduce_system
from stabreg._numerics.solvers.svd.solver import SvdSolver
from stabreg._numerics.solvers.transform.diagonalized import diagonalize
from stabreg._numerics.solvers.transform.solver import EdgeSolver, TransformSolver

_log = logging.getLogger("stabreg")

# Below this the SVD takes milliseconds anyway.
_MIN_CHOLESKY_SIDE = 200
# Up to here it takes about a second, and its `auto` has the fuller model.
_SMALL_SIDE = 1000
# Unknowns times the span of a row. The banded route takes up to 400 bytes for each.
_MAX_BAND_ENTRIES = 2**23
# Sides of the matrices whose dense SVD takes seconds, and about a minute.
_CHEAP_DENSE_SIDE, _MAX_DENSE_SIDE = 2500, 5000
# Bounds on both sides take a slower active-set method.
_MAX_ACTIVE_SET_UNKNOWNS, _MAX_TWO_SIDED_UNKNOWNS = 2000, 600
# What Clarabel factors in about a minute.
_MAX_NONZEROS, _MAX_NARROW_SPAN = 5_000_000, 64


def _transform(system: System) -> Solver | None:
    """A convolution that a transform diagonalizes, with L too or with all of L but its edges."""
    A, L = system.A, system.L
    if not isinstance(A, Convolution) or A.shape[1] <= _SMALL_SIDE:
        return None
    form = diagonalize(A, L, np.iscomplexobj(A) or np.iscomplexobj(L))
    if form is None or not (form.roughness.is_exact or len(A.image_shape) > 1):
        return None
    route = TransformSolver if form.roughness.is_exact else EdgeSolver
    return route(system, _svd_on_demand(system), form)


def _banded(system: System) -> Solver | None:
    """A and L with short rows, whose null spaces do not meet."""
    make_svd = _svd_on_demand(system)
    if make_svd is not None and min(system.A.shape) <= _SMALL_SIDE:
        return None
    span = min(_MAX_NARROW_SPAN, _MAX_BAND_ENTRIES // system.A.shape[1])
    if (L := _narrow(system.L, span)) is None or (A := _narrow(system.A, span)) is None:
        return None
    solver = BandedSolver(system._replace(A=A, L=L), make_svd)
    return solver if solver.is_regular() else None


def _cholesky(system: System) -> Solver | None:
    """One γ, and a dense A of high rank for which (22) or (5) can be refined."""
    A, L, _, only = system
    if only is None or only.is_projection or not isinstance(A, np.ndarray) or hasattr(L, "matvec"):
        return None
    rows, n = A.shape
    if min(rows, n) < _MIN_CHOLESKY_SIDE or n > 2 * rows or cholesky.has_low_rank(A):
        return None
    return cholesky.factor(A, L, only, lambda: _svd(system) or _krylov(system))


def _svd(system: System) -> Solver | None:
    """A of low rank, or small enough for a dense SVD, with an L that can be inverted."""
    if not (most := _max_dense_entries(system)):
        return None
    space = reduce_system(system.A, system.L, max_dense_entries=most)
    return None if space is None else SvdSolver(space)


def _svd_unless_image(system: System) -> Solver | None:
    """A blurred image is not of low rank, and iterating beats its dense SVD."""
    inner = getattr(system.A, "inner", system.A)
    is_image = isinstance(inner, Convolution) and len(inner.image_shape) > 1
    return None if is_image and system.A.shape[1] > _SMALL_SIDE else _svd(system)


def _krylov(system: System) -> Solver:
    """Anything."""
    return KrylovSolver(system, _svd_on_demand(system))


# In order of preference. Each returns None if the system is not for it.
ROUTES: tuple[Callable[[System], Solver | None], ...] = (
    _transform,
    _banded,
    _cholesky,
    _svd_unless_image,
    _krylov,
)


def _max_dense_entries(system: System) -> float:
    """How large an A may be for a dense SVD. 0 if L is too large to invert."""
    A, L = system.A, system.L
    n, is_dense = A.shape[1], isinstance(A, np.ndarray)
    widest = _MAX_DENSE_SIDE if is_dense else _CHEAP_DENSE_SIDE
    if (n > widest or L.shape[0] * n > 4 * widest**2) and as_difference(L) is None:
        return 0
    # Iterations converge slowly on a long 1-D difference, so it earns a larger dense SVD.
    return math.inf if is_dense else (_MAX_DENSE_SIDE if n > L.shape[0] else _CHEAP_DENSE_SIDE) ** 2


def _svd_on_demand(system: System) -> SvdFactory:
    """For what only the SVD gives, on a system that another route solves faster."""
    entries = system.A.shape[0] * system.A.shape[1]
    is_hopeless = entries > _MAX_DENSE_SIDE**2 and not isinstance(system.A, np.ndarray)
    return None if is_hopeless or entries > _max_dense_entries(system) else partial(_svd, system)


def _narrow(matrix: Matrix, span: int) -> Matrix | None:
    """The matrix as CSR, if no row has entries more than `span` columns apart."""
    if isinstance(matrix, Convolution) and matrix.is_short_filter:
        return matrix.tosparse() if matrix.kernel.size <= span + 1 else None
    if isinstance(matrix, np.ndarray) and np.count_nonzero(matrix[len(matrix) // 2]) <= span + 1:
        matrix = sparse.csr_array(matrix)
    return matrix if sparse.issparse(matrix) and row_span(matrix) <= span else None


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
    return sparse.issparse(matrix) and row_span(matrix) <= _MAX_NARROW_SPAN


def solve_constrained(
    problem: ConstrainedProblem, functional: Functional, notes: list[str]
) -> Array:
    if functional.is_projection:
        raise ValueError("gamma must be finite for Tikhonov's method with l1 or any bounds")
    _log.info("constrained solve: gamma %.3g, weight %.3g", functional.gamma, functional.weight)
    return pick_minimizer(problem, functional.method)(problem, functional, notes)
