import numpy as np

from stabreg.problems._problem import Problem
from stabreg.problems._stored import stored_size, tabulate


def foxgood(n: int) -> Problem:
    """A severely ill-posed problem whose solution is a straight line (Fox and Goodwin).

    Parameters
    ----------
    n : int
        Number of cells, at most 10,000.

    Notes
    -----
    On [0, 1], K(s, t) = √(s² + t²), by the midpoint rule. The solution is u(t) = t, and b samples
    the exact integral ((1 + s²)^(3/2) − s³) / 3, which differs from A u by the quadrature error.
    """
    n = stored_size("foxgood", n)
    t = (np.arange(n) + 0.5) / n
    A = tabulate(lambda s: np.sqrt(s**2 + t**2) / n, t)
    return Problem(A, ((1 + t**2) ** 1.5 - t**3) / 3, t)
