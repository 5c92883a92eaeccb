"""Matrices, structured or dense, as the named arrays of a result."""

import math

from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from stabreg._numerics.for_pipeline.matrices import (
    Arrays,
    LowRankSymmetric,
    Matrix,
    Toeplitz,
    dense,
    low_rank_svd,
)

_SPARSE = ("data", "indices", "indptr")


def pack_matrix(A: Matrix, max_dense_side: int) -> Arrays:
    if isinstance(A, Toeplitz):
        return {"A_column": A.column, "A_row": A.row}
    if isinstance(A, LowRankSymmetric):
        return {"A_eigenvectors": A.vectors, "A_eigenvalues": A.values}
    if sparse.issparse(A):
        return {f"A_{part}": getattr(A, part) for part in (*_SPARSE, "shape")}
    if not hasattr(A, "matvec") or math.prod(A.shape) <= max_dense_side**2:
        return {"A": dense(A)}
    if (svd := low_rank_svd(A)) is None:
        raise ValueError(
            f"A is an operator of over {max_dense_side}² entries and not of low rank, so it cannot "
            "be stored; return a sparse matrix, or reduce n"
        )
    return {"A_left": svd.left * svd.values, "A_right": svd.right.T}


def unpack_matrix(arrays: Arrays) -> Matrix:
    if "A_column" in arrays:
        return Toeplitz(arrays["A_column"], arrays["A_row"])
    if "A_eigenvectors" in arrays:
        return LowRankSymmetric(arrays["A_eigenvectors"], arrays["A_eigenvalues"])
    if "A_data" in arrays:
        parts = tuple(arrays[f"A_{part}"] for part in _SPARSE)
        return sparse.csr_array(parts, tuple(arrays["A_shape"]), copy=True)
    if "A_left" in arrays:
        return aslinearoperator(arrays["A_left"]) @ aslinearoperator(arrays["A_right"])
    return arrays["A"]
