"""Small non-negative problems, by SciPy's NNLS."""

import numpy as np

from stabreg._numerics.arrays import Array, dense
from stabreg._numerics.functional import Functional
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem


def active_set(problem: ConstrainedProblem, functional: Functional, notes: list[str]) -> Array:
    from scipy.optimize import nnls  # Slow to import, and few solves need it.

    fit, target, rows, prior = problem.least_squares(functional)
    matrix, right = np.vstack([fit, dense(rows)]), np.concatenate([target, prior])
    scale, size = np.abs(matrix).max(), np.abs(right).max() or 1.0
    return nnls(matrix / scale, right / size, maxiter=50 * len(matrix.T))[0] * size / scale
