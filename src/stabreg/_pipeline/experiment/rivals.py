"""The methods that the paper's is held against. Direct ones take a draw in each column of b."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import nnls

from stabreg._numerics.for_pipeline.factors import is_difference
from stabreg._numerics.for_pipeline.matrices import Array, Matrix, dense
from stabreg._numerics.for_pipeline.solving import FactoredSolver
from stabreg._pipeline.task import JobError

_Svd = tuple[Array, Array, Array]
# As a share of ‖A‖, the size of a product that is rounding error alone.
_ROUNDING = 1e-14


def truncated_svd(svd: _Svd, b: Array, gamma: float) -> Array:
    U, s, Vt = svd
    count = np.count_nonzero(s * s > gamma)
    # Draw by draw, so that a u has the same digits whichever others are solved with it.
    return np.transpose([(x.copy() @ U[:, :count] / s[:count]) @ Vt[:count] for x in b.T])


def scaled_limit(solver: FactoredSolver, svd: _Svd, L: Matrix, b: Array, gamma: float) -> Array:
    """The weighted limit, with a γ that means the same in any units and on any mesh.

    A difference of order d has n − d rows, and is a derivative times the d-th power of the step.
    """
    rows, n = L.shape
    if not is_difference(L):
        raise JobError(
            f"scaled_limit needs a difference as L, not a matrix of {rows} × {n} with other "
            "entries. Take weighted_limit."
        )
    order = n - rows
    _, singular_values, _ = svd
    return solver.solve(b, "limit", gamma * singular_values[0] ** 4 * float(n) ** (2 * order))


def conjugate_gradients(operator: Matrix, b: Array) -> Iterator[Array]:
    """The steps of CGLS from zero for one draw, as it would run without rounding error.

    Each is the least-squares solution in a Krylov space. They come from the recurrences of LSQR
    (Paige and Saunders, 1982), with both bases kept orthogonal, until that space stops growing.
    """
    u = np.zeros(operator.shape[1])
    adjoint = operator.T
    left = _Basis(len(b))
    right = _Basis(len(u))
    residual_norm = left.extend(b)
    alpha = right.extend(adjoint @ left.last)
    if alpha == 0:  # No step leads anywhere.
        yield u
    direction = right.last
    diagonal = alpha
    largest = alpha
    while alpha > _ROUNDING * largest:
        beta = left.extend(operator @ right.last)
        pivot = np.hypot(diagonal, beta)
        cosine = diagonal / pivot
        sine = beta / pivot
        largest = max(largest, alpha, beta)
        if pivot <= _ROUNDING * largest:
            return
        u = u + cosine * residual_norm / pivot * direction
        yield u
        if beta <= _ROUNDING * largest:
            return
        alpha = right.extend(adjoint @ left.last)
        direction = right.last - sine * alpha / pivot * direction
        diagonal = -cosine * alpha
        residual_norm = sine * residual_norm


class _Basis:
    """Orthonormal vectors, as the rows of an array that grows."""

    def __init__(self, length: int) -> None:
        self._rows = np.empty((8, length))
        self._count = 0

    @property
    def last(self) -> Array:
        return self._rows[self._count - 1]

    def extend(self, vector: Array) -> float:
        """Add the part of the vector that is new, and return that part's norm."""
        rows = self._rows[: self._count]
        for _ in range(2):
            vector = vector - (rows @ vector) @ rows
        if self._count == len(self._rows):
            self._rows = np.vstack([rows, np.empty_like(rows)])
        size = float(np.linalg.norm(vector))
        self._rows[self._count] = vector / size if size else vector
        self._count += 1
        return size


def lasso(svd: _Svd, L: Matrix, b: Array, g: Array, gamma: float) -> Array:
    """The minimizer of ‖Au − b‖² + γ ‖Lu − g‖₁²."""
    U, s, Vt = svd
    return _with_l1_penalty(s[:, None] * Vt, U.T @ b, dense(L), g, gamma)


def lasso_limit(svd: _Svd, L: Matrix, b: Array, g: Array, gamma: float) -> Array:
    """The minimizer of ‖Aᵀ(Au − b)‖² + γ ‖Lu − g‖₁²."""
    U, s, Vt = svd
    return _with_l1_penalty(s[:, None] ** 2 * Vt, s[:, None] * (U.T @ b), dense(L), g, gamma)


def matched_lasso_limit(
    solver: FactoredSolver, svd: _Svd, L: Matrix, b: Array, g: Array, gamma: float
) -> Array:
    """The Lasso limit, with the two penalties made equal at the Euclidean limit's solution."""
    rough = L @ solver.solve(b, "limit", gamma) - g[:, None]
    scales = (rough**2).sum(axis=0) / (np.abs(rough).sum(axis=0) ** 2).clip(np.finfo(float).tiny)
    pairs = zip(b.T, scales, strict=True)
    return np.hstack([lasso_limit(svd, L, x[:, None], g, gamma * scale) for x, scale in pairs])


def _with_l1_penalty(M: Array, y: Array, L: Array, g: Array, gamma: float) -> Array:
    """With Lu − g = p − q and p, q ≥ 0, the squared norm is one more row of least squares.

    An active set solves that exactly, and far sooner than the library's interior point method.
    """
    rows, n = L.shape
    Q, R = np.linalg.qr(L.T, mode="complete")
    if rows > n or np.abs(R.diagonal()).min() < 1e-12 * np.abs(R).max():
        raise JobError("The ℓ1 methods need an L whose rows are independent.")
    # u = null · c + inverse · (g + p − q), and the best c follows from the rest.
    null = Q[:, rows:]
    inverse = np.linalg.solve(R[:rows], Q[:, :rows].T).T
    fit = null @ np.linalg.pinv(M @ null)
    inverse -= fit @ (M @ inverse)
    start = fit @ y + (inverse @ g)[:, None]
    images = M @ inverse
    stacked = np.block([[images, -images], [np.full(2 * rows, np.sqrt(gamma))]])
    sides = np.pad(y - M @ start, [(0, 1), (0, 0)]).T
    parts = np.transpose([nnls(stacked, side, maxiter=100 * rows)[0] for side in sides])
    return start + inverse @ (parts[:rows] - parts[rows:])
