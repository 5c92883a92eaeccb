"""Bands of frequency for the data of a large problem, by which correlated noise shows."""

import math
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.uncertainty.colours import colours

# The lowest bands are merged, to keep the boxes few.
_MOST_PER_AXIS = 14


class Bands:
    """In an image they are boxes, and the noise is taken to have one colour along every axis."""

    def __init__(
        self, frequencies: Sequence[Array], side: int, counts: Array | None = None
    ) -> None:
        """`frequencies` run along each axis, in radians. A coefficient stands for `counts` data."""
        self._side, self._axes, starts = side, len(frequencies), colours(side).starts
        self._merged = 0 if self._axes == 1 else max(len(starts) - _MOST_PER_AXIS, 0)
        edges = (starts[self._merged + 1 :] - 0.5) * np.pi / side
        places = np.ix_(*(np.searchsorted(edges, np.abs(each)) for each in frequencies))
        boxes = (len(edges) + 1,) * self._axes
        self.of_coefficient = np.ravel_multi_index(places, boxes).ravel()
        self.widths = np.bincount(self.of_coefficient, counts, math.prod(boxes))

    def spectra(self, with_floors: bool) -> Array:
        """A row for each colour, white first, at a variance of 1."""
        lines = colours(self._side, with_floors).spectra[:, self._merged :]
        spectra = np.array([reduce(np.multiply.outer, [x] * self._axes).ravel() for x in lines])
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
