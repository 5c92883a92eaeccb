"""`auto` under the noise, the truths and the options that measurements come with."""

import numpy as np
import pytest
from scipy import signal

import stabreg
from oracles import ANY_GAMMA, METHODS, brute_force, relative_error
from stabreg.problems._images import phantom

X = (np.arange(160) + 0.5) / 160
BLUR = np.exp(-(((X[:, None] - X) / 0.04) ** 2)) / 11.3
PEAKS = np.exp(-(((X - 0.3) / 0.08) ** 2)) + 0.6 * np.exp(-(((X - 0.7) / 0.06) ** 2))
L = stabreg.difference(160, 2)
NOISES = {
    "white": lambda rng: rng.normal(size=160),
    "autoregressive": lambda rng: signal.lfilter([0.44], [1, -0.9], rng.normal(size=260))[100:],
    "resampled": lambda rng: np.interp(X, np.linspace(0, 1, 40), rng.normal(size=40)),
}


def over_the_best(u, b, truth):
    tried = (brute_force(BLUR, b, 10.0**k, L.toarray(), method="tikhonov") for k in range(-2, 13))
    return relative_error(u, truth) / min(relative_error(each, truth) for each in tried)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("noise", NOISES)
def test_correlated_noise_is_not_fitted(noise, method, rng):
    draws = [BLUR @ PEAKS + 0.01 * NOISES[noise](rng) for _ in range(9)]
    found = stabreg.solve(BLUR, np.column_stack(draws), L=L, method=method)
    ratios = [over_the_best(u, b, PEAKS) for u, b in zip(found.u.T, draws, strict=True)]
    assert np.median(ratios) < 2
    assert max(ratios) < 10


@pytest.mark.parametrize("method", METHODS)
def test_a_truth_in_the_null_space_is_found_without_a_warning(method, rng):
    b = BLUR @ (1 + X) + 0.01 * rng.normal(size=160)
    assert over_the_best(stabreg.solve(BLUR, b, L=L, method=method).u, b, 1 + X) < 2


def test_a_random_walk_is_not_taken_for_noise(rng):
    truth = rng.normal(size=160).cumsum()
    b = stabreg.noise.white(truth, 0.05, rng=rng)
    told = stabreg.solve(np.eye(160), b, L=L, noise=0.05)
    assert np.std(told.u - truth) < 0.15
    assert np.std(stabreg.solve(np.eye(160), b, L=L).u - truth) < 0.05 * np.std(truth)


@pytest.mark.parametrize("rule", ["auto", "gcv", "discrepancy"])
def test_shared_columns_are_one_block_diagonal_system(rule, rng):
    A, b = BLUR[::4, ::4], (BLUR[::4, ::4] @ PEAKS[::4])[:, None] + 0.01 * rng.normal(size=(40, 3))
    options = {"method": "tikhonov", "noise": 0.01}
    found = stabreg.solve(A, b, rule, shared=True, **options)
    whole = stabreg.solve(np.kron(np.eye(3), A), b.T.ravel(), rule, **options)
    assert len(set(found.gamma)) == 1
    assert found.gamma[0] == pytest.approx(whole.gamma, rel=0.5 if rule == "auto" else 1e-3)


@ANY_GAMMA
def test_a_nonnegative_decay_has_one_smooth_peak(rng):
    t, T = np.geomspace(0.01, 100, 100), np.geomspace(1e-3, 1e3, 80)
    A, truth = np.exp(-t[:, None] / T), np.exp(-(np.log(T / 2) ** 2))
    factorization = stabreg.factorize(A, stabreg.difference(80, 2, ends="zero"))
    for _ in range(5):
        b = A @ truth + 0.01 * NOISES["autoregressive"](rng)[:100]
        found = factorization.solve(b, nonnegative=True)
        assert len(signal.find_peaks(found.u, 0.1 * found.u.max())[0]) == 1
        assert relative_error(found.u, truth) < 0.25
        again = factorization.solve(b, found.gamma, weight=found.weight, nonnegative=True)
        assert relative_error(again.u, found.u) < 1e-8


def test_bounds_improve_a_large_image():
    truth, bell = phantom(80), np.exp(-(np.arange(-5, 6) ** 2) / 6) / 4.3
    A = stabreg.convolution(np.outer(bell, bell), truth.shape)
    b = stabreg.noise.white(A @ truth.ravel(), 0.005, rng=0).reshape(truth.shape)
    free, bounded = stabreg.solve(A, b), stabreg.solve(A, b, bounds=(0, 1))
    assert relative_error(bounded.u, truth) < 0.9 * relative_error(free.u, truth)


@ANY_GAMMA
@pytest.mark.parametrize("method", METHODS)
def test_each_column_may_have_its_own_parameters(method, rng):
    b = (BLUR @ PEAKS)[:, None] + [0.001, 0.03] * rng.normal(size=(160, 2))
    chosen = stabreg.solve(BLUR, b, L=L, method=method)
    again = stabreg.solve(BLUR, b, chosen.gamma, L=L, method=method, weight=chosen.weight)
    assert relative_error(again.u, chosen.u) < 1e-9
    gammas, weights = np.array([0.5, 20]), np.array([3, 0.2])
    given = stabreg.solve(BLUR, b, gammas, L=L, method=method, weight=weights)
    for u, data, gamma, weight in zip(given.u.T, b.T, gammas, weights, strict=True):
        expected = brute_force(BLUR, data, gamma, weight * L.toarray(), method=method)
        assert relative_error(u, expected) < 1e-8
    with pytest.raises(ValueError, match="one for each of the 2 columns"):
        stabreg.solve(BLUR, b, np.ones(3))


def test_rows_that_repeat_one_another_do_not_hide_the_noise(rng):
    transform, noisy = np.fft.fft(np.eye(160)), stabreg.noise.white(PEAKS, 0.05, rng=rng)
    factorization, b = stabreg.factorize(transform, L), transform @ noisy
    told = factorization.solve(b, real=True, noise=0.05 * np.sqrt(160))
    lower, upper = factorization.interval(b, told)
    assert relative_error(told.u, PEAKS) < 0.5 * relative_error(noisy, PEAKS)
    assert np.mean((lower < PEAKS) & (upper > PEAKS)) > 0.8
    with pytest.warns(stabreg.RegularizationWarning):
        assert "if rows repeat" in factorization.solve(b, real=True).warnings[-1]


def test_data_of_zeros_are_no_cause_for_doubt():
    assert not stabreg.solve(BLUR, np.zeros(160), L=L).u.any()
