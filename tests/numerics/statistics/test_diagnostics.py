import numpy as np
import pytest
from scipy import signal, sparse

import stabreg
from oracles import relative_error

pytestmark = pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
PROBLEM = stabreg.problems.gravity(200)
A, L = PROBLEM.A.toarray(), stabreg.difference(200, 2)
B = stabreg.noise.white(PROBLEM.b, 0.01, rng=0)


def says(solution, words):
    return any(words in warning for warning in solution.warnings)


@pytest.mark.parametrize("gamma", ["gcv", "lcurve", "quasi", 1e5])
def test_noise_that_dominates_is_named_with_its_remedy(gamma):
    found = stabreg.solve(1e5 * A, 1e5 * B, gamma, L=L)
    assert relative_error(found.u, PROBLEM.u_true) > 10
    assert says(found, "noise dominates")
    assert says(found, "use gamma='auto'")


@pytest.mark.parametrize(("method", "rule"), [("stabilized", "bic"), ("tikhonov", "gcv")])
def test_a_draw_that_a_rule_ruins_is_warned_of_and_a_good_one_is_not(method, rule):
    problem = stabreg.problems.shaw(100)
    factors, warned = stabreg.factorize(problem.A, stabreg.difference(100, 2)), {}
    for seed in range(300):
        found = factors.solve(stabreg.noise.white(problem.b, 0.01, rng=seed), rule, method=method)
        warned[relative_error(found.u, problem.u_true)] = bool(found.warnings)
    ruined = [is_warned for error, is_warned in warned.items() if error > 0.3]
    assert len(ruined) > 2
    assert np.mean(ruined) >= 0.95
    assert not any(is_warned for error, is_warned in warned.items() if error < 0.1)


def test_a_solution_that_the_null_space_of_L_ruins_is_warned_of():
    problem = stabreg.problems.i_laplace(100, example=3)
    exact = problem.A @ problem.u_true
    factors = stabreg.factorize(problem.A, stabreg.difference(100, 2))
    noise = 5e-3 * np.linalg.norm(exact)
    for seed in range(10):
        b = stabreg.noise.white(exact, noise, rng=seed)
        found = factors.solve(b, "discrepancy", method="tikhonov", noise=noise)
        assert relative_error(found.u, problem.u_true) > 3
        assert found.warnings


@pytest.mark.parametrize("rule", ["auto", "bic"])
@pytest.mark.parametrize("unit", [1, 1e-30, 1e30j])
def test_a_far_end_that_L_extrapolates_wrongly_is_warned_of(rule, unit):
    """`auto` errs alike here, and the solution is not large, so only its coefficients can tell."""
    problem = stabreg.problems.i_laplace(80)
    exact = problem.A @ problem.u_true
    noise = 1e-5 * np.linalg.norm(exact)
    factors = stabreg.factorize(unit * problem.A.toarray(), stabreg.difference(80, 2))
    wrong = []
    for seed in range(30):
        b = unit * stabreg.noise.white(exact, noise, rng=seed)
        found = factors.solve(b, rule, method="tikhonov")
        error = relative_error(found.u, problem.u_true)
        if 0.35 < error < 2:
            wrong.append(bool(found.warnings))
        assert error > 0.2 or not says(found, "undetermined")
    assert len(wrong) > 5
    assert all(wrong)


def test_gaps_that_L_fills_well_are_not_called_undetermined(rng):
    truth = np.sin(np.linspace(0, 6, 120))
    every_sixth = np.eye(120)[::6]
    b = every_sixth @ truth + 0.01 * rng.normal(size=20)
    found = stabreg.solve(every_sixth, b, L=stabreg.difference(120, 2), method="tikhonov")
    assert relative_error(found.u, truth) < 0.05
    assert not found.warnings


