"""The public entry points: factor once, solve many times."""

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array, Matrix, column_norms
from stabreg._numerics.direct import DirectSolver
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method
from stabreg._numerics.penalty import difference
from stabreg._numerics.solution import Solution
from stabreg._numerics.space import reduce_system


class Factorization:
    """A and L, prepared for any b, γ and method. Made by `factorize`."""

    def __init__(self, solver: DirectSolver, shape: tuple[int, int], L: Matrix) -> None:
        self._solver, self._shape, self._L = solver, shape, L

    def solve(
        self,
        b: ArrayLike,
        gamma: float,
        *,
        g: ArrayLike | None = None,
        method: Method = "stabilized",
    ) -> Solution:
        """Solve for the data `b`. See `stabreg.solve`."""
        checks.method(method)
        gamma = checks.positive("gamma", gamma, allow_infinite=True)
        data = checks.columns("b", b, self._shape[0], "A")
        prior = None if g is None else checks.columns("g", g, self._L.shape[0], "L")
        u = self._solver.solve(data, prior, [Functional(method, gamma)])
        penalized: Array = self._L @ u - (0 if prior is None else prior)
        pick = 0 if np.ndim(b) == 1 else slice(None)
        return Solution(
            u=u[:, pick],
            method=method,
            gamma=gamma,
            weight=1.0,
            residual_norm=self._solver.residual_norms(u, data)[pick],
            seminorm=column_norms(penalized)[pick],
            norm=column_norms(u)[pick],
        )


def factorize(A: Matrix, L: Matrix | None = None) -> Factorization:
    """Do the work that depends on A and L alone. L defaults to the identity."""
    A = checks.matrix("A", A)
    L = difference(A.shape[1], 0) if L is None else checks.matrix("L", L)
    if L.shape[1] != A.shape[1]:
        raise ValueError(f"L has {L.shape[1]} columns but A has {A.shape[1]}")
    space = reduce_system(A, L)
    if space is None:
        raise ValueError("A is too large to factor, and not of low rank")
    return Factorization(DirectSolver(space), A.shape, L)


def solve(
    A: Matrix,
    b: ArrayLike,
    gamma: float,
    *,
    L: Matrix | None = None,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
) -> Solution:
    """Solve the stabilized system (22), or Tikhonov's (5)."""
    return factorize(A, L).solve(b, gamma, g=g, method=method)
