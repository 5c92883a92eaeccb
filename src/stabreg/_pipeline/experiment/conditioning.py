"""What double precision can truthfully say about the rank and condition number of A."""

import math
from typing import NamedTuple

import numpy as np

from stabreg._numerics.for_pipeline.matrices import Array, Matrix, Toeplitz


class Conditioning(NamedTuple):
    rank: int
    cond: float
    cond_is_lower_bound: bool


def conditioning(A: Matrix, singular_values: Array) -> Conditioning:
    """`singular_values` may leave out those that are rounding error.

    The rank uses MATLAB's tolerance, which is the one behind the paper's numbers.
    """
    sizes = np.abs(singular_values)
    largest = float(sizes.max())
    tolerance = max(A.shape) * np.spacing(largest)
    rank = int(np.count_nonzero(sizes > tolerance))
    if rank == min(A.shape):
        return Conditioning(rank, largest / float(sizes.min()), False)
    # The smallest singular value is below the tolerance; what an SVD returns for it is noise.
    bound = largest / float(tolerance)
    if isinstance(A, Toeplitz):
        # It is also at most the norm of any row, which for a Volterra kernel is tiny.
        first_row = math.hypot(*A.row)
        bound = max(bound, largest / first_row) if first_row else math.inf
    return Conditioning(rank, bound, math.isfinite(bound))
