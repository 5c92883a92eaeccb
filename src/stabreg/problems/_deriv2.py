from collections.abc import Callable

import numpy as np

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array
from stabreg.problems._problem import Problem
from stabreg.problems._stored import stored_size, tabulate

Function = Callable[[Array], Array]


def _tent(t: Array) -> Array:
    return np.minimum(t, 1 - t)


# The solution, and the data whose second derivative it is.
_EXAMPLES: dict[int, tuple[Function, Function]] = {
    1: (lambda t: t, lambda s: (s**3 - s) / 6),
    2: (np.exp, lambda s: np.expm1(s) + (1 - np.e) * s),
    3: (_tent, lambda s: (4 * _tent(s) ** 3 - 3 * _tent(s)) / 24),
}


def deriv2(n: int, example: int = 1) -> Problem:
    """Computing a second derivative, which is only mildly ill-posed (Delves and Mohamed, 1985).

    Parameters
    ----------
    n : int
        Number of cells, at most 10,000.
    example : 1, 2 or 3
        The solution is t, exp t, or min(t, 1 − t).

    Notes
    -----
    On [0, 1], K(s, t) = min(s, t) (max(s, t) − 1), Green's function of the second derivative, by
    Galerkin's method with orthonormal box functions. u and b are projections of the exact ones.
    """
    n = stored_size("deriv2", n)
    checks.one_of("example", example, tuple(_EXAMPLES))
    t = (np.arange(n) + 0.5) / n
    A = tabulate(lambda s: (np.minimum(s, t) * (np.maximum(s, t) - 1) + (s == t) / (6 * n)) / n, t)
    # Gauss's rule on each half of a cell is exact to rounding: the tent's corner is never inside.
    nodes, weights = np.polynomial.legendre.leggauss(8)
    points = t[:, None] + np.concatenate([nodes - 1, nodes + 1]) / (4 * n)
    u_true, b = (f(points) @ np.tile(weights, 2) / (4 * np.sqrt(n)) for f in _EXAMPLES[example])
    return Problem(A, b, u_true)
