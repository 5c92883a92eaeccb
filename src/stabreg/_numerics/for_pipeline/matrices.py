"""Matrices, structured or dense, as the named arrays that the pipeline stores."""

from stabreg._numerics.arrays import Array, Matrix, dense
from stabreg._numerics.operators.kernel import LowRankSymmetric
from stabreg._numerics.operators.toeplitz import Toeplitz
from stabreg._numerics.solvers.svd.conditioning import conditioning

__all__ = ["Array", "Arrays", "Matrix", "conditioning", "dense", "pack_matrix", "unpack_matrix"]

Arrays = dict[str, Array]


def pack_matrix(A: Matrix) -> Arrays:
    if isinstance(A, Toeplitz):
        return {"A_column": A.column, "A_row": A.row}
    if isinstance(A, LowRankSymmetric):
        return {"A_eigenvectors": A.vectors, "A_eigenvalues": A.values}
    return {"A": dense(A)}


def unpack_matrix(arrays: Arrays) -> Matrix:
    if "A_column" in arrays:
        return Toeplitz(arrays["A_column"], arrays["A_row"])
    if "A_eigenvectors" in arrays:
        return LowRankSymmetric(arrays["A_eigenvectors"], arrays["A_eigenvalues"])
    return arrays["A"]
