"""The two entry points: `factorize` and `solve`."""

import logging

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Matrix, column_norms
from stabreg._numerics.direct import DirectSolver
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.functional import Functional
from stabreg._numerics.iterative import IterativeSolver, Stopping
from stabreg._numerics.names import Method, Norm, Rule
from stabreg._numerics.penalty import as_difference, difference
from stabreg._numerics.solution import Solution, column, describe
from stabreg._numerics.space import reduce_system
from stabreg._numerics.well_conditioned import solve_if_well_conditioned

_log = logging.getLogger("stabreg")


def factorize(
    A: Matrix, L: Matrix | None = None, *, tolerance: float = 1e-10, max_iterations: int = 10_000
) -> Factorization:
    """Do the work that depends on A and L alone. The arguments are those of `solve`."""
    A, L = _checked(A, L)
    stopping = Stopping(
        checks.positive("tolerance", tolerance),
        checks.whole_number("max_iterations", max_iterations, 1),
    )
    _log.info("factoring A (%d × %d)", *A.shape)
    space = reduce_system(A, L)
    if space is not None:
        return Factorization(DirectSolver(space), A.shape, L)
    penalty = as_difference(L)
    solver = IterativeSolver(A, L, stopping, None if penalty is None else penalty.null)
    return Factorization(solver, A.shape, L)


def solve(
    A: Matrix,
    b: ArrayLike,
    gamma: float | Rule = "auto",
    *,
    L: Matrix | None = None,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
    noise: float | None = None,
    penalty: Norm = "l2",
    nonnegative: bool = False,
    tolerance: float = 1e-10,
    max_iterations: int = 10_000,
) -> Solution:
    """A regularized solution of Au ≈ b.

    Parameters
    ----------
    A : (m, n) array, SciPy sparse array or LinearOperator
        Real or complex, of any shape and rank.
    b : (m,) or (m, k) array
    gamma : float or {"auto", "gcv", "lcurve", "discrepancy", "quasi"}
        A number above 0, `math.inf` included, or the rule that chooses one for each column of b.
    L : (p, n) array, sparse array or LinearOperator, optional
        The identity by default. See `difference`.
    g : (p,) or (p, k) array, optional
        The value expected of Lu; zero by default.
    method : {"stabilized", "tikhonov"}
    weight : float
        Multiplies L and g. The paper's method has 1. With the stabilized method, "auto" takes
        γ = ∞ and chooses the weight.
    noise : float, optional
        The standard deviation of each entry of b, which "discrepancy" needs.
    penalty : {"l2", "l1"}
        The norm of Lu − g. It is squared either way, as in the paper's (19).
    nonnegative : bool
        Require u ≥ 0.
    tolerance, max_iterations
        For LSQR, which takes over when A is large and not of low rank.

    Notes
    -----
    The stabilized method minimizes ‖Au − b‖² + γ ‖Aᴴ(Au − b)‖² + γ weight² ‖Lu − g‖². Tikhonov's
    leaves out the middle term.
    """
    if not isinstance(gamma, str) and penalty == "l2" and not nonnegative:
        checks.method(method)
        functional = Functional(
            method, checks.gamma("gamma", gamma), checks.positive("weight", weight)
        )
        A, L = _checked(A, L)
        data, prior = checks.right_sides(b, g, A.shape[0], L.shape[0])
        if (u := solve_if_well_conditioned(A, L, data, prior, functional)) is not None:
            solution = describe(u, column_norms(A @ u - data), L, prior, [functional] * u.shape[1])
            return solution if np.ndim(b) > 1 else column(solution, 0)
    factorization = factorize(A, L, tolerance=tolerance, max_iterations=max_iterations)
    return factorization.solve(
        b,
        gamma,
        g=g,
        method=method,
        weight=weight,
        noise=noise,
        penalty=penalty,
        nonnegative=nonnegative,
    )


def _checked(A: Matrix, L: Matrix | None) -> tuple[Matrix, Matrix]:
    A = checks.matrix("A", A)
    L = difference(A.shape[1], 0) if L is None else checks.matrix("L", L)
    if L.shape[1] != A.shape[1]:
        raise ValueError(f"L has {L.shape[1]} columns but A has {A.shape[1]}")
    return A, L
