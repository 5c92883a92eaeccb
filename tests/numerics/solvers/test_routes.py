"""Each route for large systems, forced on a small one and held to the dense solver."""

from functools import cache
from unittest import mock

import numpy as np
import pytest
from scipy import signal, sparse
from scipy.sparse.linalg import LinearOperator

import stabreg
from oracles import ANY_GAMMA, METHODS, brute_force, relative_error
from stabreg import convolution, difference
from stabreg._numerics.solvers import routes
from stabreg._numerics.solvers.krylov import search
from stabreg.problems._images import parallel_beam, phantom

pytestmark = ANY_GAMMA
ETA = 0.02
BELL = np.exp(-(np.arange(-4, 5) ** 2) / 4) / 3.54
SPOT = np.outer(BELL, BELL)
LINE = np.sin(14 * np.linspace(0, 1, 400) ** 2) + np.linspace(0, 1, 400)
IMAGE = phantom(24)[2:-1] + np.linspace(0, 1, 24)
WAVES = np.outer(LINE[::20], LINE[::20])
VOLUME = np.multiply.outer(np.linspace(0, 1, 6), phantom(9)[1:])


def opaque(A):
    return LinearOperator(A.shape, lambda u: A @ u, lambda b: A.T @ b, dtype=float)


def blurred(kernel, truth, boundary, order):
    A = convolution(kernel, truth.shape, boundary=boundary)
    return A, difference(truth.shape, order), truth


# By name: the route, then A, L and the truth.
SYSTEMS = {
    "reflected image": ("TransformSolver", *blurred(SPOT, IMAGE, "reflect", 1)),
    "periodic image": ("TransformSolver", *blurred(SPOT[:, 2:], IMAGE, "periodic", 0)),
    "periodic gradient": ("EdgeSolver", *blurred(SPOT[1:], IMAGE, "periodic", 1)),
    "odd periodic curvature": ("EdgeSolver", *blurred(SPOT, IMAGE.T, "periodic", 2)),
    "reflected curvature": ("EdgeSolver", *blurred(SPOT, IMAGE, "reflect", 2)),
    "volume": ("EdgeSolver", *blurred(np.ones((2, 3, 3)) / 18, VOLUME, "periodic", 1)),
    "smoothing": ("BandedSolver", sparse.eye_array(400, format="csr"), difference(400, 2), LINE),
    "short filter": ("BandedSolver", *blurred(BELL[2:], LINE, "zero", 1)),
    "zero edges": ("ConvolutionSolver", *blurred(SPOT, IMAGE, "zero", 1)),
    "zero edges, curvature": ("ConvolutionSolver", *blurred(SPOT, WAVES, "zero", 2)),
    "lopsided": ("ConvolutionSolver", *blurred(SPOT[2:, :-3], IMAGE, "reflect", 1)),
    "opaque": ("KrylovSolver", opaque(convolution(SPOT, (21, 24))), difference((21, 24), 1), IMAGE),
    "tomography": ("KrylovSolver", parallel_beam(20, 30) / 20, difference(400, 0), phantom(20)),
}
EACH_SYSTEM = pytest.mark.parametrize("name", SYSTEMS)


def pairs_of_system_rule_and_method():
    """Each two of the three meet. The default rule, which differs by method, meets both."""
    for place, name in enumerate(SYSTEMS):
        yield from ((name, "auto", method) for method in METHODS)
        for turn, rule in enumerate(["gcv", "lcurve", "discrepancy"], place):
            yield name, rule, METHODS[turn % 2]
        # Where this rule has no optimum, the stabilized method iterates for many seconds.
        is_quick = name in ("reflected image", "reflected curvature", "smoothing", "tomography")
        yield name, "quasi", METHODS[not is_quick]


@cache
def dense(name):
    _, A, L, truth = SYSTEMS[name]
    entries = A @ np.eye(truth.size)
    b = stabreg.noise.white(entries @ truth.ravel(), ETA, rng=0)
    with mock.patch.object(routes, "ROUTES", (routes._svd,)):
        return entries, L.toarray(), b, stabreg.factorize(entries, L)


