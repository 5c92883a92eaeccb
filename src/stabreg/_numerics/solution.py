"""What the solver returns."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from stabreg._numerics.arrays import Array
from stabreg._numerics.choice import Choice
from stabreg._numerics.names import Method, Norm


class RegularizationWarning(UserWarning):
    """A solution was found, but there is a reason to doubt it."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """A regularized solution.

    With k right-hand sides, `u` has k columns and each number is an array of length k.

    Attributes
    ----------
    u : ndarray
    gamma, weight : float
        The parameters that gave `u`.
    residual_norm : float
        ‖Au − b‖₂.
    seminorm : float
        ‖Lu − g‖, in the norm of the penalty.
    norm : float
        ‖u‖₂.
    method, penalty, nonnegative
        As passed to the solve.
    choices : tuple of Choice
        The curve of the rule that chose the parameter, for each right-hand side. Empty if `gamma`
        was a number, or was matched to the noise under the l1 penalty or the constraint.
    warnings : tuple of str
        Each was also issued as a `RegularizationWarning`.
    """

    u: Array
    gamma: Any
    weight: Any
    residual_norm: Any
    seminorm: Any
    norm: Any
    method: Method
    penalty: Norm
    nonnegative: bool
    choices: tuple[Choice, ...]
    warnings: tuple[str, ...]


class Picard(NamedTuple):
    """The singular values σᵢ of A above rounding error, and the sizes |uᵢᴴ b| of the data."""

    singular_values: Array
    coefficients: Array
