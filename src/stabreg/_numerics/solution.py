"""What the solver returns."""

import sys
import traceback
import warnings
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any, Literal, NamedTuple

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.names import Method, Norm, Rule


class RegularizationWarning(UserWarning):
    """A solution was found, but there is a reason to doubt it."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Choice:
    """What a rule chose, and the curve that it chose from.

    Attributes
    ----------
    rule : str
    gamma, weight : float
        The parameters to solve with.
    searched : "gamma" or "weight"
        The one that the rule varied.
    parameters, criterion : ndarray
        The values tried, rising, and what the rule measured at each.
    residual_norms, penalty_norms : ndarray or None
        The L-curve at those values, from the rule "lcurve".
    warning : str or None
        Set if the optimum lies at an end of `parameters`, or `auto` is in doubt about the noise.
    """

    rule: Rule
    gamma: float
    weight: float
    searched: Literal["gamma", "weight"]
    parameters: Array
    criterion: Array
    residual_norms: Array | None = None
    penalty_norms: Array | None = None
    warning: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """A regularized solution.

    With k right-hand sides, `u` has k columns and each number is an array of length k. If b had
    the shape of an image, `u` has that of one too.

    Attributes
    ----------
    u : ndarray
    gamma, weight : float
        The parameters that gave `u`.
    residual_norm : float
        ‖Au − b‖₂ over the data that are not masked, without their weights.
    seminorm : float
        ‖Lu − g‖, in the norm of the penalty.
    norm : float
        ‖u‖₂.
    reduced_chi_squared : float or None
        The mean of |(Au − b) / noise|² over the data, if `noise` was given. A fit as good as the
        error bars allow has about 1, or less if it has many free parameters.
    method, penalty, nonnegative
        As passed to the solve.
    choices : tuple of Choice
        The curve of the rule that chose the parameter, for each right-hand side. Empty if `gamma`
        was a number, or was matched to the noise under the l1 penalty or bounds.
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
    reduced_chi_squared: Any = None
    # What `Request.recall` needs to pose the problem again. Older pickles lack it.
    _given: dict[str, Any] | None = field(default=None, repr=False)
    # With unknown edges, u and its margins as columns.
    _scene: Array | None = field(default=None, repr=False)


class Picard(NamedTuple):
    """The singular values σᵢ of A above rounding error, and the sizes |uᵢᴴ b| of the data."""

    singular_values: Array
    coefficients: Array


def column(solution: Solution, index: int) -> Solution:
    numbers = ("gamma", "weight", "residual_norm", "seminorm", "norm", "reduced_chi_squared")
    values = {name: getattr(solution, name) for name in numbers}
    picked: dict[str, Any] = {name: float(x[index]) for name, x in values.items() if x is not None}
    if solution._scene is not None:
        picked["_scene"] = solution._scene[:, [index]]
    return replace(solution, u=np.ascontiguousarray(solution.u[:, index]), **picked)


def unknowns(solution: Solution) -> Array:
    """All that was solved for, as columns."""
    if solution._scene is not None:
        return solution._scene
    return solution.u.reshape(-1, np.size(solution.gamma))


def issue(notes: list[str]) -> tuple[str, ...]:
    for note in notes:
        warnings.warn(note, RegularizationWarning, stacklevel=_depth_in_package() + 1)
    return tuple(notes)


def _depth_in_package() -> int:
    """So that a warning points at the caller's line, by whichever entry point it came."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return len(
        list(takewhile(lambda x: x.f_globals.get("__name__", "").startswith("stabreg."), frames))
    )
