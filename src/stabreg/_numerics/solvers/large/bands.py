"""Bands of frequency for the data of a large problem, by which correlated noise shows."""

from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.uncertainty.colours import colours


class Bands:
    """In an image they are rings, so the noise is taken to be alike in all directions."""

    def __init__(
        self, frequencies: Sequence[Array], side: int, counts: Array | None = None
    ) -> None:
        """`frequencies` run along each axis, in radians. A coefficient stands for `counts` data."""
        self._side, starts = side, colours(side).starts
        squares = reduce(np.add.outer, [(each * (side / np.pi)) ** 2 for each in frequencies])
        self.of_coefficient = np.searchsorted((starts[1:] - 0.5) ** 2, squares.ravel())
        self.widths = np.bincount(self.of_coefficient, counts, len(starts))

    def spectra(self, with_floors: bool) -> Array:
        """A row for each colour, white first, at a variance of 1."""
        spectra = colours(self._side, with_floors).spectra
        return spectra * (self.widths.sum() / (spectra @ self.widths))[:, None]


class Cosines:
    """The cosine basis of data of this shape, in which smoothing and blurring are near diagonal."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape = shape

    @cached_property
    def bands(self) -> Bands:
        return Bands([np.pi * np.arange(n) / n for n in self._shape], max(self._shape))

    @cached_property
    def probe(self) -> Array:
        """Random signs. In this basis they estimate a trace with little variance."""
        from scipy import fft  # Slow to import, and most problems never need it.

        signs = np.random.default_rng(0).choice([-1.0, 1.0], self._shape)
        return fft.idctn(signs, norm="ortho").ravel()

    def profile(self, data: Array) -> Array:
        """The share of its energy in each band."""
        from scipy import fft

        powers = np.abs(fft.dctn(data.reshape(self._shape), norm="ortho").ravel()) ** 2
        energies = np.bincount(self.bands.of_coefficient, powers, len(self.bands.widths))
        return energies / (energies.sum() or 1.0)
