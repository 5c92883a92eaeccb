import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stabreg
from oracles import (
    ANY_GAMMA,
    METHODS,
    PROBLEMS,
    brute_force,
    in_high_precision,
    random_matrix,
    reference,
    relative_error,
)
from stabreg import problems

pytestmark = ANY_GAMMA


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize(("n", "stride"), [(64, 1), (1000, 9)])
def test_both_methods_match_the_256_bit_solutions(name, n, stride):
    expected, A = reference(f"n{n}"), getattr(problems, name)(n).A
    L = stabreg.difference(n, 1 if name == "phillips" else 2)
    # The entries of shaw and gravity take another route to their SVD than the operators do.
    for matrix in [A, A.toarray()] if name in ("shaw", "gravity") else [A]:
        factorization = stabreg.factorize(matrix, L=L)
        for method in METHODS:
            for gamma, u in zip(expected["gammas"], expected[f"{name}_{method}"], strict=True):
                found = factorization.solve(expected[f"{name}_b_noisy"], gamma, method=method).u
                assert relative_error(found[::stride], u) < 1e-8


@pytest.mark.parametrize(
    ("name", "arguments"), [("shaw", (30_000, 50)), ("heat", (10_000,)), ("gravity", (15_000, 1.0))]
)
def test_the_largest_problems_match_the_reference(name, arguments):
    expected, problem = reference("large"), getattr(problems, name)(*arguments)
    b, L = problem.b + expected[f"{name}_noise"], stabreg.difference(arguments[0], 2)
    found = stabreg.solve(problem.A, b, expected[f"{name}_gamma"], L=L).u
    assert relative_error(found[::99], expected[f"{name}_stabilized"]) < 1e-6


@given(
    rows=st.sampled_from([4, 9, 30, 140]),
    columns=st.sampled_from([5, 9, 30, 130]),
    rank=st.sampled_from([4, 12, None]),
    penalty=st.sampled_from([0, 1, 2, 3, "tall", "wide", "deficient"]),
    exponent=st.integers(-4, 6),
    method=st.sampled_from(METHODS),
    is_complex=st.booleans(),
    seed=st.integers(0, 1000),
)
def test_random_systems_match_brute_force(
    rows, columns, rank, penalty, exponent, method, is_complex, seed
):
    rng = np.random.default_rng(seed)
    A = random_matrix(rng, rows, columns, rank, is_complex)
    if isinstance(penalty, int):
        L = -2.5 * np.diff(np.eye(columns), penalty, axis=0)
    else:
        shape = {"tall": (3, None), "wide": (-2, None), "deficient": (1, columns - 2)}[penalty]
        L = random_matrix(rng, columns + shape[0], columns, shape[1], is_complex)
    b, g, gamma = rng.normal(size=rows), rng.normal(size=len(L)), 10.0**exponent

    found = stabreg.solve(A, b, gamma, L=L, g=g, method=method)

    assert relative_error(found.u, brute_force(A, b, gamma, L, g, method)) < 1e-8
    assert found.residual_norm == pytest.approx(np.linalg.norm(A @ found.u - b), abs=1e-9)
    assert found.seminorm == pytest.approx(np.linalg.norm(L @ found.u - g), abs=1e-9)
    assert found.norm == pytest.approx(np.linalg.norm(found.u))


@pytest.mark.parametrize(
    ("method", "shape", "scale"),
    [
        (METHODS[(row + column) % 2], shape, scale)
        for row, shape in enumerate([(14, 10), (6, 10), (5, 44)])
        for column, scale in enumerate([1e-6, 1, 1e6])
    ],
)
def test_extreme_gamma_and_units_match_high_precision(method, shape, scale, rng):
    A, b = scale * random_matrix(rng, *shape), scale * rng.normal(size=shape[0])
    L = np.diff(np.eye(shape[1]), 2, axis=0)
    g, factorization = rng.normal(size=len(L)), stabreg.factorize(A, L)
    # Forty-four unknowns reach the subspace code, but are slow in 150 digits.
    for gamma in [1e-30, 1e-14, 1, 1e14, 1e30, math.inf] if shape[1] < 40 else [1e-14, math.inf]:
        expected = in_high_precision(A, b, min(gamma, 1e50), L, g, method)
        assert relative_error(factorization.solve(b, gamma, g=g, method=method).u, expected) < 1e-9


