"""Whether a solution is mostly amplified noise. Each check returns a warning, or None.

scripts/study_warnings.py measures how often they are right.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from stabreg._numerics.arrays import Array, column_norms
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Rule
from stabreg._numerics.parts import Part
from stabreg._numerics.solvers.svd.solver import SvdSolver
from stabreg._numerics.statistics.estimate import estimate
from stabreg._numerics.statistics.picard import breaks_picard_condition
from stabreg._numerics.statistics.residuals import correlation

# Noise dominates a solution that is this many times as large as the data call for, if fresh noise
# would move it by this share of its size.
_TOO_LARGE = 2.0
NOISE_SHARE = 0.4
# Where there is a second opinion to rule out false alarms, less is enough.
_TOO_LARGE_FOR_A_RULE = 1.2
NOISE_SHARE_OF_A_RULE = 0.3
# A rule's solution is doubted if it is this far from that of `auto`: as a share of that one's norm,
# and as a multiple of its expected error.
FAR_FROM_AUTO = 0.25
BEYOND_ITS_ERROR = 3.0
# What the data do not show is no cause for doubt unless the expected error is this share of u.
_UNCERTAIN = 0.2
_PROBES = 8


class _Reference(NamedTuple):
    """Tikhonov's solution under `auto`, and the error that the model expects of it."""

    u: Array
    norm: float
    expected_error: float


@dataclass
class SolvedColumn:
    """One column of b and its solution. Vectors and norms are in multiples of `unit`."""

    column: Part
    functional: Functional
    rule: Rule | None
    unit: float
    u: Array
    residual: Array
    # The norm that the data call for: no smaller u agrees with them as well.
    least_norm: float

    @property
    def noise(self) -> float | None:
        return None if self.column.noise is None else self.column.noise / self.unit

    @property
    def norm(self) -> float:
        return _norm(self.u)

    @property
    def is_linear(self) -> bool:
        return self.column.penalty == "l2" and self.column.bounds[0] is None

    @property
    def has_second_opinion(self) -> bool:
        """On a route that iterates, it would cost as much as the solution did."""
        return self.is_linear and self.rule is not None and self.column.solver.is_direct

    @cached_property
    def reference(self) -> _Reference:
        column = self.column
        found = estimate(column)
        tikhonov = Functional("tikhonov", found.gamma)
        u = column.solver.solve(column.b, column.g, [tikhonov], [], chosen=True)[:, 0] / self.unit
        return _Reference(u, _norm(u), found.expected_error / self.unit)


def amplified_noise(solved: SolvedColumn) -> str | None:
    if solved.has_second_opinion:
        too_large = _TOO_LARGE_FOR_A_RULE
        share = NOISE_SHARE_OF_A_RULE
    elif solved.is_linear and solved.rule != "auto":
        too_large = _TOO_LARGE
        share = NOISE_SHARE
    else:
        return None
    if solved.norm <= too_large * solved.least_norm or _noise_passed(solved) <= share * solved.norm:
        return None
    # A rule that regularizes more than `auto` does is not to blame for the noise that is left.
    if solved.has_second_opinion and solved.rule != "auto" and solved.norm < solved.reference.norm:
        return None
    parameter = "gamma" if solved.functional.method == "tikhonov" else "weight="
    remedy = "try another L" if solved.rule == "auto" else "use gamma='auto'"
    return (
        "noise dominates the solution, or is a large part of it; "
        f"{remedy}, or regularize more with a larger {parameter}"
    )


def second_opinion(solved: SolvedColumn) -> str | None:
    """A rule that has taken noise for signal leaves a residual that understates the noise.

    `auto`'s model estimates the noise from all the data, and so can tell.
    """
    if not solved.has_second_opinion or solved.rule == "auto":
        return None
    reference = solved.reference
    gap = _norm(solved.u - reference.u)
    if gap <= max(FAR_FROM_AUTO * reference.norm, BEYOND_ITS_ERROR * reference.expected_error):
        return None
    return (
        f"the rule {solved.rule!r} may have failed: its solution is "
        f"{gap / (reference.norm or gap):.2g} times the norm of that of gamma='auto' away "
        "from it; compare the two"
    )


def undetermined(solved: SolvedColumn, b: Array) -> str | None:
    solver = solved.column.solver
    if not solved.has_second_opinion or not isinstance(solver, SvdSolver):
        return None
    if not breaks_picard_condition(solver, b, solved.u, solved.residual):
        return None
    if solved.reference.expected_error <= _UNCERTAIN * solved.reference.norm:
        return None
    return (
        "the data leave much of the solution undetermined: a large part of it is in components "
        "that A hardly shows, where L and the noise decide; try another L, or bounds"
    )


def _noise_passed(solved: SolvedColumn) -> float:
    """The norm of the solution for made-up noise that leaves a residual like the one at hand."""
    column = solved.column
    count = _PROBES if column.solver.is_direct else 1
    shocks = np.random.default_rng(0).standard_normal((len(solved.residual), count))
    memory = min(max(correlation(solved.residual), 0.0), 0.95)
    probes = scipy.signal.lfilter([(1 - memory**2) ** 0.5], [1, -memory], shocks, axis=0)
    responses = column.solver.solve(
        probes.astype(column.b.dtype), None, [solved.functional], [], chosen=True
    )
    passed = np.mean(column_norms(responses) ** 2) ** 0.5
    if solved.noise:
        return float(solved.noise * passed)
    left = np.mean(column_norms(column.system.A @ responses - probes) ** 2) ** 0.5
    # A fit that leaves less than a few data's worth of the probe tells nothing of the noise.
    if left <= 2:
        return 0.0
    return float(_norm(solved.residual) / left * passed)


def _norm(vector: Array) -> float:
    return float(column_norms(vector[:, None])[0])
