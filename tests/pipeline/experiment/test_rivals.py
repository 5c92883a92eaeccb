"""The follow-up's methods, problems and noise, against answers worked out in other ways."""

from itertools import product

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.linalg import norm, solve
from scipy.fft import dct
from scipy.linalg import eigh
from scipy.ndimage import gaussian_filter1d

import stabreg
from oracles import random_matrix, relative_error
from stabreg._pipeline.experiment import methods, noise, rivals
from stabreg._pipeline.experiment.system import PosedSystem
from stabreg._pipeline.task import JobError
from stabreg.problems._blur import blur
from stabreg.problems._graded import graded


@pytest.fixture
def system(rng):
    A = random_matrix(rng, 9, 6)
    return A, np.linalg.svd(A, full_matrices=False), rng.normal(size=(9, 2))


@pytest.mark.parametrize("order", [0, 1, 2])
def test_the_scaled_limit_solves_its_normal_equations_in_any_units(system, order):
    A, _, b = system
    L = np.diff(np.eye(6), order, axis=0)
    gram = A.T @ A
    weight = 1e-5 * norm(A, 2) ** 4 * 6 ** (2 * order)
    expected = solve(gram @ gram + weight * L.T @ L, gram @ A.T @ b)
    for unit in (1, 1e3):
        svd = np.linalg.svd(unit * A, full_matrices=False)
        found = rivals.scaled_limit(PosedSystem(unit * A, L).solver, svd, L, unit * b, 1e-5)
        assert relative_error(found, expected) < 1e-8


def test_the_scaled_limit_refuses_an_L_that_has_no_order(system):
    A, svd, b = system
    L = np.vstack([np.eye(6), np.eye(6)])
    with pytest.raises(JobError, match="not a matrix of 12 × 6"):
        rivals.scaled_limit(PosedSystem(A, L).solver, svd, L, b, 1.0)
    L = np.diff(np.eye(6), 2, axis=0, prepend=0, append=0)
    with pytest.raises(JobError, match="not a matrix of 6 × 6"):
        rivals.scaled_limit(PosedSystem(A, L).solver, svd, L, b, 1.0)


def test_truncation_is_the_pseudoinverse_with_that_cut(system):
    A, svd, b = system
    assert relative_error(rivals.truncated_svd(svd, b, 0.01), np.linalg.pinv(A, 0.1) @ b) < 1e-12


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("kept", [0, 2, 4])
def test_the_truncated_gsvd_keeps_the_leading_generalized_eigenvectors(system, rng, order, kept):
    A, _, b = system
    L, g, truth = stabreg.difference(6, order), rng.normal(size=6 - order), rng.normal(size=6)
    # The reciprocals of the squared generalized singular values, with 0 for the null space of L.
    values, X = eigh((L.T @ L).toarray(), A.T @ A)
    cut = 1 / np.r_[values, 2 * values[-1]][order + kept] * 1.01
    leading, rest = X[:, : order + kept], X[:, order + kept :]
    prior = rest @ np.linalg.lstsq(L @ rest, g)[0]
    expected = leading @ leading.T @ A.T @ b + prior[:, None]
    solver = PosedSystem(A, L, g).solver
    assert relative_error(methods.truncated_gsvd(solver, b, cut), expected) < 1e-8
    quick, at = solver.truncations(b, truth), np.array([cut])
    assert quick.errors(1, at) == pytest.approx(norm(expected[:, 1] - truth))
    assert quick.residual_norms(1, at) == pytest.approx(norm(A @ expected[:, 1] - b[:, 1]))


def test_the_matched_lasso_has_the_euclidean_penalty_at_the_euclidean_limit(system):
    A, svd, b = system
    L, g = np.diff(np.eye(6), axis=0), np.zeros(5)
    rough = L @ solve(A.T @ A @ A.T @ A + 0.01 * L.T @ L, A.T @ A @ A.T @ b[:, 1])
    expected = rivals.lasso_limit(svd, L, b, g, 0.01 * (norm(rough) / norm(rough, 1)) ** 2)[:, 1]
    found = rivals.matched_lasso_limit(PosedSystem(A, L).solver, svd, L, b, g, 0.01)[:, 1]
    assert relative_error(found, expected) < 1e-8


def test_b_from_A_has_no_error_of_discretization(fresh):
    cases = "cases: {own: &own {problem: {name: baart}, n: 8}, made: {<<: *own, b: from_A}}"
    fresh.run("figures/cases/own.npz", "figures/cases/made.npz", config=cases)
    own, made = (dict(np.load(fresh / f"figures/cases/{x}.npz")) for x in ("own", "made"))
    assert relative_error(made["b_exact"], made["A"] @ made["u_true"]) < 1e-14
    assert relative_error(own["b_exact"], made["b_exact"]) > 1e-4


@pytest.mark.parametrize("steps", [1, 3, 6])
def test_conjugate_gradients_are_the_recurrence_in_high_precision(system, steps):
    A, _, b = system
    with mpmath.workdps(60):
        M, r, u = mpmath.matrix(A), mpmath.matrix(b[:, 1]), mpmath.zeros(6, 1)
        p = s = M.T * r
        for _ in range(steps):
            length = (mpmath.norm(s) / mpmath.norm(M * p)) ** 2
            u, r, before = u + length * p, r - length * M * p, mpmath.norm(s)
            s = M.T * r
            p = s + (mpmath.norm(s) / before) ** 2 * p
    found = list(rivals.conjugate_gradients(A, b[:, 1]))[steps - 1]
    assert relative_error(found, np.array(u.tolist(), float).ravel()) < 1e-10


