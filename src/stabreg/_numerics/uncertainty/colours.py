"""The spectra that noise may have along the rows of b, on a few bands of frequency."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from stabreg._numerics.arrays import Array

# The power at the frequency ω is 1 / (1 + (2 ℓ sin(ω/2))^(2p)) + floor. With p = 1 the noise is
# autoregressive, with the correlation 0.5 at ℓ = 1.4 and 0.9 at ℓ = 9.5. Linear interpolation gives
# p = 2, and cubic p = 4.
_LENGTHS = {
    (1, 0.0): (0.0, 0.5, 0.9, 1.5, 2.5, 4.0, 6.5, 10.0, 16.0),
    (2, 0.0): (0.6, 0.9, 1.3, 1.8, 2.5, 3.5, 5.0, 7.0),
    (4, 0.0): (0.7, 1.0, 1.4, 2.0),
    (4, 1e-3): (0.7, 1.0, 1.4, 2.0),
    (1, 0.05): (3.0, 6.0, 12.0),
}
# What is correlated over more than this share of the rows cannot be told from a signal.
_LONGEST = 1 / 6
# In radians per row. Every spectrum above is flat below the first.
_BAND_EDGES = np.geomspace(0.02, np.pi, 28)


class Colours(NamedTuple):
    # The first frequency of each band, and how many it has.
    starts: Array
    widths: Array
    # A row for each colour, white first: its power in each band, at a variance of 1.
    spectra: Array


@lru_cache(maxsize=16)
def colours(rows: int, with_floors: bool = False) -> Colours:
    """A colour with a floor looks just like a signal in white noise, unless rows are to spare."""
    edges = np.unique(np.append(0, np.round(_BAND_EDGES / np.pi * rows))).astype(int)
    widths, middles = np.diff(edges), (edges[1:] + edges[:-1] - 1) * (np.pi / 2 / rows)
    spectra = np.array(
        [
            1 / (1 + (2 * length * np.sin(middles / 2)) ** (2 * power)) + floor
            for (power, floor), lengths in _LENGTHS.items()
            for length in lengths
            if length * min(power, 2) <= _LONGEST * rows and (with_floors or not floor)
        ]
    )
    return Colours(edges[:-1], widths, spectra * (rows / (spectra @ widths))[:, None])


def powers(columns: Array) -> Array:
    """The energy at each frequency. Cosines, unlike Fourier's waves, see no jump at the ends."""
    from scipy.fft import dct  # Slow to import.

    return np.abs(dct(columns, axis=0, norm="ortho")) ** 2


def band_energies(columns: Array) -> Array:
    return np.add.reduceat(powers(columns), colours(len(columns)).starts, axis=0)
