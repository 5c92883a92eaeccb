"""Reasons to doubt a solution."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from stabreg._numerics.arrays import Array, adjoint, column_norms
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Rule
from stabreg._numerics.parts import Part
from stabreg._numerics.statistics.amplification import (
    SolvedColumn,
    amplified_noise,
    second_opinion,
    undetermined,
)
from stabreg._numerics.statistics.residuals import correlation, misfit, poor_edges

# By how many times the range of the data a deblurred solution may pass both ends of it. The second
# is for a solution that swings about as far below zero as above the data, which are not negative.
OVERSHOOT = 4.0
NEGATIVE_OVERSHOOT = 0.7
# A blur keeps at least this share of the range of a ramp.
_LOCAL = 0.4
# Bounds spoil a fit if they multiply its residual by this, and leave it with this correlation.
_SPOILED = 2.5
_SMOOTH = 0.5
_EXACT = 1e-8
_TINY = np.finfo(float).tiny

_is_on = ContextVar("diagnostics", default=True)


@contextmanager
def without_diagnostics() -> Iterator[None]:
    """For experiments that know the true error, and choose bad parameters on purpose."""
    token = _is_on.set(False)
    try:
        yield
    finally:
        _is_on.reset(token)


def diagnose(
    part: Part, u: Array, fitted: Array, functionals: Sequence[Functional], rule: Rule | None
) -> Iterator[tuple[int, str]]:
    """Columns of b and their warnings, given Au. Unless one is likely, this costs two products."""
    if not _is_on.get():
        return
    units = np.where(part.b.any(axis=0), column_norms(part.b), 1.0)
    b = part.b / units
    fitted = fitted / units
    u = u / units
    # By Cauchy and Schwarz, no u with as great a bᴴAu is smaller than |bᴴAu| / ‖Aᴴb‖.
    agreements = np.abs(np.einsum("ij,ij->j", b.conj(), fitted))
    least_norms = agreements / np.maximum(column_norms(adjoint(part.system.A) @ b), _TINY)
    gains = None if np.iscomplexobj(u) else _gains_of_a_blur(part)
    lead = "at the gamma given, " if rule is None else ""
    for j, column in enumerate(part.singles):
        solved = SolvedColumn(
            column=column,
            functional=functionals[j],
            rule=rule,
            unit=units[j],
            u=u[:, j],
            residual=b[:, j] - fitted[:, j],
            least_norm=least_norms[j],
        )
        for warning in _doubts(solved, b[:, j], gains):
            if warning:
                yield part.columns[j], lead + warning
                break


def _doubts(solved: SolvedColumn, b: Array, gains: Array | None) -> Iterator[str | None]:
    """Each check's warning or None, the most telling first. A check runs only when it is asked."""
    column = solved.column
    rule = solved.rule
    residual = solved.residual
    if rule is not None:
        yield poor_edges(column, residual)
    if rule == "auto":
        # If `auto` swings, the cause is more likely a kernel that is too wide than noise.
        yield _out_of_range(column, solved.u, b, gains)
        yield amplified_noise(solved)
    else:
        yield amplified_noise(solved)
        yield _out_of_range(column, solved.u, b, gains)
    yield misfit(column, b, residual, solved.noise, rule)
    yield second_opinion(solved)
    yield undetermined(solved, b)
    if column.bounds[0] is not None:
        yield _spoiled_by_bounds(column, residual * solved.unit, solved.functional)
    if rule == "auto" and solved.noise is None:
        yield _exact_fit(column, solved.u, residual)


def _gains_of_a_blur(part: Part) -> Array | None:
    """The sums of the rows, if each datum is an average of unknowns on a grid like its own."""
    rows, n = part.system.A.shape
    if not n / 2 <= rows <= n:
        return None
    gains = part.system.A @ np.ones(n)
    if np.iscomplexobj(gains):
        return None
    weights = part.weighting.weights
    plain = gains if weights is None else gains / weights
    return gains if plain.min() > plain.max() / 5 > 0 else None


def _out_of_range(column: Part, u: Array, b: Array, gains: Array | None) -> str | None:
    """Sharpening raises peaks, but it seldom goes far past both ends of the data."""
    if gains is None:
        return None
    levels = b / gains
    above = u.max() - levels.max()
    below = levels.min() - u.min()
    is_negative = levels.min() > -0.1 * levels.max() > 0.2 * u.min() and below > above / 2
    allowed = NEGATIVE_OVERSHOOT if is_negative else OVERSHOOT
    if min(above, below) <= max(allowed * np.ptp(levels), above / 3, _EXACT * np.abs(u).max()):
        return None
    # If every row averages over most of u, the range of the data says nothing of that of u.
    if np.ptp(column.system.A @ np.linspace(0, 1, len(u)) / gains) < _LOCAL:
        return None
    return (
        f"the solution spans {np.ptp(u) / (np.ptp(levels) or np.inf):.2g} times the range that the "
        "data call for, on both sides of it; unless you expect such swings, A blurs more than the "
        "measurement did, as a kernel that is too wide does, or noise was taken for signal"
    )


def _spoiled_by_bounds(column: Part, residual: Array, functional: Functional) -> str | None:
    """Bounds that are right cost the fit only some noise, which is not smooth."""
    if column.noise or column.penalty == "l1" or correlation(residual) < _SMOOTH:
        return None
    u = column.constrained.unconstrained(functional)
    free = column_norms(column.system.A @ u[:, None] - column.b)
    ratio = column_norms(residual[:, None])[0] / max(free[0], 1e-3 * column_norms(column.b)[0])
    if ratio <= _SPOILED:
        return None
    return (
        f"the bounds make the residual {ratio:.2g} times as large, and leave plain structure in "
        "it; check that A and the bounds can describe the data"
    )


def _exact_fit(column: Part, u: Array, residual: Array) -> str | None:
    """Only a penalty on roughness could have removed noise that every row shares."""
    L = column.system.L
    n = len(u)
    is_tall = L.shape[0] != n < len(residual) and column.penalty == "l2"
    if not is_tall or np.linalg.norm(residual) >= _EXACT:
        return None
    # Whether u is as rough as if a thousandth of it were white noise.
    white = np.random.default_rng(0).standard_normal(n) * np.linalg.norm(u) / np.sqrt(n)
    if np.linalg.norm(L @ u) <= 1e-3 * np.linalg.norm(L @ white):
        return None
    return (
        "the data are met exactly, and so were taken to be free of noise; if rows repeat one "
        "another, as in the Fourier transform of real data, give noise="
    )