def test_conjugate_gradients_end_at_the_least_squares_solution(rng):
    A, b = rng.normal(size=(30, 12)) @ rng.normal(size=(12, 20)), rng.normal(size=30)
    steps = list(rivals.conjugate_gradients(A, b))
    assert len(steps) == 12
    assert relative_error(steps[-1], np.linalg.pinv(A) @ b) < 1e-12
    assert not np.any(list(rivals.conjugate_gradients(A, 0 * b)))


@pytest.mark.parametrize(("is_limit", "order"), [(False, 0), (True, 1), (False, 2)])
@pytest.mark.parametrize("gamma", [1e-5, 0.1])
def test_the_lasso_is_the_best_of_all_sign_patterns(system, rng, is_limit, order, gamma):
    A, svd, b = system
    L, g = np.diff(np.eye(6), order, axis=0), rng.normal(size=6 - order)
    M, y = (A.T @ A, A.T @ b[:, 0]) if is_limit else (A, b[:, 0])

    def minimizer(signs):
        """With these signs of Lu − g, the penalty is a square and its zeros are constraints."""
        row, zeros = signs @ L, L[signs == 0]
        top = np.hstack([M.T @ M + gamma * np.outer(row, row), zeros.T])
        matrix = np.vstack([top, np.pad(zeros, [(0, 0), (0, len(zeros))])])
        return solve(matrix, np.r_[M.T @ y + gamma * row * (signs @ g), g[signs == 0]])[:6]

    candidates = (minimizer(np.array(x)) for x in product((-1, 0, 1), repeat=len(L)))
    best = min(candidates, key=lambda u: norm(M @ u - y) ** 2 + gamma * norm(L @ u - g, 1) ** 2)
    found = (rivals.lasso_limit if is_limit else rivals.lasso)(svd, L, b, g, gamma)
    assert relative_error(found[:, 0], best) < 1e-6


def test_the_lasso_refuses_a_penalty_with_dependent_rows(system):
    with pytest.raises(JobError, match="rows are independent"):
        rivals.lasso(system[1], np.ones((2, 6)), system[2], np.zeros(2), 1)


def test_pink_noise_has_its_norm_and_as_much_energy_in_each_octave(rng):
    drawn = noise.pink(np.zeros(1024), rng, 0.3)
    octaves = [norm(dct(drawn, norm="ortho")[2**k : 2 ** (k + 1)]) for k in range(5, 10)]
    assert norm(drawn) == pytest.approx(0.3)
    assert octaves == pytest.approx([octaves[0]] * 5, rel=0.02)


@pytest.mark.parametrize("truth", ["steps", "spikes"])
def test_the_blur_is_a_gaussian_filter(truth):
    problem = blur(200, truth)
    blurred = gaussian_filter1d(problem.u_true, 4, mode="constant", truncate=10)
    assert relative_error(problem.b, blurred) < 1e-12
    assert np.count_nonzero(np.diff(problem.u_true, truth == "steps")) == 5


def test_the_graded_problem_has_its_singular_values_and_smoothness():
    problem, index = graded(30, 1.0), np.arange(1.0, 31)
    A = problem.A @ np.eye(30)
    _, values, modes = np.linalg.svd(A)
    assert values == pytest.approx(index**-2)
    assert abs(modes @ solve(A.T @ A, problem.u_true)) == pytest.approx(index**-0.5, rel=1e-6)
    assert relative_error(A @ problem.u_true, problem.b) < 1e-13


def test_the_tables_of_modes_iteration_and_agreement_are_those_of_dense_solves(fresh):
    config = """
    only: [modes, twice, apart]
    cases: {c: {problem: {name: gravity}, n: 24, noise: {model: white, eta: 0.01}}}
    figures:
      modes: {kind: spectrum, case: c, sizes: [12, 24]}
      twice: {kind: solution_curves, case: c, gammas: [0.5], methods: [iterated_tikhonov]}
      apart:
        {kind: agreement, cases: [c], methods: [tikhonov, stabilized], gamma: 0.5, etas: [0.01, 1]}
    """
    names = ("modes", "twice", "apart")
    fresh.run(*(f"figures/{x}.csv" for x in names), "figures/cases/c.npz", config=config)
    modes, twice, apart = (pd.read_csv(fresh / f"figures/{x}.csv") for x in names)
    with np.load(fresh / "figures/cases/c.npz") as case:
        A, L, b, u_true = (case[name] for name in ("A", "L", "b", "u_true"))
    gram, V = A.T @ A, np.linalg.svd(A)[2].T
    resolution = V.T @ solve(gram @ gram + L.T @ L, gram @ gram) @ V
    measured = dict(list(modes.query("series == 'measured'").groupby("panel").y))
    assert measured["A"].to_numpy() == pytest.approx(resolution.diagonal()[:18], abs=1e-9)
    leaks = norm(resolution - np.diag(resolution.diagonal()), axis=0)
    assert measured["B"].to_numpy() == pytest.approx(leaks[:18], abs=1e-9)
    assert measured["C"].iloc[-1] == pytest.approx(np.trace(resolution))

    once = solve(gram + 0.5 * L.T @ L, A.T @ b)
    iterated = once + solve(gram + 0.5 * L.T @ L, A.T @ (b - A @ once))
    assert relative_error(twice.query("series != 'exact'").y, iterated) < 1e-9
    stabilized = stabreg.solve(A, b, 0.5, L=L).u
    assert apart.y[0] == pytest.approx(norm(once - stabilized) / norm(u_true))
