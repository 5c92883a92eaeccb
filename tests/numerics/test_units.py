"""Columns in different units: the solution is right, or a warning names the cause."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

import stabreg
from stabreg import problems

pytestmark = pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")


def names_units(solution):
    return any("different units" in warning for warning in solution.warnings)


def operator(matrix):
    return LinearOperator(matrix.shape, matrix.dot, matrix.T.dot, dtype=float)


@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, operator])
@pytest.mark.parametrize("decades", [3, 8, 12, 17, 30])
@pytest.mark.parametrize("options", [{}, {"gamma": 1e-6, "method": "tikhonov"}])
def test_a_small_regression(wrap, decades, options, rng):
    B, units = rng.random((30, 5)), np.logspace(0, decades, 5)
    b = B.sum(axis=1) + 1e-3 * rng.normal(size=30)
    found = stabreg.solve(wrap(B * units), b, **options)
    assert np.abs(found.u * units - 1).max() < 0.02 or names_units(found)
    assert decades > 3 or not names_units(found)


@pytest.mark.parametrize("wrap", [sparse.csr_array, operator])
def test_a_large_regression(wrap, rng):
    n = 2600
    B = sparse.random_array((2 * n, n), density=3 / n, rng=rng) + sparse.eye_array(2 * n, n)
    units = rng.permutation(np.logspace(0, 6, n))
    A, b = wrap((B * units).tocsr()), B @ np.ones(n) + 1e-3 * rng.normal(size=2 * n)
    found = stabreg.solve(A, b, 1e-6, method="tikhonov", max_iterations=300)
    assert np.abs(found.u * units - 1).max() < 0.02 or names_units(found)


@pytest.mark.parametrize("gamma", ["auto", 1e-6, 1e3])
def test_kernels_whose_columns_fade_away_are_left_alone(gamma, rng):
    decay = np.exp(-np.linspace(0.3, 50, 200)[:, None] / np.logspace(-2, 3, 60))
    heat = problems.heat(100)
    for A, u in [
        (decay, np.exp(-((np.arange(60) - 30) ** 2) / 50)),
        (heat.A.toarray(), heat.u_true),
    ]:
        b = A @ u + 1e-3 * rng.normal(size=len(A))
        assert not names_units(stabreg.solve(A, b, gamma, method="tikhonov"))


def test_an_intercept_and_a_year(rng):
    A = np.c_[np.ones(16), 3000 + 700 * rng.normal(size=16), 1950 + np.arange(16)]
    truth = np.array([-3.4e6, -2, 1790])
    b = A @ truth + 300 * rng.normal(size=16)
    for gamma in ("auto", "gcv"):
        found = stabreg.solve(A, b, gamma, method="tikhonov")
        assert np.allclose(found.u, truth, rtol=0.1) or names_units(found)
        assert not any("noise dominates" in warning for warning in found.warnings)
    assert names_units(stabreg.solve(A, b, 1.0))
    scaled = stabreg.solve(A, b, L=np.diag(A.std(axis=0))[1:])
    assert scaled.u == pytest.approx(truth, rel=0.1)
    assert scaled.warnings == ()
