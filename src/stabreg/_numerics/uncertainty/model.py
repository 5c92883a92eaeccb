"""A Gaussian model of the data along the generalized singular vectors, and what b says of it.

The i-th component has the variance η² (dᵢ + (sᵢ² / (i^q t))^ν), where sᵢ² is its crossing and dᵢ
the power of the noise at its frequencies. A hypothesis is a colour of the noise, a shape (ν, q) of
the signal, and a t. The level η is integrated out. Components count as independent, which is exact
for white noise, and nearly so for the others as long as singular vectors are much like waves.
"""

import math
from typing import NamedTuple

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.uncertainty.colours import colours

# All constants were chosen by measurement; docs/parameter.md has the results on unseen problems.
# ν = 1 takes Lu to be white or to decay slowly. As a guide it undersmooths what people solve for,
# but without it a rough signal would be taken for correlated noise, and intervals be too narrow.
_EXPONENTS = np.array([1.0, 1.0, 1.0, 1.5, 2.0, 2.5, 3.0])
_DECAYS = np.array([0.0, 2.0, 4.0, 0.0, 0.0, 0.0, 0.0])
_INTERVAL_PRIOR = np.log([0.1, 1.0, 1.0, 1.0, 1.0, 0.5, 0.5])
_WHITE_PRIOR = 0.9
# In natural logarithms: the handicap of a rough guide, and the evidence that a signal must have.
_HANDICAP, _LEAST_EVIDENCE = 3.0, 2.0
_TILT = 0.55
# A given noise level counts as this many observations, or with the odds e⁻³ as next to none.
_TRUST = ((20.0, 0.0), (0.5, -3.0))
_TOO_LOUD = 3.0
_GROUPS_PER_DECADE, _STEPS_PER_DECADE, _DECADES_BELOW = 8, 3, 6
_NEGLIGIBLE = 1e-7


class Beliefs(NamedTuple):
    """The posterior of the noise-free data along each component."""

    kept: Array
    variances: Array
    # The variance of the noise in each band, and of Lu along each direction that A does not see.
    noise: Array
    unseen: float


