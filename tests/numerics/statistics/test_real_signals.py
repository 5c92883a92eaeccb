"""Lines, spikes and offsets survive `auto`, on every route and with bounds."""

import numpy as np
import pytest
from scipy import ndimage, signal, sparse
from scipy.sparse.linalg import aslinearoperator

import stabreg
from oracles import ANY_GAMMA, brute_force, relative_error
from stabreg._numerics.solvers import routes

X = np.arange(400)
LINES = 0.3 + sum(a / (1 + (X - c) ** 2 / 4) for a, c in [(2, 60), (0.7, 150), (1.2, 310)])
SPIKES = 0.01 + (X % 53 == 20) * (1 + np.sin(X)) ** 2
BELL = np.exp(-(np.arange(-4, 5) ** 2) / 2) / 2.5066
ROUTES = [routes._svd, routes._transform, routes._banded, routes._krylov]


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    monkeypatch.setattr(routes, "ROUTES", (request.param,))
    monkeypatch.setattr(routes, "_svd_on_demand", lambda system: None)


def best_error(A, b, L, truth):
    tried = (brute_force(A, b, 10.0**k, L, method="tikhonov") for k in range(-7, 2))
    return min(relative_error(u, truth) for u in tried)


@pytest.mark.parametrize(
    ("kernel", "truth", "order", "noise"),
    [([1.0], LINES, 1, 0.004), (BELL, SPIKES, 1, 0.002), (BELL, 1 + LINES, 0, 0.1)],
    ids=["lines", "spikes", "an offset"],
)
def test_detail_is_not_taken_for_noise(route, kernel, truth, order, noise):
    A, L = stabreg.convolution(kernel, 400), stabreg.difference(400, order)
    b = stabreg.noise.white(A @ truth, noise, rng=0)
    found = stabreg.solve(A, b, L=L)
    best = best_error(A.toarray(), b, L.toarray(), truth)
    assert relative_error(found.u, truth) < 1.5 * best


def test_the_interval_holds_a_rough_signal_under_faint_noise(route, rng):
    A = stabreg.convolution(BELL, 400)
    truth = 0.5 + 0.3 * ndimage.gaussian_filter1d(rng.normal(size=400), 0.7)
    b = stabreg.noise.white(A @ truth, 5e-4, rng=rng)
    factorization = stabreg.factorize(A, stabreg.difference(400, 1))
    lower, upper = factorization.interval(b, factorization.solve(b))
    assert np.mean((lower < truth) & (truth < upper)) > 0.9


def test_a_star_field_keeps_its_stars(rng):
    truth = 0.01 + (rng.random((64, 64)) < 0.005) * (0.2 + rng.random((64, 64)))
    A = stabreg.convolution(np.outer(BELL**2, BELL**2), truth.shape)
    b = stabreg.noise.white(A @ truth.ravel(), 1e-5, rng=rng).reshape(truth.shape)
    assert relative_error(stabreg.solve(A, b, L=stabreg.difference(truth.shape, 1)).u, truth) < 0.1


@pytest.mark.parametrize("n", [200, 400])
def test_a_given_noise_is_believed(n):
    truth = 1 + np.exp(-((X[:n] % 50 - 20) ** 2) / 4)
    b, L = stabreg.noise.white(truth, 0.05, rng=0), stabreg.difference(n, 2)
    found = stabreg.solve(sparse.eye_array(n), b, L=L, noise=0.05)
    assert found.u.max() > 1.9
    assert found.reduced_chi_squared == pytest.approx(np.mean((found.u - b) ** 2) / 0.05**2)
    assert found.reduced_chi_squared < 1


@ANY_GAMMA
def test_the_caller_may_say_whether_the_noise_is_correlated(rng):
    truth, L = np.sin(X / 60), stabreg.difference(400, 2)
    b = truth + signal.lfilter([0.05], [1, -0.8], rng.normal(size=400))
    errors = {
        said: relative_error(stabreg.solve(np.eye(400), b, L=L, correlated=said).u, truth)
        for said in (None, True, False)
    }
    assert errors[None] == errors[True] < 0.7 * errors[False]
    with pytest.raises(ValueError, match="correlated must be True or False"):
        stabreg.solve(np.eye(400), b, correlated="yes")


@pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
def test_a_choice_that_the_data_leave_open_names_the_option(rng):
    detail = signal.lfilter([1], [1, -0.8], rng.normal(size=200))
    b = np.sin(X[:200] / 30).cumsum()[:, None] + np.outer(detail, np.geomspace(1, 30, 8))
    factorization = stabreg.factorize(np.tri(200), stabreg.difference(200, 1))
    for said, is_named in ((None, True), (False, False), (True, False)):
        found = factorization.solve(b, correlated=said)
        assert any("correlated=True" in each for each in found.warnings) == is_named


def test_a_bound_does_not_spoil_the_fit_to_a_photon_decay(rng):
    t, lifetimes = 0.05 * np.arange(600), np.geomspace(0.05, 30, 60)
    A = np.c_[np.ones(600), np.exp(-t[:, None] / lifetimes)]
    L = np.c_[np.zeros(62), stabreg.difference(60, 2, ends="zero").toarray()]
    mean = 3 + np.exp(-t[:, None] / [1.0, 3.9]) @ [3300, 8000]
    found = stabreg.solve(A, rng.poisson(mean), L=L, noise=np.sqrt(mean), nonnegative=True)
    assert found.reduced_chi_squared < 1.25


def test_a_bound_improves_a_long_series(rng):
    truth = np.tile(LINES - 0.35, 14).clip(0)
    A = stabreg.convolution(np.exp(-(np.arange(-12, 13) ** 2) / 18) / 7.52, len(truth)).tosparse()
    b = stabreg.noise.white(A @ truth, 0.003, rng=rng)
    factorization = stabreg.factorize(A, stabreg.difference(len(truth), 1))
    free, bounded = (factorization.solve(b, nonnegative=x).u for x in (False, True))
    assert relative_error(bounded, truth) < relative_error(free, truth)


@pytest.mark.parametrize("order", [1, 2])
def test_a_signal_that_a_krylov_basis_has_yet_to_resolve_is_not_taken_for_noise(order):
    truth, taps = 1 + X / 400 * np.sin(X / 57), np.arange(-15, 16)
    A = stabreg.convolution(np.exp(-np.abs(taps) / 4) * (taps >= 0) / 4.4, 400).toarray()
    b, L = stabreg.noise.white(A @ truth, 1e-3, rng=0), stabreg.difference(400, order)
    found, exact = (stabreg.solve(x, b, L=L).u for x in (aslinearoperator(A), A))
    assert relative_error(found, truth) < 1.5 * relative_error(exact, truth)
