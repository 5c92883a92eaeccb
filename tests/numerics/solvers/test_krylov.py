"""A periodic image blur, whose exact solutions the FFT gives."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import circulant
from scipy.sparse.linalg import aslinearoperator

import stabreg
from oracles import METHODS, relative_error
from stabreg import rules


class Blur:
    def __init__(self, side):
        spread, step = np.zeros(side), np.zeros(side)
        spread[[-1, 0, 1, 2]], step[[0, 1]] = [0.2, 0.45, 0.3, 0.05], [1, -1]
        blur, difference = (sparse.csr_array(circulant(c)) for c in (spread, step))
        eye = sparse.eye_array(side)
        self.A = sparse.kron(blur, blur, format="csr")
        self.L = sparse.vstack([sparse.kron(difference, eye), sparse.kron(eye, difference)])
        self.symbol = np.outer(*[np.fft.fft(spread)] * 2)
        self.roughness = np.add.outer(*[np.abs(np.fft.fft(step)) ** 2] * 2)
        y, x = np.mgrid[:side, :side] / side
        self.u = (((x - 0.4) ** 2 + (y - 0.5) ** 2 < 0.06) * (1 + np.sin(6 * x) ** 2)).ravel()
        self.b = stabreg.noise.white(self.A @ self.u, 0.05, rng=0)

    def exact(self, gamma, method, b=None):
        power = np.abs(self.symbol) ** 2
        weights = 1 / gamma + (power if method == "stabilized" else 0)
        data = np.fft.fft2((self.b if b is None else b).reshape(power.shape))
        return np.fft.ifft2(
            weights * self.symbol.conj() * data / (weights * power + self.roughness)
        ).ravel()


@pytest.fixture(scope="module")
def small():
    return Blur(52)


@pytest.mark.parametrize(
    ("method", "gamma"), [("tikhonov", 0.01), ("stabilized", 0.01), ("stabilized", np.inf)]
)
def test_a_256_by_256_image_matches_the_fft(method, gamma):
    blur = Blur(256)
    factorization = stabreg.factorize(aslinearoperator(blur.A), blur.L)
    assert factorization.is_iterative
    found = factorization.solve(blur.b, gamma, method=method)
    assert relative_error(found.u, blur.exact(gamma, method)) < 1e-7
    assert found.warnings == ()


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_complex_data_a_prior_and_odd_units(small, scale):
    b, shift = (1 + 1j) * small.b, np.cos(np.arange(52**2))
    data, g = scale * (b + small.A @ shift), small.L @ shift
    found = stabreg.solve(scale * small.A, data, 0.1 * scale**2, L=small.L, g=g, method="tikhonov")
    assert relative_error(found.u - shift, small.exact(0.1, "tikhonov", b)) < 1e-7


def test_reaching_the_iteration_limit_is_reported(small):
    with pytest.warns(stabreg.RegularizationWarning, match="iteration limit of 3"):
        assert stabreg.solve(small.A, small.b, 0.01, L=small.L, max_iterations=3).warnings


@pytest.mark.parametrize("method", METHODS)
def test_auto_is_near_the_best_tikhonov(small, method):
    best = min(relative_error(small.exact(g, "tikhonov"), small.u) for g in np.logspace(-4, 1, 40))
    found = stabreg.solve(small.A, small.b, L=small.L, method=method)
    assert relative_error(found.u, small.u) < 1.5 * best


def test_sampled_curves_match_the_fft(small):
    factorization = stabreg.factorize(small.A, small.L)
    corner = rules.lcurve(factorization, small.b, method="tikhonov")
    quasi = rules.quasi(factorization, small.b, method="tikhonov")
    at = np.searchsorted(corner.parameters, 0.01)

    def point(shift):
        u = small.exact(corner.parameters[at] * np.exp(shift), "tikhonov")
        return np.log([np.linalg.norm(small.A @ u - small.b), np.linalg.norm(small.L @ u)]), u

    (before, u_before), (here, _), (after, u_after) = map(point, (-0.01, 0, 0.01))
    (dx, dy), (ddx, ddy) = (after - before) / 0.02, (after - 2 * here + before) / 1e-4
    assert corner.criterion[at] == pytest.approx(
        (dx * ddy - dy * ddx) / np.hypot(dx, dy) ** 3, rel=0.1
    )
    assert quasi.criterion[at] == pytest.approx(np.linalg.norm(u_after - u_before) / 0.02, rel=0.02)


def test_nonnegative_meets_the_kkt_conditions(small):
    A, L, b = small.A, small.L, small.b
    u = stabreg.solve(A, b, 0.02, L=L, method="tikhonov", nonnegative=True).u
    gradient = A.T @ (A @ u - b) + 0.02 * L.T @ (L @ u)
    assert u.min() == 0
    assert np.abs(np.minimum(u, gradient)).max() < 1e-6


def test_what_cannot_be_done_is_refused(small):
    with pytest.raises(ValueError, match="null spaces of A and L meet"):
        stabreg.factorize(small.L, small.L)
    factorization = stabreg.factorize(aslinearoperator(small.A), small.L)
    with pytest.raises(ValueError, match="too large to factor"):
        factorization.picard(small.b)
