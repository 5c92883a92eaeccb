"""The ℓ1 penalty and bounds from products alone, against the solvers that have the entries."""

import logging

import numpy as np
import pytest
from scipy import fft
from scipy.sparse.linalg import LinearOperator

import stabreg
from oracles import METHODS, relative_error
from stabreg._numerics.solvers.constrained import minimizers


class Blur(LinearOperator):
    """A periodic Gaussian blur of a disc and a rectangle, which counts its products."""

    def __init__(self, side, width):
        super().__init__(float, (side**2, side**2))
        kernel = np.exp(-((fft.fftfreq(side, 1 / side) / width) ** 2) / 2)
        self.symbol, self.products = fft.fft2(np.outer(kernel, kernel)).real / kernel.sum() ** 2, 0
        y, x = np.mgrid[:side, :side] / side
        disc = (x - 0.35) ** 2 + (y - 0.4) ** 2 < 0.04
        self.u = (disc + 0.6 * (abs(x - 0.7) < 0.15) * (abs(y - 0.65) < 0.2)).ravel()
        self.b = stabreg.noise.white(self @ self.u, 0.005, rng=0)
        self.L = stabreg.difference((side, side), 1)

    def filtered(self, u, factors):
        return fft.ifft2(factors * fft.fft2(u.reshape(factors.shape))).real.ravel()

    def _matvec(self, u):
        self.products += 1
        return self.filtered(u, self.symbol)

    _rmatvec = _matvec


@pytest.fixture
def iterate(monkeypatch):
    """Solve as if the system were too large to factor."""

    def solve(*arguments, **options):
        with monkeypatch.context() as patch:
            for limit in ("_MAX_NONZEROS", "_MAX_ACTIVE_SET_UNKNOWNS", "_MAX_TWO_SIDED_UNKNOWNS"):
                patch.setattr(minimizers, limit, 0)
            return stabreg.solve(*arguments, **options)

    return solve


@pytest.mark.filterwarnings("ignore:.*residual:stabreg.RegularizationWarning")
@pytest.mark.parametrize(
    ("method", "gamma", "weight", "penalty", "bounds"),
    [
        ("tikhonov", 1e-4, 1, "l1", None),
        ("tikhonov", 1e-4, 1, "l2", (0, 0.9)),
        ("stabilized", 1e-4, 1, "l1", (0, 0.9)),
        ("stabilized", np.inf, 0.005, "l1", None),
        ("stabilized", np.inf, 0.005, "l2", (0, 0.9)),
    ],
)
def test_a_given_parameter(iterate, method, gamma, weight, penalty, bounds):
    A = Blur(12, 0.8)
    g = np.where(np.arange(A.L.shape[0]) % 50 == 0, 0.1, 0)
    options = {"L": A.L, "g": g, "method": method, "weight": weight, "penalty": penalty}
    expected = stabreg.solve(A, A.b, gamma, bounds=bounds, **options).u
    assert relative_error(iterate(A, A.b, gamma, bounds=bounds, **options).u, expected) < 3e-4
    found = iterate(A, A.b, gamma, bounds=bounds, tolerance=1e-8, **options).u
    assert relative_error(found, expected) < 1e-5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("penalty", ["l1", "l2"])
def test_discrepancy(iterate, method, penalty):
    A = Blur(12, 0.8)
    options = {"L": A.L, "method": method, "penalty": penalty, "nonnegative": True}
    found = iterate(A, A.b, "discrepancy", noise=0.005, **options)
    assert found.residual_norm == pytest.approx(0.005 * (12 + np.sqrt(2)), rel=4e-3)
    assert relative_error(found.u, stabreg.solve(A, A.b, found.gamma, **options).u) < 2e-3


def test_one_parameter_for_several_columns_in_any_units(iterate):
    A = Blur(12, 0.8)
    b = np.column_stack([A.b, stabreg.noise.white(A @ A.u[::-1], 0.005, rng=1)])
    options = {"L": A.L, "penalty": "l1", "shared": True}
    found = iterate(A, b, "discrepancy", noise=0.005, **options)
    assert found.gamma[0] == found.gamma[1]
    assert np.hypot(*found.residual_norm) == pytest.approx(0.005 * (288**0.5 + 2**0.5), rel=4e-3)
    expected = iterate(A, b, noise=0.005, **options).u
    assert relative_error(1e3 * iterate(1e9 * A, 1e6 * b, noise=5e3, **options).u, expected) < 2e-3


def test_total_variation_with_nothing_to_choose_beats_every_tikhonov_solution():
    A = Blur(56, 1.5)
    second = 4 * np.sin(np.pi * fft.fftfreq(56)) ** 2
    best = min(
        relative_error(A.filtered(A.b, A.symbol / (A.symbol**2 + gamma * roughness)), A.u)
        for gamma in np.logspace(-5, 0, 30)
        for roughness in (1, np.add.outer(second, second))
    )
    found = stabreg.solve(A, A.b, L=A.L, penalty="l1")
    assert relative_error(found.u, A.u) < 0.5 * best
    again = stabreg.solve(A, A.b, found.gamma, weight=found.weight, L=A.L, penalty="l1")
    assert relative_error(found.u, again.u) < 1e-2


@pytest.mark.parametrize("options", [{"penalty": "l1"}, {"nonnegative": True}])
def test_progress_the_iteration_limit_and_an_interrupt(iterate, options, caplog):
    A = Blur(12, 1.5)
    with (
        caplog.at_level(logging.INFO, "stabreg"),
        pytest.warns(stabreg.RegularizationWarning) as caught,
    ):
        iterate(A, A.b, 1e-5, L=A.L, max_iterations=20, **options)
    assert "iteration limit of 20" in str(caught[0].message)
    assert "step 10" in caplog.text

    class Interrupt(logging.Handler):
        def emit(self, record):
            if "step" in record.getMessage():
                raise KeyboardInterrupt

    log = logging.getLogger("stabreg")
    log.addHandler(handler := Interrupt())
    with caplog.at_level(logging.INFO, "stabreg"), pytest.raises(KeyboardInterrupt):
        iterate(A, A.b, 1e-5, L=A.L, **options)
    log.removeHandler(handler)
