"""Reasons to doubt a solution: noise dominates it, or its residual is not the noise."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from stabreg._numerics.arrays import Array, Matrix, adjoint, column_norms
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Rule
from stabreg._numerics.parts import Part
from stabreg._numerics.uncertainty.colours import colours, powers

# A solution this many times as large as the data call for is mostly noise.
_TOO_LARGE = 2.0
# A residual below this share of the data is no cause for doubt, nor is one of fewer rows.
_SMALL_RESIDUAL, _FEW_ROWS = 1e-3, 30
# Whoever names a gamma, and no noise, accepts some bias.
_SMALL_AT_GIVEN_GAMMA = 0.05
# No noise gives one frequency this many times its expected power.
_OUTSTANDING = 25.0
# Correlations of neighbours: the first is beyond any noise, the second beyond white noise.
_SMOOTH, _CORRELATED = 0.975, 0.5
# A residual of this share of the data and this correlation may as well be a rough signal.
_LARGE_RESIDUAL, _SMOOTH_IF_LARGE = 0.1, 0.8
# How many times the least plausible residual, or a given noise, a residual must be to exceed it.
_PLAIN, _BEYOND_ERROR_BARS, _FAR_BEYOND = 2.5, 1.25, 5.0
_EXACT = 1e-8
_EXACT_WARNING = (
    "the data are met exactly, and so were taken to be free of noise; if rows repeat one another, "
    "as in the Fourier transform of real data, give noise="
)

_is_on = ContextVar("doubts", default=True)


@contextmanager
def without_doubts() -> Iterator[None]:
    """For experiments that know the true error, and choose bad parameters on purpose."""
    token = _is_on.set(False)
    try:
        yield
    finally:
        _is_on.reset(token)


def doubts(
    part: Part, u: Array, fitted: Array, functionals: Sequence[Functional], rule: Rule | None
) -> Iterator[tuple[int, str]]:
    """Columns of b and their warnings, given Au. Unless one is likely, this costs one product."""
    if not _is_on.get():
        return
    A, units = part.system.A, np.where(part.b.any(axis=0), column_norms(part.b), 1.0)
    b, fitted = part.b / units, fitted / units
    is_large = np.zeros(len(units), bool)
    if rule != "auto" and part.penalty == "l2":
        # By Cauchy and Schwarz, no u with as great a bᴴAu is smaller than |bᴴAu| / ‖Aᴴb‖.
        agreement = np.abs(np.einsum("ij,ij->j", b.conj(), fitted))
        is_large = column_norms(u) / units * column_norms(adjoint(A) @ b) > _TOO_LARGE * agreement
    residuals, is_bounded = b - fitted, part.bounds[0] is not None
    shares = column_norms(residuals)
    noise_shares = (part.noise or 0.0) * np.sqrt(len(b)) / units
    floors = _BEYOND_ERROR_BARS * noise_shares
    is_plain, is_correlated = np.zeros((2, len(units)), bool)
    small = _SMALL_RESIDUAL if rule or part.noise else _SMALL_AT_GIVEN_GAMMA
    if len(b) >= _FEW_ROWS and (matters := shares > np.maximum(floors, small)).any():
        is_plain[matters], is_correlated[matters] = _structure(residuals[:, matters])
    is_correlated &= part.solver.has_cheap_posterior and (rule != "auto" or is_bounded)

    lead = "at the gamma given, " if rule is None else ""
    for j in np.flatnonzero(is_large | is_plain | is_correlated).tolist():
        single, residual = part.singles[j], shares[j] * units[j]
        if is_large[j] and _is_noise(single, u[:, [j]], functionals[j], residual):
            yield part.columns[j], lead + _noise_warning(functionals[j])
        elif is_plain[j] or (is_correlated[j] and residual > _PLAIN * _least_residual(single)):
            yield part.columns[j], lead + _structure_warning(shares[j], rule, is_bounded)
    if rule == "auto" and part.noise:
        for j in np.flatnonzero(shares > _FAR_BEYOND * noise_shares).tolist():
            yield part.columns[j], _level_warning(shares[j] / noise_shares[j])
    # Only a penalty on roughness could have removed noise that every row shares.
    elif rule == "auto" and part.system.L.shape[0] != len(u) < len(b) and part.penalty == "l2":
        for j in np.flatnonzero(shares < _EXACT).tolist():
            if _is_rough(part.system.L, u[:, j]):
                yield part.columns[j], _EXACT_WARNING


def _is_rough(L: Matrix, u: Array) -> bool:
    """Whether it is as rough as if a thousandth of it were white noise."""
    white = np.random.default_rng(0).standard_normal(len(u)) * np.linalg.norm(u) / np.sqrt(len(u))
    return bool(np.linalg.norm(L @ u) > 1e-3 * np.linalg.norm(L @ white))


def _level_warning(ratio: float) -> str:
    return f"the residual is {ratio:.2g} times the noise given; check its size, and that A fits"


def _noise_warning(functional: Functional) -> str:
    parameter = "gamma" if functional.method == "tikhonov" else "weight="
    return (
        "noise dominates the solution, which is over twice as large as the data call for; "
        f"use gamma='auto', or regularize more with a larger {parameter}"
    )


def _structure_warning(share: float, rule: Rule | None, is_bounded: bool) -> str:
    remedy = "" if rule == "auto" else "use gamma='auto' or regularize less; if that fails, "
    return (
        f"the fit leaves plain structure in its residual, which is {share:.1%} of the data; "
        f"{remedy}check that A{' and the bounds' if is_bounded else ''} can describe the data, "
        "and give noise= if errors of that size are expected"
    )


def _is_noise(single: Part, u: Array, functional: Functional, residual: float) -> bool:
    solver, size = single.solver, column_norms(u)[0]
    if solver.has_cheap_posterior:
        mean, deviations = solver.posterior(single.b, single.g, single.noise)
        return bool(size > _TOO_LARGE * np.hypot.reduce(np.hypot(np.abs(mean), deviations)))
    if single.bounds[0] is not None:
        return False
    # White noise that leaves as much behind as b does is passed on as strongly as that in b.
    probe = np.random.default_rng(0).standard_normal(single.b.shape).astype(single.b.dtype)
    response = solver.solve(probe, None, [functional], [], chosen=True)
    left = solver.residual_norms(response, probe)[0]
    # A fit that leaves less than a few data's worth of the probe tells nothing of the noise.
    level = single.noise or (residual / left if left > 2 else 0.0)
    return bool(level * column_norms(response)[0] > size * np.sqrt(1 - _TOO_LARGE**-2))


def _least_residual(single: Part) -> float:
    mean, _ = single.solver.posterior(single.b, single.g, single.noise)
    return float(single.solver.residual_norms(mean[:, None], single.b)[0])


def _structure(residuals: Array) -> tuple[Array, Array]:
    """For each column: whether no noise looks like it, and whether white noise does not."""
    each, (starts, widths, spectra) = powers(residuals), colours(len(residuals))
    totals = each.sum(axis=0)
    correlations = 1 - column_norms(np.diff(residuals, axis=0)) ** 2 / totals / 2
    levels = (1 / spectra) @ np.add.reduceat(each, starts) / len(each)
    best = np.argmin(len(each) * np.log(levels) + (np.log(spectra) @ widths)[:, None], axis=0)
    expected = np.repeat(spectra[best].T * levels[best, range(len(best))], widths, axis=0)
    outstanding = each.sum(axis=0, where=each > _OUTSTANDING * expected)
    is_smooth = correlations > np.where(totals > _LARGE_RESIDUAL**2, _SMOOTH_IF_LARGE, _SMOOTH)
    return is_smooth | (outstanding > totals / 2), correlations > _CORRELATED
