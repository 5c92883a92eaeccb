from functools import partial

import numpy as np

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array, Matrix
from stabreg._numerics.operators.kernel import sample_kernel
from stabreg._numerics.operators.toeplitz import Toeplitz
from stabreg.problems._problem import Problem


def gravity(n: int, depth: float = 0.25) -> Problem:
    """The vertical pull at the surface of a line of mass buried at `depth`.

    Notes
    -----
    On [0, 1], K(s, x) = h (h² + (s − x)²)^(−3/2) for the depth h, by the midpoint rule. The density
    (68) is sin πx + ½ sin 2πx, and b = A u. The deeper the mass, the lower the rank.
    """
    n = checks.whole_number("n", n, 1)
    depth = checks.positive("depth", depth)
    x = (np.arange(n) + 0.5) / n
    A: Matrix = sample_kernel(partial(_kernel, n, depth), n)
    if A is None:  # A shallow source makes the kernel too sharp for a short series.
        column = _kernel(n, depth, 2 * np.arange(n) / n, np.zeros(1))
        A = Toeplitz(column, column)
    u_true = np.sin(np.pi * x) + 0.5 * np.sin(2 * np.pi * x)
    return Problem(A, A @ u_true, u_true)


def _kernel(n: int, depth: float, s: Array, x: Array) -> Array:
    # s and x run over [−1, 1], twice the length of the line.
    return depth / n / (depth**2 + ((s - x) / 2) ** 2) ** 1.5
