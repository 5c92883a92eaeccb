"""A test image and a parallel-beam scanner, for the audit and the benchmark."""

import math

import numpy as np
from scipy import sparse

from stabreg._numerics.arrays import Array

# What each ellipse adds, its centre, its half axes and its tilt, on the square [−1, 1]².
_ELLIPSES = (
    (0.9, 0.0, 0.0, 0.88, 0.74, 0.0),
    (-0.5, 0.0, 0.0, 0.78, 0.64, 0.0),
    (-0.3, -0.36, 0.08, 0.2, 0.38, 0.3),
    (0.35, 0.3, 0.22, 0.3, 0.18, -0.5),
    (0.6, 0.42, -0.26, 0.11, 0.11, 0.0),
    (0.45, 0.12, -0.38, 0.075, 0.075, 0.0),
    (0.45, -0.1, -0.44, 0.05, 0.05, 0.0),
)


def phantom(side: int) -> Array:
    """A piecewise constant image of side × side pixels, with values from 0 to 1."""
    x = (2 * np.arange(side) + 1 - side) / side
    points = x - 1j * x[:, None]
    image = np.zeros((side, side))
    for value, x0, y0, width, height, tilt in _ELLIPSES:
        turned = (points - complex(x0, y0)) * np.exp(-1j * tilt)
        image += value * (np.hypot(turned.real / width, turned.imag / height) < 1)
    return image


def parallel_beam(side: int, angles: int = 180) -> sparse.csr_array:
    """The length of each ray within each pixel of a flattened side × side image, in pixels.

    The directions are (k + ½) π / `angles`. Each has rays one pixel apart that span the image's
    diagonal, so the product with an image reshapes to a sinogram of `angles` rows.
    """
    rays = side + 2 * math.ceil(side * (math.sqrt(2) - 1) / 2)
    offsets = np.arange(rays)[:, None] - (rays - 1) / 2
    edges = np.arange(side + 1) - side / 2
    blocks = []
    for angle in (np.arange(angles) + 0.5) * np.pi / angles:
        cos, sin = math.cos(angle), math.sin(angle)
        # A ray passes through (x0, y0) along (cos, sin). It changes pixel where it meets an edge.
        x0, y0 = -offsets * sin, offsets * cos
        crossings = np.sort(np.hstack([(edges - x0) / cos, (edges - y0) / sin]), axis=1)
        lengths, middles = np.diff(crossings), (crossings[:, 1:] + crossings[:, :-1]) / 2
        across, down = side / 2 + x0 + middles * cos, side / 2 - y0 - middles * sin
        inside = (np.minimum(across, down) > 0) & (np.maximum(across, down) < side)
        pixels = down[inside].astype(np.int32) * side + across[inside].astype(np.int32)
        places = (np.nonzero(inside)[0].astype(np.int32), pixels)
        blocks.append(sparse.csr_array((lengths[inside], places), shape=(rays, side**2)))
    return sparse.vstack(blocks, format="csr")
