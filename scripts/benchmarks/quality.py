"""What the large problems are judged by: the best Tikhonov error, and products with A."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.sparse.linalg import LinearOperator

import stabreg
from stabreg._numerics.arrays import Array, Matrix, adjoint


class Counted(LinearOperator):
    """Hides what A is, and counts the products with it and its adjoint.

    The pipeline's CountingOperator would not do, as the library spares its own the dot test.
    """

    def __init__(self, A: Matrix) -> None:
        super().__init__(float, A.shape)
        self._A = A
        self._A_adjoint = adjoint(A)
        self.products = 0

    def _matvec(self, u: Array) -> Array:
        self.products += 1
        return self._A @ u

    def _rmatvec(self, b: Array) -> Array:
        self.products += 1
        return self._A_adjoint @ b


class Trial(NamedTuple):
    A: Matrix
    L: Matrix | None
    truth: Array
    b: Array

    @staticmethod
    def of(A: Matrix, L: Matrix | None, truth: Array, noise: float) -> "Trial":
        """`noise` is a share of the data's root mean square."""
        b = A @ truth.ravel()
        b = stabreg.noise.white(b, noise * math.sqrt(np.mean(b**2)), rng=0)
        return Trial(A, L, truth.ravel(), b)

    def error(self, u: Array) -> float:
        return float(np.linalg.norm(u.ravel() - self.truth) / np.linalg.norm(self.truth))

    def solver(self, **options: Any) -> Callable[[], Array]:
        return lambda: stabreg.solve(self.A, self.b, L=self.L, **options).u

    def counted(self, **options: Any) -> tuple[int, float]:
        """The products and the error of a solve that sees only an operator."""
        opaque = Counted(self.A)
        u = stabreg.solve(opaque, self.b, L=self.L, **options).u
        return opaque.products, self.error(u)

    def best(self) -> tuple[float, float]:
        """Tikhonov's best γ, and its error."""
        factors = stabreg.factorize(self.A, self.L, tolerance=1e-6)
        near = stabreg.rules.auto(factors, self.b, method="tikhonov").gamma

        def error(decades: float) -> float:
            return self.error(factors.path(self.b, [near * 10**decades], method="tikhonov")[0].u)

        found = minimize_scalar(error, bounds=(-2, 4), options={"xatol": 0.03})
        if not -1.9 < found.x < 3.9:
            raise RuntimeError("the best gamma is not 0.01 to 10,000 times the automatic one")
        return near * 10**found.x, found.fun
