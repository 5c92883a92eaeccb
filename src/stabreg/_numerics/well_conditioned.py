"""A short cut for one γ, taken only when (22) or (5) proves to be well conditioned."""

import math

import numpy as np
from scipy import linalg, sparse

from stabreg._numerics.arrays import Array, Matrix, adjoint
from stabreg._numerics.functional import Functional

# At this condition number eleven digits remain.
_MAX_CONDITION = 1e5
# Below this the general route takes milliseconds anyway.
_MIN_UNKNOWNS = 200
_NEIGHBOURS = 8


def solve_if_well_conditioned(
    A: Matrix, L: Matrix, b: Array, g: Array | None, functional: Functional
) -> Array | None:
    """By Cholesky, some thirty times faster than by SVD; None if that would cost digits."""
    rows, n = A.shape
    is_explicit = isinstance(A, np.ndarray) and not hasattr(L, "matvec")
    if not (is_explicit and rows >= n >= _MIN_UNKNOWNS and math.isfinite(functional.gamma)):
        return None
    with np.errstate(all="ignore"):  # Whatever overflows fails the tests that follow.
        # Neighbouring columns of a smooth kernel are nearly dependent, which gives it away at once.
        if not np.linalg.cond(A[:, n // 2 : n // 2 + _NEIGHBOURS]) ** 2 < _MAX_CONDITION:
            return None
        matrix, side = _normal_equations(A, L, b, g, functional)
        size = np.linalg.norm(matrix, 1)
    if not 1e-150 < size < 1e150:
        return None
    try:
        upper = adjoint(np.linalg.cholesky(adjoint(matrix)))  # Spares LAPACK a transposition.
    except np.linalg.LinAlgError:
        return None
    (estimate,) = linalg.get_lapack_funcs(("pocon",), (upper,))
    if not estimate(upper, size)[0] * _MAX_CONDITION > 1:
        return None
    return linalg.cho_solve((upper, False), side, check_finite=False)


def _normal_equations(
    A: Array, L: Matrix, b: Array, g: Array | None, functional: Functional
) -> tuple[Array, Array]:
    """Divided by γ, and built in place: copies would cost as much as the arithmetic."""
    gamma, weight = functional.gamma, functional.weight
    gram, side = adjoint(A) @ A, adjoint(A) @ b
    matrix = gram / gamma
    if functional.method == "stabilized":
        matrix += adjoint(gram) @ gram
        side = side / gamma + gram @ side
    else:
        side = side / gamma
    roughness = weight**2 * (adjoint(L) @ L)
    if sparse.issparse(roughness) and not np.iscomplexobj(roughness):
        entries = roughness.tocoo()
        matrix[entries.row, entries.col] += entries.data
    else:
        matrix = matrix + roughness
    return matrix, side if g is None else side + weight**2 * (adjoint(L) @ g)
