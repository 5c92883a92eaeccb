import numpy as np

from stabreg.problems._problem import Problem
from stabreg.problems._stored import stored_size, tabulate

_HEIGHTS = (25, 9, 5, 4, 3)


def spikes(n: int) -> Problem:
    """Five spikes on a step, after diffusion (from Hansen's Regularization Tools).

    Parameters
    ----------
    n : int
        Number of points, from 5 to 10,000.

    Notes
    -----
    A samples s exp(−s² / (4t)) / (2 √(π t³)) at s, t = 5i/n, with no quadrature weight, so its
    norm grows with n. u is 0 before t = ½ and 1 after, but for single entries of 25, 9, 5, 4 and 3
    nearest to t = ½, 1½, …, 4½. b = A u.
    """
    n = stored_size("spikes", n, len(_HEIGHTS))
    t = 5 * np.arange(1, n + 1) / n
    A = tabulate(lambda s: s * np.exp(-(s**2) / (4 * t)) / (2 * np.sqrt(np.pi * t**3)), t)
    places = (np.arange(1, 10, 2) * n + 5) // 10 - 1
    u_true = np.where(np.arange(n) < places[0], 0.0, 1.0)
    u_true[places] = _HEIGHTS
    return Problem(A, A @ u_true, u_true)
