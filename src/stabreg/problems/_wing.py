import numpy as np

from stabreg.problems._problem import Problem
from stabreg.problems._stored import stored_size, tabulate


def wing(n: int) -> Problem:
    """A solution with two jumps, seen through a very smooth kernel (Wing, 1991).

    Parameters
    ----------
    n : int
        Number of cells, from 3 to 10,000.

    Notes
    -----
    On [0, 1], K(s, t) = t exp(−s t²) and u = 1 for 1/3 < t < 2/3, by Galerkin's method with
    orthonormal box functions and the midpoint rule. b comes from the exact integral
    (exp(−s/9) − exp(−4s/9)) / (2s), so it differs from A u, above all if 3 does not divide n.
    """
    n = stored_size("wing", n, 3)
    t = (np.arange(n) + 0.5) / n
    A = tabulate(lambda s: t * np.exp(-s * t**2) / n, t)
    b = -np.exp(-t / 9) * np.expm1(-t / 3) / (2 * t)
    return Problem(A, b / np.sqrt(n), (np.abs(t - 0.5) < 1 / 6) / np.sqrt(n))