@pytest.mark.parametrize("gamma", [1e-3, 1, 1e3])
def test_filter_factors_are_the_printed_ones(gamma):
    s = np.logspace(-4, 1, 11)
    stabilized = (s**2 + gamma * s**4) / (s**2 + gamma * s**4 + gamma)
    assert stabreg.filter_factors(s, gamma) == pytest.approx(stabilized, rel=1e-14, abs=0)
    tikhonov = stabreg.filter_factors(s, gamma, "tikhonov")
    assert tikhonov == pytest.approx(s**2 / (s**2 + gamma), rel=1e-14, abs=0)


def test_infinite_gamma_is_the_limit_30(rng):
    A, b = 3 * random_matrix(rng, 12, 8), rng.normal(size=12)
    U, s, Vt = np.linalg.svd(A, full_matrices=False)
    limit = s**4 / (s**4 + 1)
    assert stabreg.filter_factors(s, math.inf) == pytest.approx(limit)
    assert relative_error(stabreg.solve(A, b, math.inf).u, Vt.T @ (limit * (U.T @ b) / s)) < 1e-12


def test_arguments_are_left_untouched(rng):
    arrays = [np.asfortranarray(random_matrix(rng, 150, 130, 5)), rng.normal(size=150)]
    arrays += [np.asfortranarray(np.diff(np.eye(130), axis=0)), rng.normal(size=129)]
    before = [array.copy() for array in arrays]
    stabreg.solve(arrays[0], arrays[1], 1.0, L=arrays[2], g=arrays[3])
    assert all(map(np.array_equal, arrays, before))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gamma": 0}, "gamma must be greater than 0"),
        ({"gamma": math.nan}, "gamma must be greater than 0"),
        ({"method": "ridge"}, "'stabilized' or 'tikhonov'"),
        ({"b": [1, 2]}, "b has 2 rows but A has 3"),
        ({"b": [1, math.inf, 3]}, r"b\[1\] is inf"),
        ({"b": ["1", "2", "3"]}, "b must hold numbers"),
        ({"g": np.ma.masked_equal([1, 2, 3], 2)}, "masked"),
        ({"A": [[1, 0, 0], [0, 1, math.nan], [0, 0, 1]]}, r"A\[1, 2\] is nan"),
        ({"A": [[1, 0], [0]]}, "different lengths"),
        ({"A": np.zeros((3, 3))}, "A is zero"),
        ({"A": 1e-160 * np.eye(3)}, "rescale it"),
        ({"A": [1, 2, 3]}, "A must be a matrix"),
        ({"L": np.eye(4)}, "L has 4 columns but A has 3"),
        ({"L": np.zeros((2, 3))}, "L is zero"),
        ({"g": [1, 2]}, "g has 2 rows but L has 3"),
        ({"A": [[1, -1, 0]] * 3, "L": [[-1, 1, 0], [0, -1, 1]]}, "null spaces of A and L meet"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        stabreg.solve(**{"A": np.eye(3), "b": [1, 2, 3], "gamma": 1.0} | changes)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("smallest", [0.5, 1e-7])
def test_the_cholesky_short_cut_is_taken_only_when_it_is_accurate(
    method, is_complex, smallest, rng, monkeypatch
):
    U, _, Vt = np.linalg.svd(
        random_matrix(rng, 260, 200, is_complex=is_complex), full_matrices=False
    )
    A, L = (U * np.append(np.ones(199), smallest)) @ Vt, stabreg.difference(200, 2)
    b, g = rng.normal(size=(260, 2)), rng.normal(size=(198, 2))
    if smallest == 0.5:
        monkeypatch.setattr("stabreg._numerics.solvers.routes.reduce_system", pytest.fail)
    found = stabreg.solve(A, b, 3.0, L=L, g=g, weight=1e-6, method=method)
    assert (
        relative_error(found.u, brute_force(A, b, 3.0, 1e-6 * L.toarray(), 1e-6 * g, method)) < 1e-8
    )
    assert found.residual_norm == pytest.approx(np.linalg.norm(A @ found.u - b, axis=0))
