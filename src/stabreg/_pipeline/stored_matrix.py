"""A matrix, structured or dense, as named arrays."""

from stabreg._numerics.arrays import Matrix, dense
from stabreg._numerics.kernel import LowRankSymmetric
from stabreg._numerics.toeplitz import Toeplitz
from stabreg._pipeline.store import Arrays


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
