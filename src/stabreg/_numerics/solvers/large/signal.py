"""How much of each component of a large problem's data is signal.

As on the SVD route, a component with the crossing c has the variance η² (1 + (c/t)^ν). But with
thousands of them no power law holds throughout, and the strong ones would decide the fit. So those
far above t count for less, and a Krylov basis need not resolve them either. Before that, the data
are whitened with the likeliest colour of noise.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stabreg._numerics.arrays import Array
from stabreg._numerics.solvers.large.bands import Bands

POINTS_PER_DECADE = 8
_EXPONENTS = np.array([1.0, 1.25, 1.5, 2.0, 2.5, 3.0])
_PILOT = 2
# Only for judging colours. Without them, a very smooth signal would pass for correlated noise.
_STEEP = np.array([6.0, 15.0, 50.0])
_TILT = 0.55
# The window ends this far above t: at the first number if it then holds enough components.
_NARROWEST, _WIDEST, _ENOUGH = 30, 3000, 100
_PASSES = 3
_DECADES_BELOW = 6
# A is blind to what crosses below this share of the balance.
_BLIND = 0.01
# What a colour must gain over white in log likelihood, outright and for each datum.
_HANDICAP, _HANDICAP_EACH = 6.0, 0.03
# A colour is ruled out if it needs this many times a given noise.
_TOO_LOUD = 1.5
# Only data to which A is blind may overrule a given noise by more than this factor.
_OVERRULED = 3.0


class Spectrum(NamedTuple):
    """Each entry holds some of ‖b‖² and some of the m data. A crossing of 0 cannot be fitted."""

    crossings: Array
    # A column for each band, or just one if the noise is taken to be white.
    energies: Array
    counts: Array
    bands: Bands | None
    # The t at which the fit and the penalty weigh the same.
    unit: float


class Signal(NamedTuple):
    # Two rows: rising crossings, and the posterior mean of the signal's share at each.
    table: Array
    # The crossing at which signal and noise are equal, and the noise's standard deviation there.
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
    model = _Model(spectrum, grid, noise)
    free = model.fit(None)
    if noise is None:
        return free
    is_plain = 2 * (model.counts @ free.table[1]) < model.counts.sum()
    told = model.fit(noise)
    is_credible = model.blind_share > 0.1 or free.noise < _OVERRULED * told.noise
    return free if is_plain and is_credible and free.noise > told.noise else told


class _Model:
    def __init__(self, spectrum: Spectrum, grid: Array, noise: float | None) -> None:
        below = _DECADES_BELOW * POINTS_PER_DECADE
        size = below + len(grid) + 5 * POINTS_PER_DECADE
        self._grid = grid
        self._crossings = grid[0] * 10 ** ((np.arange(size) - below) / POINTS_PER_DECADE)
        with np.errstate(divide="ignore"):
            places = np.log10(spectrum.crossings / self._crossings[0]) * POINTS_PER_DECADE
        self._raw, self.counts = spread_over_bins(
            places, size, spectrum.energies.sum(axis=1), spectrum.counts
        )
        # By exponent and c/t, which is all that matters.
        steps = np.arange(1 - len(grid), size) - below
        self._steps = steps * math.log(10) / POINTS_PER_DECADE
        log_ratios = np.outer(_EXPONENTS, self._steps)
        self._log_variances = np.logaddexp(0, log_ratios)
        self._noise_shares = np.exp(-self._log_variances)
        self._signal_shares = np.exp(log_ratios - self._log_variances)
        self._energies = self._raw
        is_blind = spectrum.crossings < _BLIND * spectrum.unit
        self.blind_share = float(spectrum.counts @ is_blind / self.counts.sum())
        if (bands := spectrum.bands) is not None:
            spectra = bands.spectra(with_floors=self.blind_share > 0.5)
            whitened = np.array(spread_over_bins(places, size, *1 / spectra @ spectrum.energies.T))
            self._whiten(whitened, np.log(spectra) @ bands.widths, noise)

    def _whiten(self, whitened: Array, log_determinants: Array, noise: float | None) -> None:
        """`whitened` has the energies under each colour."""
        filled, bins = np.flatnonzero(self._raw > 0), np.arange(len(self.counts))

        def gains(window: Array) -> Array:
            """Of each colour over white, for each datum within the window."""
            ratios = np.log(self._raw[filled] / whitened[:, filled].clip(1e-300))
            removed = [np.interp(bins, filled, x) @ ((1 - window) * self.counts) for x in ratios]
            return self._gains(whitened, log_determinants - removed, window, noise)

        if len(filled) == 0 or (overall := gains(1 + 0 * bins)).max() <= _HANDICAP_EACH:
            return
        # A colour may have won by mending the power law of the strong components. Leave them out.
        self._energies = whitened[overall.argmax()]
        scores = gains(self._window(self.fit(None).gamma))
        self._energies = whitened[scores.argmax() if scores.max() > _HANDICAP_EACH else 0]

    def _gains(
        self, whitened: Array, log_determinants: Array, window: Array, noise: float | None
    ) -> Array:
        counts = window * self.counts
        log_variances = np.logaddexp(0, np.outer([*_EXPONENTS[::2], *_STEEP], self._steps))
        total, determinants = counts.sum(), _by_t(log_variances, counts).ravel()
        noise_shares = np.exp(-log_variances.clip(max=200))
        shares = sliding_window_view(noise_shares, len(counts), axis=1)[:, ::-1]
        variances = (window * whitened) @ shares.reshape(-1, len(counts)).T / total + 1e-300
        likelihoods = -(log_determinants[:, None] + determinants + total * np.log(variances)) / 2
        best = np.arange(len(whitened)), likelihoods.argmax(axis=1)
        is_allowed = noise is None or variances[best] < (_TOO_LOUD * noise) ** 2
        gains = likelihoods[best] - likelihoods[0].max() - _HANDICAP
        return np.where(is_allowed, gains / total, -np.inf)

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
        shares = sum(map(np.correlate, self._signal_shares, weights[:, ::-1]), np.zeros(1))
        kept, scaled = 1 / (1 + gamma / self._crossings), self.counts * gamma / self._crossings
        bias = scaled @ (shares - kept**2) / (scaled @ (kept * (1 - kept)))
        near = (kept * (1 - kept)) ** 4
        power = near @ self._raw / (near @ self._energies) if near @ self._energies else 1.0
        level = math.sqrt(power * (weights * variances).sum())
        return Signal(np.array([self._crossings, shares]), gamma, level, max(float(bias), 0.0))

    def _window(self, gamma: float) -> Array:
        above = np.cumsum(self.counts * (self._crossings > gamma))
        enough = self._crossings[min(int(np.searchsorted(above, _ENOUGH)), len(above) - 1)]
        end = np.clip(6 * enough, _NARROWEST * gamma, _WIDEST * gamma)
        return (1 + self._crossings / end) ** -4

    def _likelihood(self, window: Array, noise: float | None) -> tuple[Array, Array]:
        """Its logarithm, and η², by exponent and t."""
        counts = window * self.counts
        determinants = _by_t(self._log_variances, counts)
        unexplained = _by_t(self._noise_shares, window * self._energies)
        if noise is not None:
            return -(determinants + unexplained / noise**2) / 2, np.full_like(unexplained, noise**2)
        total = counts.sum()
        return -(determinants + total * np.log(unexplained + 1e-300)) / 2, unexplained / total


def _by_t(table: Array, weights: Array) -> Array:
    """For each exponent and t, the sum over the crossings of a function of c/t."""
    return np.array([np.correlate(row, weights)[::-1] for row in table])


def _normalized(logarithms: Array) -> Array:
    weights = np.exp(logarithms - logarithms.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def log_grid(unit: float, low: float, high: float) -> Array:
    """At least a decade, from `low` to `high`. It is tied to `unit`, so it moves with A's units."""
    first = math.ceil(math.log10(low / unit) * POINTS_PER_DECADE - 1e-6)
    last = max(math.ceil(math.log10(high / unit) * POINTS_PER_DECADE), first + POINTS_PER_DECADE)
    return unit * 10 ** (np.arange(first, last + 1) / POINTS_PER_DECADE)
