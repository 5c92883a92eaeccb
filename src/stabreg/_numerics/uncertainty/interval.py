"""An interval about a solution that allows for its bias as well as for the noise."""

from statistics import NormalDist

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.measurements import Bounds

# A factor on every posterior deviation: a real solution's error gathers at its peaks and edges.
ALLOWANCE = 1.3


def interval(
    u: Array, mean: Array, deviations: Array, level: float, bounds: Bounds | None
) -> tuple[Array, Array]:
    """The least interval that holds `u` and the central share `level` of the posterior.

    So it serves a solution that is badly chosen, or not linear in b. For a complex `u`, the real
    and the imaginary part each have their interval.
    """
    if np.iscomplexobj(u):
        real = interval(u.real, mean.real, deviations / np.sqrt(2), level, None)
        imaginary = interval(u.imag, mean.imag, deviations / np.sqrt(2), level, None)
        # Not by arithmetic, which would turn an infinite end into NaN.
        lower, upper = np.stack([real, imaginary], axis=-1).view(complex)[..., 0]
        return lower, upper
    reach = -NormalDist().inv_cdf((1 - level) / 2) * deviations
    if bounds is None:
        return np.minimum(u, mean - reach), np.maximum(u, mean + reach)
    # Where the bounds move u off the mean, they show that the posterior is too smooth.
    reach = reach + np.abs(u - mean.clip(*bounds))
    return (u - reach).clip(*bounds), (u + reach).clip(*bounds)
