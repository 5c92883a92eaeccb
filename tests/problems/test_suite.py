"""The six classical problems beyond the paper's."""

import pickle

import numpy as np
import pytest
from scipy import special

import stabreg
from oracles import ANY_GAMMA, reference, relative_error
from stabreg import problems

pytestmark = ANY_GAMMA

NAMES = ("baart", "deriv2", "foxgood", "i_laplace", "spikes", "wing")
CASES = [
    *((name, {}) for name in ("baart", "foxgood", "spikes", "wing")),
    *(("deriv2", {"example": k}) for k in (1, 2, 3)),
    *(("i_laplace", {"example": k}) for k in (1, 2, 3, 4)),
]


@pytest.mark.parametrize(("name", "options"), CASES)
def test_vectors_match_the_toolbox(name, options):
    problem, expected = getattr(problems, name)(64, **options), reference("suite64")
    key = "_".join([name, *map(str, options.values())])
    assert relative_error(problem.b, expected[f"{key}_b"]) < 1e-12
    assert relative_error(problem.u_true, expected[f"{key}_u_true"]) < 1e-12


@pytest.mark.parametrize("name", NAMES)
def test_matrix_matches_the_toolbox(name):
    A = pickle.loads(pickle.dumps(getattr(problems, name)(64))).A
    A.toarray()[:] = 0  # The caller's copy, not the problem's entries.
    for found in (A @ np.eye(64), (A.T @ np.eye(64)).T, A.T.toarray().T, np.asarray(A)):
        assert relative_error(found[::3, ::3], reference("suite64")[f"{name}_A"]) < 1e-12


@pytest.mark.parametrize(("name", "options"), CASES)
def test_the_solution_gives_the_data_on_a_fine_mesh(name, options):
    problem = getattr(problems, name)(600, **options)
    jumps_between_nodes = options == {"example": 4}
    limit = 1e-2 if jumps_between_nodes else 1e-5
    assert relative_error(problem.A @ problem.u_true, problem.b) < limit


def test_i_laplace_keeps_its_digits_where_the_weights_underflow():
    problem = problems.i_laplace(1000, example=2)
    assert problem.A.toarray()[0].min() > 0
    # At small s the integral of 1 − exp(−t/2) draws on nodes far beyond t = 745.
    assert problem.A @ problem.u_true == pytest.approx(problem.b, rel=1e-10)


def test_i_laplace_has_scipys_nodes_and_weights():
    t, weights = special.roots_laguerre(150)
    row = problems.i_laplace(150).A.toarray()[14]  # s = 1
    assert row == pytest.approx(weights, rel=1e-10, abs=0)
    assert problems.i_laplace(150).u_true == pytest.approx(np.exp(-t / 2), rel=1e-11, abs=0)


def test_deriv2_integrates_across_the_corner_of_its_tent():
    assert problems.deriv2(3, example=3).u_true / np.sqrt(3) == pytest.approx(
        [1 / 18, 5 / 36, 1 / 18]
    )


def test_spikes_round_halves_up():
    assert problems.spikes(15).u_true.tolist() == [0, 25, 1, 1, 9, 1, 1, 5, 1, 1, 4, 1, 1, 3, 1]


@pytest.mark.parametrize("name", NAMES)
def test_the_solver_takes_the_operator_as_it_takes_the_entries(name):
    problem, L = getattr(problems, name)(200), stabreg.difference(200, 1)
    found, expected = (
        stabreg.solve(A, problem.b, 1e-2, L=L).u for A in (problem.A, problem.A.toarray())
    )
    assert relative_error(found, expected) < 1e-8


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: problems.baart(7), "even"),
        (lambda: problems.deriv2(8, example=4), "1 or 2 or 3"),
        (lambda: problems.i_laplace(8, example=0), "1 or 2 or 3 or 4"),
        (lambda: problems.spikes(4), "at least 5"),
        (lambda: problems.wing(2), "at least 3"),
        (lambda: problems.foxgood(8.5), "whole number"),
        (lambda: problems.foxgood(10_001), "at most 10000"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
