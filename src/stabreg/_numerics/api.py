"""The two entry points: `factorize` and `solve`."""

from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Matrix
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method, Norm, Rule
from stabreg._numerics.operators.differences import difference
from stabreg._numerics.solution import Solution
from stabreg._numerics.solvers.protocol import Stopping, System
from stabreg._numerics.solvers.routes import pick_route


def factorize(
    A: Matrix, L: Matrix | None = None, *, tolerance: float = 1e-10, max_iterations: int = 10_000
) -> Factorization:
    """Do the work that depends on A and L alone. The arguments are those of `solve`."""
    system = _checked(A, L, tolerance, max_iterations)
    return Factorization(system, pick_route(system))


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
    system = _checked(A, L, tolerance, max_iterations)
    if not isinstance(gamma, str) and penalty == "l2" and not nonnegative:
        checks.method(method)
        only = Functional(method, checks.gamma("gamma", gamma), checks.positive("weight", weight))
        system = system._replace(only=only)
    return Factorization(system, pick_route(system)).solve(
        b,
        gamma,
        g=g,
        method=method,
        weight=weight,
        noise=noise,
        penalty=penalty,
        nonnegative=nonnegative,
    )


def _checked(A: Matrix, L: Matrix | None, tolerance: float, max_iterations: int) -> System:
    A = checks.matrix("A", A)
    L = difference(A.shape[1], 0) if L is None else checks.matrix("L", L)
    if L.shape[1] != A.shape[1]:
        raise ValueError(f"L has {L.shape[1]} columns but A has {A.shape[1]}")
    stopping = Stopping(
        checks.positive("tolerance", tolerance),
        checks.whole_number("max_iterations", max_iterations, 1),
    )
    return System(A, L, stopping)
