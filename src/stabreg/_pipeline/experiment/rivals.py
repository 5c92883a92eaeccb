"""The methods that the paper's is held against in the follow-up, for a draw in each column of b."""

import numpy as np
from scipy.optimize import nnls

from stabreg._numerics.for_pipeline.matrices import Array, Matrix, dense
from stabreg._pipeline.task import JobError

_Svd = tuple[Array, Array, Array]


def truncated_svd(svd: _Svd, b: Array, gamma: float) -> Array:
    U, s, Vt = svd
    count = np.count_nonzero(s * s > gamma)
    return Vt[:count].T @ (U[:, :count].T @ b / s[:count, None])


def conjugate_gradients(svd: _Svd, b: Array, gamma: float) -> Array:
    """CGLS after `gamma` steps from zero, as it would run without rounding error.

    That is the least-squares solution in a Krylov space, whose basis is kept orthogonal.
    """
    U, s, Vt = svd
    data = b.T @ U
    basis, fresh = np.zeros((len(data), 0, len(s))), (s * data)[:, None]
    for _ in range(round(min(gamma, len(s)))):
        for _ in range(2):
            fresh = fresh - fresh @ basis.mT @ basis
        fresh /= np.linalg.norm(fresh, axis=2, keepdims=True).clip(1e-300)
        basis, fresh = np.concatenate([basis, fresh], axis=1), s * s * fresh
    pairs = zip(basis, data, strict=True)
    return Vt.T @ np.transpose([np.linalg.lstsq((x * s).T, y)[0] @ x for x, y in pairs])


def lasso(svd: _Svd, L: Matrix, b: Array, g: Array, gamma: float) -> Array:
    """The minimizer of ‖Au − b‖² + γ ‖Lu − g‖₁²."""
    U, s, Vt = svd
    return _with_l1_penalty(s[:, None] * Vt, U.T @ b, dense(L), g, gamma)


def lasso_limit(svd: _Svd, L: Matrix, b: Array, g: Array, gamma: float) -> Array:
    """The minimizer of ‖Aᵀ(Au − b)‖² + γ ‖Lu − g‖₁²."""
    U, s, Vt = svd
    return _with_l1_penalty(s[:, None] ** 2 * Vt, s[:, None] * (U.T @ b), dense(L), g, gamma)


def _with_l1_penalty(M: Array, y: Array, L: Array, g: Array, gamma: float) -> Array:
    """With Lu − g = p − q and p, q ≥ 0, the squared norm is one more row of least squares.

    An active set solves that exactly, and far sooner than the library's interior point method.
    """
    rows, n = L.shape
    Q, R = np.linalg.qr(L.T, mode="complete")
    if rows > n or np.abs(R.diagonal()).min() < 1e-12 * np.abs(R).max():
        raise JobError("The ℓ1 methods need an L whose rows are independent.")
    # u = null · c + inverse · (g + p − q), and the best c follows from the rest.
    null, inverse = Q[:, rows:], np.linalg.solve(R[:rows], Q[:, :rows].T).T
    fit = null @ np.linalg.pinv(M @ null)
    inverse -= fit @ (M @ inverse)
    start, images = fit @ y + (inverse @ g)[:, None], M @ inverse
    stacked = np.block([[images, -images], [np.full(2 * rows, np.sqrt(gamma))]])
    sides = np.pad(y - M @ start, [(0, 1), (0, 0)]).T
    parts = np.transpose([nnls(stacked, side, maxiter=100 * rows)[0] for side in sides])
    return start + inverse @ (parts[:rows] - parts[rows:])
