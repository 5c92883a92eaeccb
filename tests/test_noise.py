import numpy as np
import pytest
from scipy.signal import lfilter

from stabreg import noise


def test_white_noise_has_the_deviation_asked_for_and_follows_the_seed():
    b = np.ones(40_000)
    noisy = noise.white(b, 0.01, rng=3)
    assert np.std(noisy - 1) == pytest.approx(0.01, rel=0.02)
    assert np.array_equal(noisy, noise.white(b, 0.01, rng=3))
    assert (b == 1).all()


def test_filtered_noise_is_autoregressive_and_the_same_in_every_column(rng):
    A, b = rng.normal(size=(30, 4)), rng.normal(size=30)
    expected = lfilter([1], [1, -0.3], 0.1 * np.random.default_rng(5).standard_normal(30))
    noisy_A, noisy_b = noise.filtered(A, b, 0.1, 0.3, rng=5)
    assert noisy_b - b == pytest.approx(expected)
    assert noisy_A - A == pytest.approx(np.tile(expected, (4, 1)).T)


def test_smoothing_adds_unperturbed_neighbours_inside_the_boundary():
    A, b = np.arange(12.0).reshape(4, 3) ** 2, np.array([1.0, 2, 4, 8])
    smoothed_A, smoothed_b = noise.smoothing(A, b, 0.5)
    change = np.zeros((4, 3))
    change[1, 1], change[2, 1] = 0.5 * (1 + 49 + 9 + 25), 0.5 * (16 + 100 + 36 + 64)
    assert np.array_equal(smoothed_A - A, change)
    assert smoothed_b.tolist() == [1, 4.5, 9, 8]


def test_impossible_levels_are_named():
    with pytest.raises(ValueError, match="eta must be finite and at least 0"):
        noise.white([1.0], -1)
    with pytest.raises(ValueError, match="a must be finite and from 0 to 1"):
        noise.filtered(np.eye(2), [1.0, 2.0], a=2)


def test_given_the_truth_filtered_data_follow_the_perturbed_matrix(rng):
    A, truth = rng.normal(size=(5, 3)), np.array([1.0, 2, 3])
    printed_A, printed_b = noise.filtered(A, A @ truth, rng=0)
    same_A, b = noise.filtered(A, A @ truth, rng=0, u_true=truth)
    assert np.array_equal(same_A, printed_A)
    assert b - A @ truth == pytest.approx((1 + 6) * (printed_b - A @ truth))
    with pytest.raises(ValueError, match="u_true must have the shape"):
        noise.filtered(A, A @ truth, u_true=[1, 2])
