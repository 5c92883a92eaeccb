from dataclasses import dataclass

from stabreg._numerics.arrays import Array, Matrix


@dataclass(frozen=True, eq=False)
class Problem:
    """A square system with a known solution and noise-free data.

    Attributes
    ----------
    A : scipy.sparse.linalg.LinearOperator
        Supports ``A @ v``, ``A.T @ v`` and ``A.shape``; ``A.toarray()`` gives the entries.
    b, u_true : ndarray
    """

    A: Matrix
    b: Array
    u_true: Array
