import numpy as np

from stabreg._numerics import checks
from stabreg._numerics.operators.toeplitz import Toeplitz
from stabreg.problems._problem import Problem


def heat(n: int, kappa: float = 1.0) -> Problem:
    """The inverse heat equation: a surface temperature, from one measured inside the body.

    Notes
    -----
    The Volterra equation (59) on [0, 1], with k(t) = t^(−3/2) exp(−1 / (4κ²t)) / (2κ√π) at cell
    midpoints, so A is lower triangular and Toeplitz. The pulse (60) is sampled at t = i / n, and
    b = A u. The smaller κ, the worse the conditioning.
    """
    n = checks.whole_number("n", n, 2)
    kappa = checks.positive("kappa", kappa)
    lag = (np.arange(n) + 0.5) / n
    column = lag**-1.5 * np.exp(-1 / (4 * kappa**2 * lag)) / (2 * kappa * np.sqrt(np.pi) * n)
    A = Toeplitz(column, np.concatenate([column[:1], np.zeros(n - 1)]))
    t = np.arange(1, n + 1) / n
    u_true = np.select(
        [t <= 0.1, t <= 0.15, t <= 0.5],
        [75 * t**2, 0.75 + (20 * t - 2) * (3 - 20 * t), 0.75 * np.exp(2 * (3 - 20 * t))],
    )
    return Problem(A, A @ u_true, u_true)