class Model:
    """All that does not depend on b.

    `profiles` has a column for each component, with its energy in each band of frequency. `spare`
    counts the data in each band that no solution fits, and `unseen` the rows of L that A misses.
    """

    def __init__(
        self, crossings: Array, grid: Array, profiles: Array, spare: Array, rows: int, unseen: int
    ) -> None:
        # Components with nearly the same crossing are pooled, the strongest first.
        places = np.round(np.log10(crossings.max() / crossings) * _GROUPS_PER_DECADE)
        _, self._groups, counts = np.unique(places, return_inverse=True, return_counts=True)
        log_crossings = np.bincount(self._groups, np.log(crossings / grid[-1])) / counts
        ranks = np.cumsum(counts) - (counts - 1) / 2
        decades = math.log10(grid[-1] / grid[0]) + _DECADES_BELOW
        self._log_t = -np.arange(round(decades) * _STEPS_PER_DECADE + 1) * (
            math.log(10) / _STEPS_PER_DECADE
        )

        # Arrays are indexed by colour, shape, t and group.
        self._spectra = colours(rows, bool(spare.sum() > rows / 2)).spectra
        self._noise = np.array(
            [np.bincount(self._groups, each) / counts for each in self._spectra @ profiles]
        )
        log_ratios = (log_crossings - np.outer(_DECAYS, np.log(ranks)))[:, None]
        log_ratios = _EXPONENTS[:, None, None] * (log_ratios - self._log_t[:, None])
        self._signal = np.exp(log_ratios.clip(-300, 300))
        variances = self._noise[:, None, None] + self._signal
        self._precisions = 1 / variances
        self._observations = len(crossings) + spare.sum()
        priors = np.full(len(self._spectra), (1 - _WHITE_PRIOR) / max(len(self._spectra) - 1, 1))
        priors[0] = _WHITE_PRIOR
        constants = np.log(priors) - np.log(self._spectra) @ spare / 2
        self._constants = constants[:, None, None] - np.log(variances) @ counts / 2

        # A rough shape guides only where it takes most of the data for signal.
        fits_most = (self._signal * self._precisions) @ counts > self._observations / 2
        self._handicaps = np.where(_EXPONENTS[:, None] > 1, 0, np.where(fits_most, _HANDICAP, 1e6))
        beyond = 1 + np.arange(1, max(unseen, 1) + 1) / len(crossings)
        fading = np.array([np.mean(beyond**-decay) for decay in _DECAYS])
        self._unseen = fading[:, None] * self._signal[..., -1] / crossings.min()

    def guide(self, energies: Array, spare: Array, noise: float | None) -> Array:
        """The share of each component that the reference of `auto` keeps.

        The energies are those of b in each component, and of its spare part in each band.
        """
        likelihoods, _ = self._weigh(energies, spare, noise)
        if likelihoods.max() - likelihoods[..., 0].max() < _LEAST_EVIDENCE:
            return np.zeros(len(energies))
        guiding = likelihoods - self._handicaps
        # Each shape counts by its evidence. Within it the prior t^(−tilt ν) is about flat in the
        # amplitude, which keeps a component that barely shows from being smoothed away.
        weights = (
            _normalized(likelihoods).sum(axis=(1, 2), keepdims=True)
            * _normalized(guiding, (1, 2)).sum(axis=2, keepdims=True)
            * _normalized(guiding - _TILT * np.outer(_EXPONENTS, self._log_t), 2)
        )
        likely, weights = _likely(weights)
        return (weights @ self._kept(likely))[self._groups]

    def beliefs(self, energies: Array, spare: Array, noise: float | None) -> Beliefs:
        likelihoods, levels = self._weigh(energies, spare, noise)
        likely, weights = _likely(_normalized(likelihoods + _INTERVAL_PRIOR[:, None]))
        kept = self._kept(likely)
        mean, scaled = weights @ kept, weights * levels[likely]
        within, between = scaled @ (kept * self._noise[likely[0]]), weights @ (kept - mean) ** 2
        return Beliefs(
            mean[self._groups],
            within[self._groups] + between[self._groups] * energies,
            scaled @ self._spectra[likely[0]],
            float(scaled @ self._unseen[likely[1:]]),
        )

    def _kept(self, hypotheses: tuple[Array, ...]) -> Array:
        """Not one less the noise's share: its rounding error would be divided by a tiny s."""
        return self._signal[hypotheses[1:]] * self._precisions[hypotheses]

    def _weigh(self, energies: Array, spare: Array, noise: float | None) -> tuple[Array, Array]:
        """For each hypothesis: the logarithm of its probability, and its estimate of η²."""
        count, pooled = self._observations, np.bincount(self._groups, energies)
        squares = (self._precisions.reshape(-1, len(pooled)) @ pooled).reshape(
            self._constants.shape
        )
        squares += ((1 / self._spectra) @ spare)[:, None, None] + 1e-300
        if noise is None:
            return self._constants - count / 2 * np.log(squares), squares / count
        # η² has an inverse gamma prior, which is sharp or vague.
        squares /= noise**2
        sharp, vague = (
            odds
            + trust / 2 * math.log(trust)
            + math.lgamma((trust + count) / 2)
            - math.lgamma(trust / 2)
            - (trust + count) / 2 * np.log(trust + squares)
            for trust, odds in _TRUST
        )
        either = np.logaddexp(sharp, vague)
        trust = _TRUST[1][0] + (_TRUST[0][0] - _TRUST[1][0]) * np.exp(sharp - either)
        # Only data that no solution fits may overrule the caller by much.
        is_too_loud = squares > _TOO_LOUD**2 * squares.min(axis=(1, 2), keepdims=True).clip(count)
        either = either - 1e6 * is_too_loud
        return self._constants + either, noise**2 * (trust + squares) / (trust + count)


def _likely(weights: Array) -> tuple[tuple[Array, ...], Array]:
    """The hypotheses that count, and their weights."""
    likely = np.nonzero(weights > _NEGLIGIBLE)
    return likely, weights[likely] / weights[likely].sum()


def _normalized(logarithms: Array, axes: int | tuple[int, ...] | None = None) -> Array:
    # The floor spares the exponential its slow path through subnormal numbers.
    weights = np.exp(np.maximum(logarithms - logarithms.max(axis=axes, keepdims=True), -100))
    return weights / weights.sum(axis=axes, keepdims=True)
