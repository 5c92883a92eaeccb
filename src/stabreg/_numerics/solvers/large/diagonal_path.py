"""The path of a system in which AᴴA and LᴴL are diagonal, however many components it has."""

from typing import NamedTuple

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.large.bands import Bands
from stabreg._numerics.solvers.large.signal import Spectrum, log_grid, shares_at, spread_over_bins
from stabreg._numerics.solvers.protocol import Path

# Sums over bins this fine are right to about 1e-4.
_BINS_PER_DECADE = 32
# Below this share of the greatest, an eigenvalue of AᴴA is rounding error.
_LEAST_GAIN = 1e-28


class Diagonals(NamedTuple):
    """For each entry: the eigenvalues of AᴴA and LᴴL, its part of ‖b‖², and how many data it is."""

    gains: Array
    roughness: Array
    energies: Array
    counts: Array
    bands: Bands
    # The square of the part of g that no Lu can meet.
    unmet: float = 0.0


class DiagonalPath(Path):
    """Each residual is the share t / (t + crossing) of what remains at t = ∞.

    A reference is a table of the share to keep at each of Tikhonov's crossings.
    """

    def __init__(self, diagonals: Diagonals, family: Family, weight: float) -> None:
        gains, roughness, energies, counts, _, unmet = self._diagonals = diagonals
        is_seen = gains > _LEAST_GAIN * gains.max()
        self._unreachable, self._spare = energies[~is_seen].sum(), counts[~is_seen].sum()
        active = is_seen & (roughness > 0)
        self._is_seen, self._active = is_seen, active
        gains, roughness = gains[active], weight**2 * roughness[active]
        energies, counts = energies[active], counts[active]
        self._least_penalty = weight**2 * unmet
        self._gains, self._roughness, self._each_energy = gains, roughness, energies
        if family == "stabilized":
            crossings, left = gains / (gains**2 + roughness), roughness / (gains**2 + roughness)
            self._least_penalty += (energies * gains) @ left
            energies, counts = energies * left**2, counts * left
        else:
            crossings = (gains**2 if family == "limit" else gains) / roughness
        unit = crossings.max() if len(crossings) else 1.0
        self._places = np.log10(unit / crossings) * _BINS_PER_DECADE
        self._bins = int(self._places.max(initial=0)) + 2
        sums = spread_over_bins(self._places, self._bins, energies, counts, energies / gains)
        self._used = np.flatnonzero(sums[0] + sums[1])
        self._energies, self._counts, self._sizes = (each[self._used] for each in sums)
        self._crossings = unit * 10 ** (-self._used[:, None] / _BINS_PER_DECADE)
        # Spare rows reveal the noise, and a well-posed problem may need next to no penalty.
        low = self._crossings.min(initial=unit) / 100
        low = min(low, 1e-16 * unit) if self._spare > 0.5 else low
        self._grid = log_grid(unit, low, 100 * unit)

    @property
    def grid(self) -> Array:
        return self._grid

    @property
    def spectrum(self) -> Spectrum:
        """Of Tikhonov's family."""
        gains, roughness, energies, _, bands, _ = self._diagonals
        count, unseen = len(bands.widths), ~self._is_seen
        places = self._places + self._bins * bands.of_coefficient[self._active]
        (seen,) = spread_over_bins(places, self._bins * count, self._each_energy)
        spare = np.bincount(bands.of_coefficient[unseen], energies[unseen], count)
        return Spectrum(
            np.append(self._crossings, 0.0),
            np.vstack([seen.reshape(count, -1).T[self._used], spare]),
            np.append(self._counts, self._spare),
            bands,
            gains.max() / roughness.max(),
        )

    def residual_norm(self, t: Array) -> Array:
        return np.sqrt(self._energies @ self._dropped(t) ** 2 + self._unreachable)

    def penalty_norm(self, t: Array) -> Array:
        return np.sqrt(self._penalties @ self._kept(t) ** 2 + self._least_penalty)

    def penalty_slope(self, t: Array) -> Array:
        return -2 * self._penalties @ (self._kept(t) ** 2 * self._dropped(t))

    def residual_freedom(self, t: Array) -> Array:
        return self._counts @ self._dropped(t) + self._spare

    def change(self, t: Array) -> Array:
        return np.sqrt(self._sizes @ (self._kept(t) * self._dropped(t)) ** 2)

    def distance(self, t: Array, reference: Array) -> Array:
        means, scatter = self._binned(reference)
        return np.sqrt(self._sizes @ (self._kept(t) - means[:, None]) ** 2 + scatter)

    def _binned(self, reference: Array) -> tuple[Array, float]:
        """The mean share that the reference keeps in each bin, and what that mean misses."""
        shares = shares_at(reference, self._gains / self._roughness)
        weighted = shares * self._each_energy / self._gains
        sums = spread_over_bins(self._places, self._bins, weighted)[0][self._used]
        means = sums / np.where(self._sizes > 0, self._sizes, 1.0)
        return means, max(weighted @ shares - means @ sums, 0.0)

    @property
    def _penalties(self) -> Array:
        return self._energies / self._crossings[:, 0]

    def _kept(self, t: Array) -> Array:
        return 1 / (1 + t / self._crossings)

    def _dropped(self, t: Array) -> Array:
        return 1 / (1 + self._crossings / t)
