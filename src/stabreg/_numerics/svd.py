"""The singular value decomposition of A, without the terms that are rounding error."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from stabreg._numerics.arrays import (
    EPS,
    Array,
    Matrix,
    adjoint,
    dense,
    householder,
    orthonormal_factor,
    thin_qr,
    thin_svd,
)
from stabreg._numerics.kernel import LowRankSymmetric

# Probes that must all lie in the range found so far before it counts as complete.
_PROBES = 10
# Rounding leaves 5 to 25 ε of a probe that does lie in it, so the tolerance must clear that.
_SKETCH_TOLERANCE = 64 * EPS
_MAX_SKETCH_ENTRIES = 2**26


@dataclass(frozen=True)
class Svd:
    """A = U diag(σ) Vᴴ. For a Hermitian A, `left` is `right` and σ carries the signs."""

    left: Array
    values: Array
    right: Array

    @property
    def norm(self) -> float:
        return float(abs(self.values[0]))


def low_rank_svd(A: Matrix) -> Svd | None:
    """The SVD from products with A alone, or None if the rank is too high for that to pay."""
    if isinstance(A, LowRankSymmetric):
        return Svd(A.vectors, A.values, A.vectors)
    basis = _find_range(A)
    if basis is None:
        return None
    row_basis, triangle = thin_qr(np.array(adjoint(A) @ basis, order="F"))
    left, values, right = thin_svd(adjoint(triangle))
    kept = _truncated(left, values, right)
    return Svd(basis @ kept.left, kept.values, row_basis @ kept.right)


def dense_svd(A: Matrix) -> Svd:
    entries = dense(A)
    if not np.array_equal(entries, adjoint(entries)):
        return _truncated(*thin_svd(entries))
    values, vectors = linalg.eigh(entries, driver="evd", check_finite=False)
    order = np.argsort(-np.abs(values), kind="stable")
    vectors = vectors[:, order]
    return _truncated(vectors, values[order], vectors)


def _truncated(left: Array, values: Array, right: Array) -> Svd:
    if values[0] == 0:
        raise ValueError("A is zero, so the data say nothing about the solution")
    rank = np.count_nonzero(np.abs(values) > EPS * abs(values[0]))
    kept = np.asfortranarray(right[:, :rank])
    return Svd(kept if left is right else left[:, :rank], values[:rank], kept)


def _find_range(A: Matrix) -> Array | None:
    """An orthonormal basis of the range, grown until random probes add nothing to it.

    In the QR factorization of A times Gaussian probes, each diagonal entry of R is the part of one
    probe that the earlier ones miss: the error estimate of Halko, Martinsson and Tropp (2011).
    """
    rows, columns = A.shape
    limit = min(min(rows, columns) // 3, _MAX_SKETCH_ENTRIES // max(rows, columns))
    generator = np.random.default_rng(0)
    images = np.empty((rows, 0))
    width = 40
    while width <= limit:
        fresh = A @ generator.standard_normal((width - images.shape[1], columns)).T
        if not np.isfinite(fresh).all():
            raise ValueError("A gave NaN or infinity when applied to a finite vector")
        images = np.hstack([images, fresh])
        reflectors, block = householder(images.copy(order="F"))
        missed = np.abs(reflectors.diagonal())
        if not missed.any():
            return None
        error = missed[-_PROBES:].max() / missed[:_PROBES].max()
        if error <= _SKETCH_TOLERANCE:
            return orthonormal_factor(reflectors, block)
        # The width at which the decay seen so far would reach the tolerance.
        needed = width * math.log(_SKETCH_TOLERANCE) / math.log(min(error, 0.99))
        if needed > limit or width == limit:
            return None
        width = min(limit, round(1.25 * needed) + _PROBES)
    return None
