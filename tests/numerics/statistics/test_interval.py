import numpy as np
import pytest
from scipy import signal

import stabreg

X = np.linspace(0, 1, 150)
A = np.exp(-(((X[:, None] - X) / 0.05) ** 2)) / 13
TRUTH = np.sin(6 * X) ** 4


@pytest.fixture(scope="module")
def factorization():
    return stabreg.factorize(A, stabreg.difference(150, 2))


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
@pytest.mark.parametrize("options", [{}, {"nonnegative": True}, {"method": "tikhonov"}])
def test_it_holds_the_truth_and_is_not_idly_wide(factorization, correlation, options, rng):
    noise = signal.lfilter([0.005], [1, -correlation], rng.normal(size=(150, 12)), axis=0)
    b, truth = (A @ TRUTH)[:, None] + noise, TRUTH[:, None]
    solution = factorization.solve(b, **options)
    lower, upper = factorization.interval(b, solution)
    assert np.mean((lower <= truth) & (truth <= upper)) > 0.9
    assert np.linalg.norm(upper - lower) / 2 < 10 * np.linalg.norm(solution.u - truth)
    assert ((lower <= solution.u) & (solution.u <= upper)).all()
    assert (lower.min() == 0) == ("nonnegative" in options)


def test_it_includes_the_bias_that_the_deviations_leave_out(factorization):
    b = stabreg.noise.white(A @ TRUTH, 0.005, rng=0)
    (smooth,) = factorization.path(b, [1e4], method="tikhonov")
    lower, upper = factorization.interval(b, smooth)
    spread = 2 * factorization.standard_deviations(smooth, 0.005)
    assert np.mean(abs(smooth.u - TRUTH) < spread) < 0.2
    assert np.mean((lower <= TRUTH) & (upper >= TRUTH)) > 0.9


def test_a_well_posed_problem_gets_nearly_the_least_squares_interval(rng):
    tall = rng.normal(size=(400, 5))
    b = tall @ np.arange(1.0, 6) + 0.1 * rng.normal(size=400)
    factorization = stabreg.factorize(tall)
    lower, upper = factorization.interval(b, factorization.solve(b), 0.68)
    ratios = (upper - lower) / 2 / (0.1 * np.sqrt(np.diag(np.linalg.inv(tall.T @ tall))))
    assert ((ratios > 1) & (ratios < 1.6)).all()


def test_other_data_and_impossible_levels_are_refused(factorization):
    solution = factorization.solve(b := stabreg.noise.white(A @ TRUTH, 0.005, rng=0))
    with pytest.raises(ValueError, match="not found for this A and b"):
        factorization.interval(2 * b, solution)
    with pytest.raises(ValueError, match="probability below 1"):
        factorization.interval(b, solution, 95)
