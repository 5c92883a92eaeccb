"""Measurements, written briefly."""

from collections.abc import Mapping
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike


def number(value: SupportsFloat, digits: int = 2) -> str:
    rounded = float(f"{float(value):.{digits}g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e4 or not np.isfinite(rounded):
        return f"{rounded:g}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def spread(sample: ArrayLike, digits: int = 2) -> str:
    """The median, then the 5th and 95th percentiles. A single value stands alone."""
    values = np.ravel(sample)
    if len(values) == 1:
        return number(values[0], digits)
    low, median, high = (number(x, digits) for x in np.percentile(values, [5, 50, 95]))
    return f"{median} [{low}, {high}]"


def listing(name: str, samples: Mapping[Any, ArrayLike]) -> str:
    return "; ".join(f"{name} = {number(key, 4)}: {spread(x)}" for key, x in samples.items())


def named(samples: Mapping[str, ArrayLike]) -> str:
    return "; ".join(f"{name}: {spread(sample)}" for name, sample in samples.items())


def over_gamma(samples: Mapping[float, ArrayLike]) -> str:
    """A sweep's ends, its worst γ, and those that the paper's figures single out."""
    worst = max(samples, key=lambda gamma: float(np.median(np.asarray(samples[gamma]))))
    shown = {min(samples), 1, 1e5, max(samples), worst}
    return listing("γ", {gamma: x for gamma, x in samples.items() if gamma in shown})
