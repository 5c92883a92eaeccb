"""Types and small helpers shared by the numerical modules."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

Array: TypeAlias = NDArray[Any]
# A dense array, a SciPy sparse array or a LinearOperator.
Matrix: TypeAlias = Any
# One number, or one for each right-hand side.
Numbers: TypeAlias = float | Array

EPS = math.ulp(1.0)


def adjoint(matrix: Matrix) -> Matrix:
    if hasattr(matrix, "rmatvec"):
        return matrix.H
    return matrix.conj().T if np.iscomplexobj(matrix) else matrix.T


def dense(matrix: Matrix) -> Array:
    if isinstance(matrix, np.ndarray):
        return matrix
    if hasattr(matrix, "toarray"):
        return matrix.toarray()
    rows, columns = matrix.shape
    if rows < columns:
        return adjoint(adjoint(matrix) @ np.eye(rows))
    return matrix @ np.eye(columns)


def column_norms(columns: Array) -> Array:
    """Euclidean norms whose squares need not be representable."""
    with np.errstate(all="ignore"):
        squares = np.einsum("ij,ij->j", columns.conj(), columns).real
    if ((squares > 1e-280) & (squares < 1e280)).all():
        return np.sqrt(squares)
    largest = np.abs(columns).max(axis=0, initial=0.0)
    return largest * np.linalg.norm(columns / np.where(largest > 0, largest, 1.0), axis=0)


def householder(tall: Array) -> tuple[Array, Array]:
    """Reflectors with R above them, and the T for which Q = I − V T Vᴴ.

    LAPACK's recursive routine is twice as fast on tall matrices as the one behind ``linalg.qr``.
    A Fortran-ordered argument is overwritten, to save its memory.
    """
    (factor,) = linalg.get_lapack_funcs(("geqrt",), (tall,))
    reflectors, block, _ = factor(tall.shape[1], tall, overwrite_a=True)
    return reflectors, block


def orthonormal_factor(reflectors: Array, block: Array) -> Array:
    """The leading columns of Q, in the memory of `reflectors`."""
    identity = np.eye(len(block))
    top = reflectors[: len(block)]
    top[:] = np.tril(top, -1) + identity
    (multiply,) = linalg.get_blas_funcs(("trmm",), (reflectors,))
    triangle = multiply(-1.0, block, adjoint(top))
    orthonormal = multiply(1.0, triangle, reflectors, side=1, overwrite_b=True)
    orthonormal[: len(block)] += identity
    return orthonormal


def thin_qr(tall: Array) -> tuple[Array, Array]:
    """Q and R. A Fortran-ordered argument is overwritten."""
    reflectors, block = householder(tall)
    triangle = np.triu(reflectors[: len(block)])
    return orthonormal_factor(reflectors, block), triangle


def thin_svd(matrix: Array, *, full: bool = False) -> tuple[Array, Array, Array]:
    """U, σ and V (not its adjoint)."""
    # NumPy's, where there is a choice: SciPy has its own BLAS, and their threads hinder each other.
    try:
        left, values, right = np.linalg.svd(matrix, full_matrices=full)
    except linalg.LinAlgError:  # Divide and conquer now and then fails to converge.
        left, values, right = linalg.svd(matrix, full_matrices=full, lapack_driver="gesvd")
    return left, values, adjoint(right)


def significant_eigenpairs(hermitian: Array, floor: float = EPS) -> tuple[Array, Array]:
    """Eigenvalues above `floor` times the largest in size, sorted by falling size, and vectors."""
    values, vectors = np.linalg.eigh(hermitian)
    order = np.argsort(-np.abs(values), kind="stable")
    order = order[np.abs(values[order]) > floor * np.abs(values).max()]
    return values[order], np.asfortranarray(vectors[:, order])


def workers(entries: Array) -> int:
    """For SciPy's FFT: all cores, once that pays for starting them. The result is the same."""
    return -1 if entries.size > 2**18 else 1
