import numpy as np
import pytest

from stabreg.problems._images import parallel_beam, phantom


@pytest.mark.parametrize(("side", "angles"), [(8, 6), (9, 5)])
def test_rays_integrate_as_dense_sampling_along_them_does(side, angles, rng):
    image = rng.uniform(size=(side, side))
    sinogram = (parallel_beam(side, angles) @ image.ravel()).reshape(angles, -1)
    offsets = np.arange(sinogram.shape[1]) - (sinogram.shape[1] - 1) / 2
    step = 1e-3
    along = np.arange(-side, side, step) + step / 2
    padded = np.pad(image, 2 * side)
    for k, found in enumerate(sinogram):
        points = (along + 1j * offsets[:, None]) * np.exp(1j * np.pi * (k + 0.5) / angles)
        rows, columns = ((2.5 * side + x).astype(int) for x in (-points.imag, points.real))
        assert found == pytest.approx(step * padded[rows, columns].sum(axis=1), abs=5 * step)


def test_every_direction_sees_the_whole_phantom():
    image = phantom(64)
    assert (image.min(), image.max()) == (0, pytest.approx(1))
    sinogram = (parallel_beam(64, 12) @ image.ravel()).reshape(12, -1)
    assert sinogram.sum(axis=1) == pytest.approx(image.sum(), rel=0.01)
