"""The ℓ1 penalty and non-negativity, checked by their optimality conditions."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

import stabreg
from oracles import ANY_GAMMA, METHODS, relative_error
from stabreg import problems

pytestmark = ANY_GAMMA

N = 80


@pytest.fixture(scope="module")
def steps():
    x = np.arange(N)
    A, u = (
        np.exp(-((x[:, None] - x) ** 2) / 18) / 7.5,
        1.0 * (x > 20) - 0.6 * (x > 45) - 0.4 * (x > 65),
    )
    return A, stabreg.noise.white(A @ u, 0.01, rng=0), u


def fit_gradient(A, b, u, gamma, method):
    normal = A.T @ (A @ u - b)
    return normal + (gamma * A.T @ (A @ normal) if method == "stabilized" else 0)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("order", [0, 1])
def test_l1_solution_has_zero_in_its_subdifferential(steps, method, nonnegative, order):
    A, b, _ = steps
    L, gamma = np.diff(np.eye(N), order, axis=0), 0.02
    g = np.where(np.arange(len(L)) == 30, 0.1, 0)
    found = stabreg.solve(
        A, b, gamma, L=L, g=g, method=method, penalty="l1", nonnegative=nonnegative
    )
    z = L @ found.u - g
    assert found.seminorm == pytest.approx(np.abs(z).sum())
    # The squared norm has the subgradient ‖z‖₁ s: s is the sign of z, or in [−1, 1] where z = 0.
    gradient = fit_gradient(A, b, found.u, gamma, method) / (gamma * np.abs(z).sum())
    moving, bound = np.abs(z) > 1e-6, nonnegative & (found.u < 1e-6)
    assert 0 < moving.sum() < 0.8 * len(z)
    free = np.hstack([L[~moving].T, -np.eye(N)[:, bound]])
    counts = [(~moving).sum(), bound.sum()]
    bounds = np.repeat([-1, 0], counts), np.repeat([1, np.inf], counts)
    nearest = lsq_linear(free, -gradient - L[moving].T @ np.sign(z[moving]), bounds, "bvls")
    assert np.abs(nearest.fun).max() < 1e-5
    assert not nonnegative or found.u.min() >= 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("n", "tolerance"), [(100, 1e-10), (2100, 1e-6)])
def test_nonnegative_solution_meets_the_kkt_conditions(method, n, tolerance):
    """The larger size is past the active-set method, and goes to Clarabel."""
    A, L = problems.shaw(n).A, stabreg.difference(n, 0)
    b = A @ np.sin(np.linspace(0, 9, n))
    u = stabreg.solve(A, b, 0.01, L=L, method=method, nonnegative=True).u
    gradient = (fit_gradient(A, b, u, 0.01, method) + 0.01 * u) / np.abs(A.T @ b).max()
    assert u.min() >= 0
    assert 0 < (u > 1e-3).sum() < n
    assert gradient.min() > -tolerance
    assert np.abs(gradient * u).max() < tolerance


@pytest.mark.parametrize("method", METHODS)
def test_total_variation_recovers_steps_with_nothing_to_choose(steps, method):
    A, b, u = steps
    options = {"L": stabreg.difference(N, 1), "method": method}
    found = stabreg.solve(A, b, penalty="l1", **options).u
    assert relative_error(found, u) < 0.6 * relative_error(stabreg.solve(A, b, **options).u, u)
    assert relative_error(stabreg.solve(1e6 * A, 1e6 * b, penalty="l1", **options).u, found) < 1e-6


def test_discrepancy_is_met_by_the_constrained_solution(steps):
    A, b, _ = steps
    found = stabreg.solve(A, b, "discrepancy", noise=0.01, method="tikhonov", nonnegative=True)
    assert found.residual_norm == pytest.approx(0.01 * (np.sqrt(N) + np.sqrt(2)), rel=2e-3)
    with pytest.warns(stabreg.RegularizationWarning):
        unmet = stabreg.solve(A, -b, "discrepancy", noise=0.01, nonnegative=True)
    assert "no parameter whose residual" in unmet.warnings[0]


def test_what_cannot_be_done_is_refused():
    with pytest.raises(ValueError, match="need real"):
        stabreg.solve(np.eye(2), [1j, 1], 1.0, nonnegative=True)
    factorization = stabreg.factorize(np.eye(2))
    with pytest.raises(ValueError, match="no covariance"):
        factorization.standard_deviations(factorization.solve([1, 1], 1.0, penalty="l1"))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [60, 620])
@pytest.mark.parametrize("sides", ["both", "one"])
def test_bounds_meet_the_kkt_conditions(method, n, sides):
    """Some entries are free, some have an upper bound alone, and with both sides one is fixed."""
    A, kind = problems.shaw(n).A, np.arange(n) % 4
    lower, upper = np.where(kind < 2, -0.3, -np.inf), np.where(kind == 2, 0.5, np.inf)
    if sides == "both":
        upper[kind == 1], upper[0] = 0.4, lower[0]
    b = A @ np.sin(np.linspace(0, 9, n))
    u = stabreg.solve(A, b, 0.01, method=method, bounds=(lower, upper)).u
    gradient = (fit_gradient(A, b, u, 0.01, method) + 0.01 * u) / np.abs(A.T @ b).max()
    assert (lower <= u).all()
    assert (u <= upper).all()
    assert min((u < lower + 1e-6).sum(), (u > upper - 1e-6).sum()) > 1
    room = np.minimum(np.where(gradient > 0, u - lower, upper - u), 1)
    assert np.abs(gradient * room).max() < (1e-10 if n == 60 else 1e-6)


@pytest.mark.parametrize("penalty", ["l2", "l1"])
def test_nonnegative_is_a_bound_and_real_splits_complex_data(steps, penalty):
    A, b, _ = steps
    options = {"L": stabreg.difference(N, 1), "penalty": penalty}
    expected = stabreg.solve(A, b, 1e-3, nonnegative=True, **options).u
    turn = np.exp(1j * np.arange(N))
    found = stabreg.solve(turn[:, None] * A, turn * b, 1e-3, bounds=(0, None), real=True, **options)
    assert relative_error(found.u, expected) < 1e-6
