import pickle

import numpy as np
import pytest

import stabreg
from oracles import PROBLEMS, reference, relative_error
from stabreg import problems
from stabreg._numerics.solvers.svd.decomposition import dense_svd, low_rank_svd
from stabreg._pipeline.experiment.conditioning import conditioning


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize(("n", "stride"), [(64, 1), (1000, 9)])
def test_vectors_match_the_reference(name, n, stride):
    problem, expected = getattr(problems, name)(n), reference(f"n{n}")
    assert relative_error(problem.b[::stride], expected[f"{name}_b"]) < 1e-13
    assert relative_error(problem.u_true[::stride], expected[f"{name}_u_true"]) < 1e-13


@pytest.mark.parametrize("name", PROBLEMS)
def test_matrix_matches_the_reference(name):
    A, expected = getattr(problems, name)(64).A, reference("n64")[f"{name}_A"]
    for found in (A @ np.eye(64), (A.T @ np.eye(64)).T, A.toarray(), np.asarray(A)):
        assert relative_error(found, expected) < 1e-14


@pytest.mark.parametrize(
    ("name", "options"),
    [(name, {}) for name in PROBLEMS] + [("gravity", {"depth": d}) for d in (0.01, 0.1, 1, 30)],
)
def test_fast_products_equal_those_with_the_entries(name, options, rng):
    A = pickle.loads(pickle.dumps(getattr(problems, name)(700, **options))).A
    v = rng.normal(size=(700, 5)) + 1j * rng.normal(size=(700, 5))
    assert relative_error(A @ v, A.toarray() @ v) < 1e-13
    assert relative_error(A.T @ v[:, 0], A.toarray().T @ v[:, 0]) < 1e-13


def test_second_shaw_parameters_follow_equation_50():
    x = np.pi * (np.arange(10) + 0.5) / 10 - np.pi / 2
    expected = 2 * np.exp(-6 * (x - 0.8) ** 2) + np.exp(-2 * (x + 0.5) ** 2)
    assert problems.shaw(10, parameters=50).u_true == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "n", "rank"),
    [
        ("shaw", 64, 20),
        ("shaw", 1000, 20),
        ("heat", 50, 48),
        ("heat", 1000, 588),
        ("gravity", 1000, 45),
    ],
)
def test_ranks_are_those_the_paper_prints(name, n, rank):
    A = getattr(problems, name)(n).A
    found = conditioning(A, (low_rank_svd(A) or dense_svd(A)).values)
    assert (found.rank, found.cond_is_lower_bound) == (rank, True)


def test_condition_number_of_a_full_rank_matrix():
    A = problems.phillips(64).A
    found = conditioning(A, dense_svd(A).values)
    assert found == (64, pytest.approx(np.linalg.cond(A.toarray())), False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: problems.shaw(0), "n must be a whole number"),
        (lambda: problems.shaw(10.5), "n must be a whole number"),
        (lambda: problems.shaw(10, parameters=48), "49 or 50"),
        (lambda: problems.phillips(10), "multiple of 4"),
        (lambda: problems.heat(10, kappa=0), "kappa must be greater than 0"),
        (lambda: problems.gravity(10, depth=np.nan), "depth must be greater than 0"),
        (lambda: stabreg.difference(2, 2), "needs more than 2 unknowns"),
        (lambda: stabreg.difference(5, -1), "order must be a whole number"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("order", range(5))
def test_difference_is_numpys(order):
    assert np.array_equal(stabreg.difference(9, order).toarray(), np.diff(np.eye(9), order, axis=0))
