"""Error bars, masks, real solutions and images, against the plain problems that they stand for."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

import stabreg
from oracles import METHODS, brute_force, random_matrix, relative_error
from stabreg import problems, rules
from stabreg._numerics.operators.rows import reweighted

# Random data are no good fits; the warnings about such have their own tests.
pytestmark = pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")

M, N = 40, 25
L = np.diff(np.eye(N), axis=0)
RULES = ["auto", "gcv", "lcurve", "discrepancy", "quasi", "bic"]


def operator(matrix):
    return LinearOperator(matrix.shape, matrix.dot, matrix.conj().T.dot, dtype=matrix.dtype)


def split(rows):
    return np.concatenate([rows.real, rows.imag])


@pytest.fixture
def measured(rng):
    """A, b, its error bars, and which data are missing."""
    A, bars = random_matrix(rng, M, N), 1e-2 * np.exp(rng.normal(size=M))
    b = A @ np.sin(np.linspace(0, 3, N)) + bars * rng.normal(size=M)
    return A, b, bars, np.arange(M) % 7 == 3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("wrap", [np.asarray, sparse.csr_array, operator])
@pytest.mark.parametrize("real", [False, True])
def test_error_bars_a_mask_and_real_together(method, wrap, real, rng):
    A, penalty = random_matrix(rng, M, N, is_complex=True), L + 0.3j * np.abs(L)
    b, g = (rng.normal(size=(rows, 3)) + 1j * rng.normal(size=(rows, 3)) for rows in (M, N - 1))
    bars, mask = rng.uniform(0.1, 2, (M, 3)), rng.random((M, 3)) < 0.2
    bars[:, 2], mask[:, 2] = bars[:, 0], mask[:, 0]
    data, noise = np.ma.masked_invalid(np.where(mask, np.nan, b)), np.where(mask, np.nan, bars)
    options = {"g": g, "method": method, "noise": noise, "real": real}
    found = stabreg.solve(wrap(A), data, 0.1, L=wrap(penalty), **options)
    assert np.iscomplexobj(found.u) != real
    for j, kept in enumerate(~mask.T):
        weights = np.median(bars[kept, j]) / bars[kept, j]
        plain = [weights[:, None] * A[kept], weights * b[kept, j], penalty, g[:, j]]
        A_, b_, L_, g_ = map(split, plain) if real else plain
        assert relative_error(found.u[:, j], brute_force(A_, b_, 0.1, L_, g_, method)) < 1e-10
        residual = (A @ found.u[:, j] - b[:, j])[kept]
        assert found.residual_norm[j] == pytest.approx(np.linalg.norm(residual))
    assert found.seminorm == pytest.approx(np.linalg.norm(penalty @ found.u - g, axis=0))


@pytest.mark.parametrize("gamma", [0.3, *RULES])
def test_a_constant_vector_gives_what_the_number_gives(measured, gamma):
    A, b, _, _ = measured
    number, vector = (stabreg.solve(A, b, gamma, L=L, noise=x) for x in (0.01, np.full(M, 0.01)))
    assert np.array_equal(number.u, vector.u)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_sees_the_whitened_problem(measured, rule):
    A, b, bars, mask = measured
    whitened = (A / bars[:, None])[~mask], (b / bars)[~mask]
    expected = stabreg.solve(*whitened, rule, L=L, method="tikhonov", noise=1.0)
    factorization, data = stabreg.factorize(A, L), np.ma.array(b, mask=mask)
    options = {"method": "tikhonov", "noise": bars}
    found = factorization.solve(data, rule, **options)
    assert relative_error(found.u, expected.u) < 1e-6
    assert getattr(rules, rule)(factorization, data, **options).gamma == found.gamma
    (on_path,) = factorization.path(data, [found.gamma], **options)
    assert relative_error(on_path.u, found.u) < 1e-12


def test_autos_parameters_give_its_solution_again(measured):
    A, b, bars, mask = measured
    data = np.ma.array(b, mask=mask)
    found = stabreg.solve(A, data, L=L, noise=bars)
    again = stabreg.solve(A, data, found.gamma, weight=found.weight, L=L, noise=bars)
    assert relative_error(again.u, found.u) < 1e-12


def test_noise_is_that_of_a_whole_complex_datum(rng):
    A, noise = random_matrix(rng, 200, N, is_complex=True), [1, 1j] @ rng.normal(size=(2, 200))
    b = A @ np.ones(N) + 0.01 * noise / np.sqrt(2)
    found = stabreg.solve(A, b, "discrepancy", noise=0.01, real=True, method="tikhonov")
    assert found.residual_norm == pytest.approx(0.01 * (np.sqrt(200) + 1))


@pytest.mark.parametrize("method", METHODS)
def test_standard_deviations_follow_the_weights_the_mask_and_real(measured, method):
    A, b, bars, mask = measured
    A, kept = A + 1j * A[::-1], ~mask
    factorization = stabreg.factorize(A, L)
    data = np.ma.array(b, mask=mask)
    solution = factorization.solve(data, 0.1, method=method, noise=bars, real=True)
    solution = pickle.loads(pickle.dumps(solution))
    rows = split(A[kept] * (np.median(bars[kept]) / bars[kept])[:, None])
    inverse = brute_force(rows, np.eye(len(rows)), 0.1, L, np.zeros((N - 1, len(rows))), method)
    expected = np.median(bars[kept]) / np.sqrt(2) * np.linalg.norm(inverse, axis=1)
    assert factorization.standard_deviations(solution) == pytest.approx(expected)
    assert factorization.standard_deviations(solution, 3 * bars) == pytest.approx(3 * expected)
    with pytest.raises(ValueError, match="no multiple of the error bars"):
        factorization.standard_deviations(solution, 0.01)


def test_the_noise_is_estimated_from_the_data_that_are_kept(measured):
    A, b, _, mask = measured
    whole, cut = stabreg.factorize(A, L), stabreg.factorize(A[~mask], L)
    found = whole.standard_deviations(whole.solve(np.ma.array(b, mask=mask), 0.1))
    assert found == pytest.approx(cut.standard_deviations(cut.solve(b[~mask], 0.1)))


def test_picard_is_of_the_weighted_rows(measured):
    A, b, bars, mask = measured
    weights = np.median(bars[~mask]) / bars[~mask]
    U, values, _ = np.linalg.svd(weights[:, None] * A[~mask], full_matrices=False)
    picard = stabreg.factorize(A).picard(np.ma.array(b, mask=mask), noise=bars)
    assert picard.singular_values == pytest.approx(values)
    assert picard.coefficients == pytest.approx(np.abs(U.T @ (weights * b[~mask])))
    with pytest.raises(ValueError, match="one column at a time"):
        stabreg.factorize(A).picard(np.ma.array([b, b], mask=[mask, ~mask]).T)


def test_weights_and_gaps_keep_the_structure(rng):
    n = 20_000
    kept, weights = np.arange(n) % 5 > 0, rng.uniform(1, 2, n * 4 // 5)
    assert reweighted(stabreg.difference(n + 2, 2), kept, weights).nnz == 3 * len(weights)
    problem, bars = problems.shaw(n), rng.uniform(1e-3, 2e-3, n)
    factorization = stabreg.factorize(problem.A, stabreg.difference(n, 2))
    b = np.ma.array(problem.b + bars * rng.normal(size=n), mask=~kept)
    solution = factorization.solve(b, noise=bars)
    assert relative_error(solution.u, problem.u_true) < 0.1
    assert not factorization._as_solved(b, solution)[0].is_iterative


def test_an_operator_that_knows_its_shapes_takes_and_gives_images(rng):
    matrix, b, bars = (
        random_matrix(rng, 12, 6),
        rng.normal(size=(3, 4, 2)),
        rng.uniform(1, 2, (3, 4)),
    )
    A = operator(matrix)
    A.dims, A.dimsd = (2, 3), (3, 4)
    flat = stabreg.solve(
        matrix, b.reshape(12, 2), 0.1, noise=bars.ravel(), bounds=(0, np.arange(6))
    )
    options = {"noise": bars, "bounds": (0, np.arange(6).reshape(2, 3))}
    assert stabreg.solve(A, b, 0.1, **options).u == pytest.approx(flat.u.reshape(2, 3, 2))
    assert stabreg.solve(A, b[..., 1], 0.1, **options).u == pytest.approx(
        flat.u[:, 1].reshape(2, 3)
    )
    assert stabreg.factorize(A).path(b[..., 1], [1.0])[0].u.shape == (2, 3)
    with pytest.raises(ValueError, match=r"A gives \(3, 4\)"):
        stabreg.solve(A, b[..., 0].T)
    with pytest.raises(ValueError, match=r"b\.ravel\(\)"):
        stabreg.solve(matrix, b[..., 0])


def test_frames_with_nullable_and_boolean_columns(rng):
    frame = pd.DataFrame({"x": rng.normal(size=9), "k": rng.integers(0, 9, 9)}).convert_dtypes()
    frame["is"], frame["maybe"] = np.arange(9) > 3, pd.array(np.arange(9) % 2 == 0, "boolean")
    b = pd.Series(rng.normal(size=9), dtype="Float64")
    expected = brute_force(frame.astype(float).to_numpy(), b.to_numpy(float), 0.1, np.eye(4))
    assert stabreg.solve(frame, b, 0.1).u == pytest.approx(expected)
    with pytest.raises(ValueError, match="column 'name'"):
        stabreg.solve(frame.assign(name="1"), b)
    frame.loc[2, "k"] = pd.NA
    with pytest.raises(ValueError, match=r"A\[2, 1\] is nan"):
        stabreg.solve(frame, b)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"b": [1, np.nan, 3]}, r"b\[1\] is nan.*masked_invalid"),
        ({"b": pd.Series([1, None, 3], dtype="Int64")}, r"b\[1\] is nan.*masked_invalid"),
        ({"b": np.ma.masked_all(3)}, "every entry of b is masked"),
        ({"noise": [1, 0, 1]}, r"noise\[1\] is 0"),
        ({"noise": np.ma.masked_equal([1, 2, 3], 3)}, r"noise\[2\] is nan"),
        ({"noise": [1, 2]}, "an entry for each of the 3"),
        ({"noise": [1j, 1, 1]}, "noise must be real"),
        ({"bounds": 0}, "must be a pair"),
        ({"bounds": (0, [1, -1, 1])}, r"u\[1\] cross"),
        ({"bounds": (None, -1), "nonnegative": True}, "cross"),
        ({"bounds": (np.nan, 1)}, "lower bound must be finite, or -inf"),
        ({"nonnegative": np.array([True, False, True])}, "give bounds="),
        ({"b": [1j, 1, 1], "nonnegative": True}, "give real=True"),
        ({"real": "no"}, "True or False"),
        ({"L": [np.eye(3), sparse.eye_array(3)]}, "vstack"),
    ],
)
def test_bad_input_gets_advice(changes, message):
    with pytest.raises(ValueError, match=message):
        stabreg.solve(**{"A": np.eye(3), "b": [1, 2, 3], "gamma": 1.0} | changes)
