"""What a solve returns."""

from dataclasses import dataclass
from typing import Any

from stabreg._numerics.arrays import Array
from stabreg._numerics.names import Method


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """A regularized solution.

    With k right-hand sides, `u` has k columns and each number is an array of length k.

    Attributes
    ----------
    u : ndarray
    method : "stabilized" or "tikhonov"
    gamma, weight : float
        The parameters that gave `u`.
    residual_norm : float
        ‖Au − b‖₂.
    seminorm : float
        ‖Lu − g‖.
    norm : float
        ‖u‖₂.
    """

    u: Array
    method: Method
    gamma: Any
    weight: Any
    residual_norm: Any
    seminorm: Any
    norm: Any
