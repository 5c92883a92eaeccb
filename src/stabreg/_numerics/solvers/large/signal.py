"""How much of each component of a large problem's data is signal.

As on the SVD route, a component with the crossing c has the variance η² (1 + (c/t)^ν). But with
thousands of them no power law holds throughout, and the strong ones would decide the fit. So those
far above t count for less, and a Krylov basis need not resolve them either.
"""

import math
from typing import NamedTuple

import numpy as np

from stabreg._numerics.arrays import Array

POINTS_PER_DECADE = 8
_EXPONENTS = np.array([1.0, 1.25, 1.5, 2.0, 2.5, 3.0])
_PILOT = 2
_TILT = 0.55
# The window ends this far above t: at the first number if it then holds enough components.
_NARROWEST, _WIDEST, _ENOUGH = 30, 3000, 100
_PASSES = 3
_DECADES_BELOW = 6


class Spectrum(NamedTuple):
    """Each entry holds some of ‖b‖² and some of the m data. A crossing of 0 cannot be fitted."""

    crossings: Array
    energies: Array
    counts: Array


class Signal(NamedTuple):
    # Two rows: rising crossings, and the posterior mean of the signal's share at each.
    table: Array
    # The crossing at which signal and noise are equal, and the noise's standard deviation.
    gamma: float
    noise: float
    # The posterior's bias as a share of that in Tikhonov's own model, which has ν = 1.
    bias: float


def spread_over_bins(places: Array, size: int, *weights: Array) -> list[Array]:
    """Each weight is shared between the two bins around its fractional place."""
    places = np.clip(places, 0, size - 1)
    below = np.minimum(places.astype(np.intp), size - 2)
    share, sums = places - below, []
    for weight in weights:
        upper = weight * share
        sums.append(np.bincount(below, weight - upper, size))
        sums[-1][1:] += np.bincount(below, upper, size - 1)
    return sums


def shares_at(table: Array, crossings: Array) -> Array:
    return np.interp(crossings, table[0], table[1], left=0.0)


def infer(spectrum: Spectrum, grid: Array, noise: float | None) -> Signal:
    """t runs over `grid`, a path's. A `noise` that the data plainly exceed is overruled."""
    model = _Model(spectrum, grid)
    free = model.fit(None)
    is_plain = 2 * (model.counts @ free.table[1]) < model.counts.sum()
    return free if noise is None or (is_plain and free.noise > noise) else model.fit(noise)


class _Model:
    def __init__(self, spectrum: Spectrum, grid: Array) -> None:
        below = _DECADES_BELOW * POINTS_PER_DECADE
        size = below + len(grid) + 5 * POINTS_PER_DECADE
        self._grid = grid
        self._crossings = grid[0] * 10 ** ((np.arange(size) - below) / POINTS_PER_DECADE)
        with np.errstate(divide="ignore"):
            places = np.log10(spectrum.crossings / self._crossings[0]) * POINTS_PER_DECADE
        self._energies, self.counts = spread_over_bins(
            places, size, spectrum.energies, spectrum.counts
        )
        # By exponent, t and component. Only c/t matters, so each table is a view of one row.
        steps = np.arange(1 - len(grid), size) - below
        log_ratios = np.outer(_EXPONENTS, steps * math.log(10) / POINTS_PER_DECADE)
        log_variances = np.logaddexp(0, log_ratios)
        self._log_variances, self._noise_shares, self._signal_shares = (
            np.lib.stride_tricks.sliding_window_view(row, size, axis=1)[:, ::-1]
            for row in (log_variances, np.exp(-log_variances), np.exp(log_ratios - log_variances))
        )

    def fit(self, noise: float | None) -> Signal:
        likelihood = self._likelihood(np.ones(len(self.counts)), noise)[0]
        gamma = float(self._grid[likelihood[_PILOT].argmax()])
        for _ in range(_PASSES):
            likelihood, variances = self._likelihood(self._window(gamma), noise)
            # Each ν counts by its evidence. The prior t^(−tilt ν) is about flat in the amplitude.
            evidence = _normalized(likelihood.ravel()).reshape(likelihood.shape).sum(axis=1)
            within = _normalized(likelihood - _TILT * np.outer(_EXPONENTS, np.log(self._grid)))
            weights = evidence[:, None] * within
            gamma = math.exp(weights.sum(axis=0) @ np.log(self._grid))
        shares = np.einsum("et,etc->c", weights, self._signal_shares)
        kept, scaled = 1 / (1 + gamma / self._crossings), self.counts * gamma / self._crossings
        bias = scaled @ (shares - kept**2) / (scaled @ (kept * (1 - kept)))
        level = math.sqrt((weights * variances).sum())
        return Signal(np.array([self._crossings, shares]), gamma, level, max(float(bias), 0.0))

    def _window(self, gamma: float) -> Array:
        above = np.cumsum(self.counts * (self._crossings > gamma))
        enough = self._crossings[min(int(np.searchsorted(above, _ENOUGH)), len(above) - 1)]
        end = np.clip(6 * enough, _NARROWEST * gamma, _WIDEST * gamma)
        return (1 + self._crossings / end) ** -4

    def _likelihood(self, window: Array, noise: float | None) -> tuple[Array, Array]:
        """Its logarithm, and η², by exponent and t."""
        counts = window * self.counts
        determinants = np.einsum("etc,c->et", self._log_variances, counts)
        unexplained = np.einsum("etc,c->et", self._noise_shares, window * self._energies)
        if noise is not None:
            return -(determinants + unexplained / noise**2) / 2, np.full_like(unexplained, noise**2)
        total = counts.sum()
        return -(determinants + total * np.log(unexplained + 1e-300)) / 2, unexplained / total


def _normalized(logarithms: Array) -> Array:
    weights = np.exp(logarithms - logarithms.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def log_grid(unit: float, low: float, high: float) -> Array:
    """At least a decade, from `low` to `high`. It is tied to `unit`, so it moves with A's units."""
    first = math.ceil(math.log10(low / unit) * POINTS_PER_DECADE - 1e-6)
    last = max(math.ceil(math.log10(high / unit) * POINTS_PER_DECADE), first + POINTS_PER_DECADE)
    return unit * 10 ** (np.arange(first, last + 1) / POINTS_PER_DECADE)
