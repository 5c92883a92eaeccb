"""Noticing that a fit has lost the columns of A whose units make them small."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, lsqr

from stabreg._numerics.arrays import Array, Matrix, adjoint, column_norms

# The spreads of the columns' sizes from which iterations, and factorizations, may lose some.
_ITERATIVE_SPREAD, _DIRECT_SPREAD = 1e4, 1e7
_SMALL_COLUMN = 1e-3
_PROBES, _ITERATIONS = 16, 20
# The cause lies in A, so the worst few right-hand sides show it.
_COLUMNS_TRIED = 3
_FALSE_ALARMS = 1e-4
# With too few spare rows to tell noise by, a residual of this share of b counts as signal.
_FEW_SPARE_ROWS, _PLAIN_SHARE = 5, 0.03


def column_sizes(A: Matrix) -> Array | None:
    """The norms of the columns, roughly for an operator; None if they are known to be alike."""
    A = getattr(A, "A", A) if isinstance(A, LinearOperator) else A  # From `aslinearoperator`.
    if isinstance(A, np.ndarray):
        sizes = column_norms(A)
    elif sparse.issparse(A):
        sizes = np.sqrt(np.asarray(abs(A).power(2).sum(axis=0)).ravel())
    elif hasattr(A, "sketch") and _spread(column_norms(A.sketch.T)) > _ITERATIVE_SPREAD:
        probes = np.random.default_rng(1).standard_normal((A.shape[0], _PROBES))
        sizes = column_norms((adjoint(A) @ probes).T)
    else:
        return None
    return sizes if _spread(sizes) > _ITERATIVE_SPREAD else None


def lost_columns(
    A: Matrix, sizes: Array, b: Array, fitted: Array, noise: float | None, is_iterative: bool
) -> str | None:
    """A warning if the small columns, and only they, would explain most of the residual.

    A wide spread alone means nothing: the columns of many kernels fade away.
    """
    if _spread(sizes) < (_ITERATIVE_SPREAD if is_iterative else _DIRECT_SPREAD):
        return None
    scales = np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 1e-300)
    is_small = sizes < _SMALL_COLUMN * sizes.max()
    residuals = b - fitted
    norms, data_norms = column_norms(residuals), column_norms(b)
    shares = norms / np.where(data_norms > 0, data_norms, np.inf)
    for j in np.argsort(-shares)[:_COLUMNS_TRIED]:
        if shares[j] < 1e-8:
            break
        residual = residuals[:, j] / norms[j]
        with_all = _left_over(A, scales, residual)
        if with_all > 0.5:
            continue
        without = _left_over(A, np.where(is_small, 0, scales), residual)
        if with_all > 0.5 * without:
            continue
        spare, small = A.shape[0] - A.shape[1], np.count_nonzero(is_small)
        if noise is not None:
            is_signal = without * norms[j] > 3 * noise * np.sqrt(len(b))
        elif spare < _FEW_SPARE_ROWS:
            is_signal = without * shares[j] > _PLAIN_SHARE
        else:
            from scipy.special import betainc  # Slow to import, and seldom reached.

            is_signal = betainc(spare / 2, small / 2, (with_all / without) ** 2) < _FALSE_ALARMS
        if is_signal:
            return (
                f"the columns of A differ in size by a factor of {_spread(sizes):.0e}, and the fit "
                "has lost small ones that would explain its residual; if they are in different "
                "units, divide each column by its norm, and the solution by the same norms"
            )
    return None


def _spread(sizes: Array) -> float:
    return float(sizes.max()) / float(sizes[sizes > 0].min(initial=np.inf))


def _left_over(A: Matrix, scales: Array, residual: Array) -> float:
    """The norm that remains of `residual` after a short fit with the scaled columns."""
    transposed = adjoint(A)
    scaled = LinearOperator(
        A.shape,
        lambda x: A @ (scales * x),
        lambda y: scales * (transposed @ y),
        dtype=residual.dtype,
    )
    step = lsqr(scaled, residual, iter_lim=_ITERATIONS)[0]
    return float(np.linalg.norm(residual - scaled @ step))
