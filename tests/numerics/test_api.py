"""The forms in which A, L, b and g may come."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

import stabreg
from oracles import ANY_GAMMA, METHODS, brute_force, random_matrix, relative_error

pytestmark = ANY_GAMMA


def products_only(matrix):
    return LinearOperator(
        matrix.shape, lambda v: matrix @ v, lambda v: matrix.conj().T @ v, dtype=matrix.dtype
    )


@pytest.mark.parametrize(
    "wrap", [sparse.coo_matrix, sparse.csc_array, products_only, np.ndarray.tolist]
)
@pytest.mark.parametrize("shape", [(30, 12), (12, 30), (200, 150)])
@pytest.mark.parametrize("is_complex", [False, True])
def test_every_container_gives_the_same_solution(wrap, shape, is_complex, rng):
    A, b = random_matrix(rng, *shape, 10, is_complex), rng.normal(size=shape[0])
    L = np.diff(np.eye(shape[1]), axis=0)
    assert (
        relative_error(stabreg.solve(wrap(A), b, 0.1, L=wrap(L)).u, brute_force(A, b, 0.1, L))
        < 1e-10
    )


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.float32, bool])
def test_narrow_types_are_promoted(dtype, rng):
    A, b = rng.integers(0, 2 if dtype is bool else 100, (9, 5)), rng.integers(0, 2, 9)
    found = stabreg.solve(A.astype(dtype), b.astype(dtype), 2.0).u
    assert relative_error(found, brute_force(A * 1.0, b, 2.0, np.eye(5))) < 1e-11


@pytest.mark.parametrize("method", METHODS)
def test_complex_data_keep_their_imaginary_part(method, rng):
    A, b = random_matrix(rng, 150, 130, 8), rng.normal(size=150) + 1j * rng.normal(size=150)
    L, g = np.diff(np.eye(130), axis=0), 1j * rng.normal(size=129)
    found = stabreg.solve(A, b, 0.5, L=L, g=g, method=method).u
    assert relative_error(found, brute_force(A, b, 0.5, L, g, method)) < 1e-10


@pytest.mark.parametrize("rows_scaled", [False, True])
def test_an_own_second_difference_does_not_pull_the_ends_to_zero(rows_scaled, rng):
    line, L = np.linspace(5, 9, 40), np.diff(np.eye(40), 2, axis=0)
    L = rng.uniform(1, 2, (38, 1)) * L if rows_scaled else L
    A = random_matrix(rng, 60, 40)
    assert stabreg.solve(A, A @ line, 1e12, L=L, method="tikhonov").u == pytest.approx(line)


def test_a_prior_fills_in_what_a_wide_matrix_does_not_see(rng):
    A, prior = random_matrix(rng, 3, 60), rng.normal(size=60)
    assert stabreg.solve(A, A @ prior, 1e-3, g=prior).u == pytest.approx(prior)


@pytest.mark.parametrize("method", METHODS)
def test_the_weight_multiplies_l_and_g(method, rng):
    A, b, g, L = random_matrix(rng, 20, 9), rng.normal(size=20), rng.normal(size=9), np.eye(9)
    found = stabreg.solve(A, b, 3.0, g=g, weight=0.02, method=method).u
    assert relative_error(found, brute_force(A, b, 3.0, 0.02 * L, 0.02 * g, method)) < 1e-11


def test_several_right_hand_sides_with_a_prior_each(rng):
    A, b, g = random_matrix(rng, 20, 9), rng.normal(size=(20, 3)), rng.normal(size=(9, 3))
    found = stabreg.solve(A, b, 0.1, g=g)
    assert relative_error(found.u, brute_force(A, b, 0.1, np.eye(9), g)) < 1e-11
    assert found.residual_norm == pytest.approx(np.linalg.norm(A @ found.u - b, axis=0))


@pytest.mark.parametrize("method", METHODS)
def test_a_path_holds_the_solution_for_each_gamma(method, rng):
    A, b, L = random_matrix(rng, 30, 20), rng.normal(size=30), np.diff(np.eye(20), axis=0)
    gammas = [1e3, 1e-14, 1, 1e-3]
    for gamma, found in zip(
        gammas, stabreg.factorize(A, L).path(b, gammas, method=method), strict=True
    ):
        assert found.gamma == gamma
        assert relative_error(found.u, brute_force(A, b, gamma, L, method=method)) < 1e-10
        assert found.residual_norm == pytest.approx(np.linalg.norm(A @ found.u - b))


def test_zero_in_a_grid_of_gamma_is_named():
    with pytest.raises(ValueError, match=r"gammas\[0\] must be greater than 0"):
        stabreg.factorize(np.eye(3)).path([1, 2, 3], np.linspace(0, 1, 5))


@pytest.mark.parametrize("method", METHODS)
def test_standard_deviations_are_those_of_the_covariance(method, rng):
    A, L = random_matrix(rng, 400, 130, 20), np.diff(np.eye(130), axis=0)
    inverse = brute_force(A, np.eye(400), 0.1, L, np.zeros((129, 400)), method)
    factorization = stabreg.factorize(A, L)
    solution = factorization.solve(
        A @ np.ones(130) + 0.3 * rng.normal(size=400), 0.1, method=method
    )
    expected = 0.3 * np.linalg.norm(inverse, axis=1)
    assert factorization.standard_deviations(solution, 0.3) == pytest.approx(expected)
    assert factorization.standard_deviations(solution) == pytest.approx(expected, rel=0.1)


def test_picard_coefficients(rng):
    A, b = random_matrix(rng, 12, 7), rng.normal(size=12)
    U, s, _ = np.linalg.svd(A, full_matrices=False)
    picard = stabreg.factorize(A).picard(b)
    assert picard.singular_values == pytest.approx(s)
    assert picard.coefficients == pytest.approx(np.abs(U.T @ b))


def test_the_library_loads_no_plotting_or_workflow_package_and_little_of_scipy():
    program = """
import sys
from stabreg import *
solve([[1.0], [2.0]], [1.0, 2.0], 1.0, penalty="l1")
heavy = {"matplotlib", "pandas", "snakemake", "scipy.signal", "scipy.ndimage"}
print(sorted(heavy & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
