"""Filter factors: the share of each SVD component that a method keeps when L = I."""

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method


def filter_factors(sigma: ArrayLike, gamma: float, method: Method = "stabilized") -> Array:
    """The factors (26), or Tikhonov's (28), at the singular values `sigma`.

    ``gamma=math.inf`` gives the limit (29), σ⁴ / (σ⁴ + 1).
    """
    checks.method(method)
    values = np.abs(checks.array("sigma", sigma))
    functional = Functional(method, checks.gamma("gamma", gamma))
    kept = functional.row_weights(values) * values
    return (kept / np.hypot(kept, 1.0)) ** 2