@pytest.fixture
def large(name, monkeypatch):
    dense(name)
    route, A, L, _ = SYSTEMS[name]
    monkeypatch.setattr(routes, "MAX_SPAN", 10)
    monkeypatch.setattr(routes, "_max_dense_entries", lambda system: 0)
    factorization = stabreg.factorize(A, L)
    assert type(factorization._solver).__name__ == route
    return factorization


@EACH_SYSTEM
@pytest.mark.parametrize("method", METHODS)
def test_a_given_gamma_is_solved_to_the_tolerance(name, large, method, rng):
    A, L, b, _ = dense(name)
    g, gammas = 0.1 * rng.normal(size=len(L)), [1e-2, 1e4]
    for gamma, found in zip(gammas, large.path(b, gammas, g=g, method=method), strict=True):
        assert relative_error(found.u, brute_force(A, b, gamma, L, g, method)) < 1e-8
    turned = large.solve((1 + 2j) * b, 0.5, method=method, weight=0.3)
    expected = (1 + 2j) * brute_force(A, b, 0.5, 0.3 * L, method=method)
    assert relative_error(turned.u, expected) < 1e-8
    assert turned.residual_norm == pytest.approx(np.linalg.norm(A @ expected - (1 + 2j) * b))


@pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
@pytest.mark.parametrize(("name", "rule", "method"), list(pairs_of_system_rule_and_method()))
def test_a_rule_does_as_well_as_on_the_dense_route(name, large, rule, method):
    (_, _, b, exact), truth = dense(name), SYSTEMS[name][-1].ravel()
    options = {"method": method, "noise": ETA}
    if rule != "auto" and method == "stabilized":
        options["weight"] = exact.solve(b).weight
    found, expected = large.solve(b, rule, **options), exact.solve(b, rule, **options)
    minimizer = exact.solve(b, found.gamma, method=method, weight=found.weight).u
    if any("iteration limit" in each for each in found.warnings):
        # Only a rule that has no optimum may run on to a γ that is too small to solve for.
        assert found.choices[0].warning
        assert expected.choices[0].warning
    else:
        assert relative_error(found.u, minimizer) < 1e-3
    assert relative_error(found.u, truth) < 1.2 * relative_error(expected.u, truth)


@pytest.mark.parametrize("name", ["reflected image"])
@pytest.mark.usefixtures("large")
def test_a_penalty_that_is_a_stencil_only_near_the_centre_is_not_taken_for_one(name):
    entries, L, b, _ = dense(name)
    pixel = np.ravel_multi_index((4, 5), IMAGE.shape)
    L = np.where(L[:, [pixel]] == 0, L, 0.1 * L)
    factorization = stabreg.factorize(SYSTEMS[name][1], sparse.csr_array(L))
    assert type(factorization._solver).__name__ == "KrylovSolver"
    assert relative_error(factorization.solve(b, 0.5).u, brute_force(entries, b, 0.5, L)) < 1e-8


@pytest.mark.parametrize("name", ["odd periodic curvature", "volume"])
def test_quasi_optimality_finds_a_valley_below_where_the_iteration_began(name, large):
    _, _, b, exact = dense(name)
    found, expected = (stabreg.rules.quasi(x, b, method="tikhonov") for x in (large, exact))
    assert abs(np.log(found.gamma / expected.gamma)) < np.log(2)


@pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
@pytest.mark.parametrize(
    "name", ["reflected image", "periodic gradient", "short filter", "zero edges", "tomography"]
)
def test_bic_chooses_as_on_the_dense_route_or_says_that_it_cannot(name, large):
    (_, _, b, exact), (route, *_, truth) = dense(name), SYSTEMS[name]
    found, expected = (x.solve(b, "bic", method="tikhonov").u for x in (large, exact))
    assert relative_error(found, truth.ravel()) < 1.2 * relative_error(expected, truth.ravel())
    if route == "TransformSolver":
        assert large.solve(b, "bic").weight == pytest.approx(exact.solve(b, "bic").weight, rel=0.01)
    else:
        with pytest.raises(ValueError, match="use method='tikhonov', or gamma='auto'"):
            large.solve(b, "bic")


