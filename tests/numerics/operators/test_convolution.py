"""Convolutions against scipy.ndimage and against padding by NumPy."""

import pickle

import numpy as np
import pytest
from scipy import ndimage

import stabreg

MODES = {"reflect": "reflect", "periodic": "wrap", "zero": "constant"}


@pytest.mark.parametrize("boundary", MODES)
@pytest.mark.parametrize("phase", [1, 1 + 2j])
@pytest.mark.parametrize(
    ("shape", "span"),
    [((11,), (3,)), ((11,), (4,)), ((7, 9), (2, 5)), ((1, 6), (1, 3)), ((4, 5, 6), (3, 2, 3))],
)
def test_products_and_entries_match_ndimage(shape, span, phase, boundary):
    rng = np.random.default_rng(0)
    kernel = rng.normal(size=span) + phase * rng.normal(size=span)
    A = stabreg.convolution(kernel, shape, boundary=boundary)
    units = np.eye(A.shape[1]).reshape(-1, *shape)
    expected = np.column_stack(
        [ndimage.convolve(unit, kernel, mode=MODES[boundary]).ravel() for unit in units]
    )
    columns = rng.normal(size=(A.shape[1], 2)) + 1j * rng.normal(size=(A.shape[1], 2))
    np.testing.assert_allclose(A.toarray(), expected, atol=1e-13)
    np.testing.assert_allclose(A @ columns, expected @ columns, atol=1e-12)
    np.testing.assert_allclose(A.H @ columns, expected.conj().T @ columns, atol=1e-12)
    np.testing.assert_allclose(A.T @ columns[:, 0], expected.T @ columns[:, 0], atol=1e-12)


@pytest.mark.parametrize(
    ("boundary", "mode"), [("reflect", "symmetric"), ("periodic", "wrap"), ("zero", "constant")]
)
def test_a_kernel_may_be_longer_than_the_signal(boundary, mode):
    kernel, u = np.arange(1, 16), np.array([3, 1, 4], np.float32)
    A = pickle.loads(pickle.dumps(stabreg.convolution(kernel, 3, boundary=boundary)))
    np.testing.assert_allclose(A @ u, np.convolve(np.pad(u, 7, mode), kernel, "valid"), rtol=1e-13)


@pytest.mark.parametrize(
    ("kernel", "shape", "boundary", "cause"),
    [
        ([1, 2], (4, 4), "zero", "kernel has 1 axes but shape has 2"),
        (np.ones((1, 1, 1, 1)), (2, 2, 2, 2), "zero", "one to three axes"),
        ([0, 0], 4, "zero", "kernel is zero"),
        ([1, np.nan], 4, "zero", r"kernel\[1\] is nan"),
        ([1], 0, "zero", "side of shape"),
        ([1], 4.5, "zero", "side of shape"),
        ([1], 4, "wrap", "'reflect' or 'periodic' or 'zero'"),
    ],
)
def test_bad_input_is_named(kernel, shape, boundary, cause):
    with pytest.raises(ValueError, match=cause):
        stabreg.convolution(kernel, shape, boundary=boundary)
