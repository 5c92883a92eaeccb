"""The route for one γ, open only when (22) or (5) proves to be well conditioned."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse

from stabreg._numerics.arrays import Array, Matrix, adjoint, column_norms
from stabreg._numerics.functional import Functional
from stabreg._numerics.solvers.protocol import Solver

_NEIGHBOURS = 8


class CholeskySolver(Solver):
    """Some thirty times faster than the SVD, for the one functional that it was factored for."""

    def __init__(self, A: Array, L: Matrix, gram: Array, upper: Array) -> None:
        self._A, self._L, self._gram, self._upper = A, L, gram, upper

    def solve(
        self,
        b: Array,
        g: Array | None,
        functionals: Sequence[Functional],
        notes: list[str],
        chosen: bool = False,
    ) -> Array:
        (functional,) = functionals
        normal = adjoint(self._A) @ b
        side = normal / functional.gamma
        if functional.method == "stabilized":
            side = side + self._gram @ normal
        if g is not None:
            side = side + functional.weight**2 * (adjoint(self._L) @ g)
        return linalg.cho_solve((self._upper, False), side, check_finite=False)

    def residual_norms(self, u: Array, b: Array) -> Array:
        return column_norms(self._A @ u - b)


def factor(
    A: Array, L: Matrix, functional: Functional, max_condition: float
) -> CholeskySolver | None:
    """None if the normal equations have a greater condition number."""
    middle = A.shape[1] // 2
    with np.errstate(all="ignore"):  # Whatever overflows fails the tests that follow.
        # Neighbouring columns of a smooth kernel are nearly dependent, which gives it away at once.
        if not np.linalg.cond(A[:, middle : middle + _NEIGHBOURS]) ** 2 < max_condition:
            return None
        gram = adjoint(A) @ A
        matrix = _normal_matrix(gram, L, functional)
        size = np.linalg.norm(matrix, 1)
    if not 1e-150 < size < 1e150:
        return None
    try:
        upper = adjoint(np.linalg.cholesky(adjoint(matrix)))  # Spares LAPACK a transposition.
    except np.linalg.LinAlgError:
        return None
    (estimate,) = linalg.get_lapack_funcs(("pocon",), (upper,))
    if not estimate(upper, size)[0] * max_condition > 1:
        return None
    return CholeskySolver(A, L, gram, upper)


def _normal_matrix(gram: Array, L: Matrix, functional: Functional) -> Array:
    """Divided by γ, and built in place: copies would cost as much as the arithmetic."""
    matrix = gram / functional.gamma
    if functional.method == "stabilized":
        matrix += adjoint(gram) @ gram
    roughness = functional.weight**2 * (adjoint(L) @ L)
    if not sparse.issparse(roughness) or np.iscomplexobj(roughness):
        return matrix + roughness
    entries = roughness.tocoo()
    matrix[entries.row, entries.col] += entries.data
    return matrix