@pytest.mark.parametrize("name", ["opaque"])
@pytest.mark.parametrize("refinements", [1, 100])
def test_a_search_that_runs_out_of_steps_ends_and_says_so(name, large, monkeypatch, refinements):
    monkeypatch.setattr(search, "_MAX_REFINEMENTS", refinements)
    (_, A, L, _), b = SYSTEMS[name], dense(name)[2]
    with pytest.warns(stabreg.RegularizationWarning) as caught:
        stabreg.solve(A, b, "quasi", L=L, max_iterations=2)
    assert any("iteration limit of 2" in str(each.message) for each in caught)


@EACH_SYSTEM
def test_the_interval_holds_the_truth_as_that_of_the_dense_route_does(name, large):
    (_, _, b, exact), truth = dense(name), SYSTEMS[name][-1].ravel()
    solution = large.solve(b)
    lower, upper = large.interval(b, solution)
    low, high = exact.interval(b, solution)
    expected = np.mean((low <= truth) & (truth <= high))
    assert np.mean((lower <= truth) & (truth <= upper)) > min(0.9, expected - 0.05)
    assert np.linalg.norm(upper - lower) / 2 < 10 * np.linalg.norm(solution.u - truth)


@pytest.mark.parametrize("name", ["odd periodic curvature", "zero edges, curvature"])
@pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
@pytest.mark.parametrize("weight", [1e4, 1e6, 1e8, 1e10])
def test_an_extreme_weight_is_right_or_says_so(name, large, weight):
    _, _, b, exact = dense(name)
    found, expected = (each.solve(b, np.inf, weight=weight) for each in (large, exact))
    is_doubted = any("rounding" in each or "limit" in each for each in found.warnings)
    assert is_doubted or relative_error(found.u, expected.u) < 1e-5
    assert weight > 1e4 or not is_doubted


@pytest.mark.parametrize("name", ["smoothing", "short filter", "reflected image", "opaque"])
def test_gaps_and_error_bars(name, large, rng):
    A, L, b, _ = dense(name)
    bars, is_kept = ETA * rng.uniform(0.5, 2, len(b)), np.arange(len(b)) % 100 > 15
    weights = np.median(bars[is_kept]) / bars[is_kept]
    found = large.solve(np.ma.array(b, mask=~is_kept), 3.0, noise=bars)
    expected = brute_force(weights[:, None] * A[is_kept], weights * b[is_kept], 3.0, L)
    assert relative_error(found.u, expected) < 1e-8


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
@pytest.mark.parametrize(("width", "boundary"), [(0, "zero"), (4, "zero"), (30, "reflect")])
def test_auto_on_a_long_series_does_not_fit_correlated_noise(width, boundary, correlation, rng):
    x, steps = np.linspace(0, 1, 5000), np.arange(-4 * width, 4 * width + 1)
    kernel, truth = np.exp(-((steps / (width or 1)) ** 2) / 2), np.sin(40 * x**2) + x
    A = convolution(kernel / kernel.sum(), 5000, boundary=boundary)
    b = A @ truth + ETA * signal.lfilter([1], [1, -correlation], rng.normal(size=5000))
    factorization = stabreg.factorize(A, difference(5000, 1 if width == 30 else 2))
    path = factorization.path(b, np.logspace(-1, 9, 21), method="tikhonov")
    best = min(relative_error(each.u, truth) for each in path)
    assert relative_error(factorization.solve(b).u, truth) < 1.5 * best


@pytest.mark.parametrize("wrap", [sparse.csr_array, opaque])
@pytest.mark.parametrize("method", METHODS)
def test_the_range_of_a_long_series_does_not_stop_short(wrap, method):
    x = np.linspace(0, 1, 20_000)
    truth, A, L = np.sin(7 * x), sparse.eye_array(len(x)), difference(len(x), 2)
    chosen = stabreg.solve(wrap(A), stabreg.noise.white(truth, 0.05, rng=0), L=L, method=method)
    (choice,) = chosen.choices
    assert 2 * choice.parameters[0] < getattr(choice, choice.searched) < choice.parameters[-1] / 2
    assert relative_error(chosen.u, truth) < 0.005
