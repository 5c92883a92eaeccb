"""Operators as users write them, at a size that is factored and at one that is iterated on."""

import numpy as np
import pytest
from scipy import sparse
from scipy.signal import lfilter
from scipy.sparse.linalg import LinearOperator, spsolve

import stabreg
from oracles import ANY_GAMMA, brute_force, random_matrix, relative_error
from stabreg._numerics.operators.foreign import checked_matrix

pytestmark = ANY_GAMMA

SIZES = [150, 2600]
KERNEL = np.exp(-np.arange(12) / 3) / 3.5


def filter_matrix(n):
    return sparse.diags_array(KERNEL, offsets=-np.arange(12), shape=(n, n), format="csr")


def tikhonov(A, b, **options):
    return stabreg.solve(A, b, 0.01, method="tikhonov", **options)


def exact(matrix, b):
    normal = matrix.T @ matrix + 0.01 * sparse.eye_array(matrix.shape[1])
    return spsolve(normal.tocsc(), matrix.T @ b)


def wave(n):
    return np.sin(np.linspace(0, 3, n))


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("factor", [1, 1 + 2j])
def test_functions_see_flat_real_vectors_and_may_reuse_memory(n, factor):
    result = np.empty(n)

    def forward(x):
        assert (x.ndim, x.dtype) == (1, float)
        result[:] = lfilter(KERNEL, 1, x)
        x[:] = np.nan
        return result

    A = LinearOperator((n, n), forward, lambda y: forward(y[::-1])[::-1], dtype=float)
    found, matrix = tikhonov(A, factor * wave(n)), filter_matrix(n)
    assert relative_error(found.u, factor * exact(matrix, wave(n))) < 1e-7
    residual = np.linalg.norm(matrix @ found.u - factor * wave(n))
    assert found.residual_norm == pytest.approx(residual)


@pytest.mark.parametrize("n", [64, 6000])
def test_an_operator_that_is_linear_over_the_reals_gives_a_real_solution(n):
    doubled = np.r_[1, np.full(n // 2 - 1, np.sqrt(2)), 1]  # Makes the half spectrum orthonormal.
    A = LinearOperator(
        (n // 2 + 1, n),
        lambda x: doubled * np.fft.rfft(x, norm="ortho"),
        lambda y: np.fft.irfft(y / doubled, norm="ortho"),
        dtype=complex,
    )
    found = stabreg.factorize(A).solve(A @ wave(n), 0.01, method="tikhonov")
    assert found.u.dtype == float
    assert relative_error(found.u, wave(n) / 1.01) < 1e-9


def test_l_is_adapted_too(rng):
    A, L = random_matrix(rng, 20, 9), random_matrix(rng, 12, 9, is_complex=True)
    penalty = LinearOperator(L.shape, L.dot, lambda y: (L.conj().T @ y).real, dtype=complex)
    b = A @ wave(9)
    expected = brute_force(A, b, 0.01, np.vstack([L.real, L.imag]), method="tikhonov")
    assert relative_error(tikhonov(A, b, L=penalty).u, expected) < 1e-10
    with pytest.raises(ValueError, match="rmatvec of L is not the adjoint"):
        tikhonov(A, b, L=LinearOperator(L.shape, L.dot, L.T.dot, dtype=complex))


@pytest.mark.parametrize("n", SIZES)
def test_a_wrong_operator_is_refused_with_the_cause(n):
    S = filter_matrix(n)
    for forward, backward, dtype, cause in [
        (S.dot, None, float, "A has no rmatvec"),
        (S.dot, (2 * S.T).dot, float, "it is 2 times the adjoint"),
        (S.dot, S.dot, float, "must apply its transpose"),
        ((1j * S + S.T).dot, (1j * S.T + S).dot, complex, "conjugate transpose"),
        (np.conj, np.conj, complex, "linear only over the reals"),
        (lambda x: x * np.nan, S.dot, float, "NaN or infinity"),
    ]:
        with pytest.raises(ValueError, match=cause):
            stabreg.factorize(LinearOperator((n, n), forward, backward, dtype=dtype))


@pytest.mark.parametrize(("n", "error"), [(150, 1e-10), (2600, 0.05)])
def test_an_adjoint_that_is_only_close_solves_with_a_warning(n, error):
    S = filter_matrix(n)
    close = S.T + 0.003 * sparse.eye_array(n, k=1)
    with pytest.warns(stabreg.RegularizationWarning) as caught:
        found = tikhonov(LinearOperator((n, n), S.dot, close.dot, dtype=float), wave(n))
    assert "off the adjoint" in str(caught[0].message)
    assert relative_error(found.u, exact(S, wave(n))) < error


@pytest.mark.parametrize("declared", [np.float32, np.float64])
def test_single_precision_passes_in_four_products(declared):
    S, calls = filter_matrix(400).astype(np.float32), []

    def product(matrix):
        return lambda x: calls.append(1) or (matrix @ x.astype(np.float32)).astype(declared)

    A = LinearOperator(S.shape, product(S), product(S.T), dtype=declared)
    assert checked_matrix("A", A).adjoint_error == 0
    assert len(calls) == 4