@pytest.mark.parametrize("name", ["baart", "wing"])
def test_a_kernel_that_averages_everything_sets_no_range_for_the_solution(name):
    problem = getattr(stabreg.problems, name)(100)
    for seed in range(10):
        b = stabreg.noise.white(problem.b, 1e-4 * np.abs(problem.b).max(), rng=seed)
        assert not says(stabreg.solve(problem.A, b, method="tikhonov"), "spans")


def test_so_too_without_an_svd():
    bell = np.exp(-(np.arange(-8, 9) ** 2) / 8) / 5
    blur = sparse.diags_array(bell, offsets=range(-8, 9), shape=(6000, 6000))
    b = stabreg.noise.white(blur @ np.sin(np.arange(6000) / 200), 0.01, rng=0)
    assert says(stabreg.solve(blur, b, 1e-9, method="tikhonov"), "noise dominates")
    assert stabreg.solve(blur, b, 1e-3, method="tikhonov").warnings == ()


@pytest.mark.parametrize(
    ("b", "options"),
    [
        (B, {"gamma": 1e10, "method": "tikhonov"}),
        (B + 0.1 * np.sin(1.2 * np.arange(200)), {}),
        (B, {"bounds": (None, 0.8)}),
    ],
    ids=["oversmoothed", "a hum that A cannot fit", "a wrong bound"],
)
def test_structure_in_the_residual_is_named(b, options):
    assert says(stabreg.solve(A, b, L=L, **options), "plain structure")


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
@pytest.mark.parametrize("gamma", ["auto", 1e5])
def test_good_fits_stay_quiet(gamma, correlation, rng):
    noise = signal.lfilter([0.005], [1, -correlation], rng.normal(size=(200, 20)), axis=0)
    assert stabreg.solve(A, PROBLEM.b[:, None] + noise, gamma, L=L).warnings == ()


def test_only_the_column_in_doubt_is_named():
    (warning,) = stabreg.solve(A, np.c_[B, B + 0.1 * np.sin(1.2 * np.arange(200))], L=L).warnings
    assert warning.startswith("column 1 of b: ")


def test_a_noise_that_the_data_overrule_is_named():
    found = stabreg.solve(A, B, L=L, noise=1e-4)
    assert relative_error(found.u, PROBLEM.u_true) < 0.02
    assert says(found, "times the noise given")


def test_a_difference_for_the_transposed_image_is_named(rng):
    blur, image = stabreg.convolution(np.ones((3, 3)), (6, 8)), rng.random((6, 8))
    assert says(stabreg.solve(blur, image, 1.0, L=stabreg.difference((8, 6), 1)), "shape (8, 6)")
    assert not says(stabreg.solve(blur, image, 1.0, L=stabreg.difference((6, 8), 1)), "shape")


def test_a_high_chi_squared_is_reported_and_named():
    found = stabreg.solve(A, B, 1e5, L=L, noise=0.007)
    assert found.reduced_chi_squared == pytest.approx(np.mean((A @ found.u - B) ** 2) / 0.007**2)
    assert says(found, "reduced chi-squared is")
    assert stabreg.solve(A, B, 1e5, L=L, noise=0.01).warnings == ()
    assert stabreg.solve(A, B, 1e5, L=L).reduced_chi_squared is None


def test_a_clipped_peak_is_named_with_its_place(rng):
    x = np.arange(3000)
    heights = np.where(x // 100 == 17, 45_000, 800)
    counts = np.ma.array(
        rng.poisson(300 + heights * np.exp(-((x % 100 - 50) ** 2) / 10)), mask=x < 9
    )
    L = stabreg.difference(3000, 2)
    found = stabreg.solve(sparse.eye_array(3000), counts, L=L, noise=np.sqrt(counts.data))
    assert says(found, "around b[1750]")


def test_a_spike_that_was_smoothed_away_is_named(rng):
    b = np.sin(np.arange(200) / 30) + 0.02 * rng.normal(size=200) + (np.arange(200) == 77)
    assert says(stabreg.solve(np.eye(200), b, L=L), "around b[77]")
