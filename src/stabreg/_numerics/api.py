"""The two entry points: `factorize` and `solve`."""

from numbers import Real

from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Matrix, Numbers
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method, Norm, Rule
from stabreg._numerics.solution import Solution
from stabreg._numerics.systems import Systems


def factorize(
    A: Matrix,
    L: Matrix | None = None,
    *,
    tolerance: float | None = None,
    max_iterations: int = 10_000,
) -> Factorization:
    """Do the work that depends on A and L alone. The arguments are those of `solve`."""
    systems = Systems(A, L, tolerance, max_iterations)
    systems.prepared(systems.unweighted)
    return Factorization(systems)


def solve(
    A: Matrix,
    b: ArrayLike,
    gamma: Numbers | Rule = "auto",
    *,
    L: Matrix | None = None,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: Numbers = 1.0,
    noise: ArrayLike | None = None,
    correlated: bool | None = None,
    penalty: Norm = "l2",
    nonnegative: bool = False,
    bounds: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    real: bool = False,
    shared: bool = False,
    tolerance: float | None = None,
    max_iterations: int = 10_000,
) -> Solution:
    """A regularized solution of Au ≈ b.

    Parameters
    ----------
    A : (m, n) array, SciPy sparse array or LinearOperator
        Real or complex, of any shape and rank. An operator's adjoint is checked by a dot test.
    b : (m,) or (m, k) array
        The masked entries of a masked array are left out. If A knows the shape of its images, as
        a `convolution` does, b may have that shape, and u then has it too.
    gamma : float or {"auto", "gcv", "lcurve", "discrepancy", "quasi", "bic"}
        A number above 0, `math.inf` included, or the rule that chooses one for each column of b.
        Like `weight`, it may be an array with a number for each column, as a `Solution` has.
    L : (p, n) array, sparse array or LinearOperator, optional
        The identity by default. See `difference`.
    g : (p,) or (p, k) array, optional
        The value expected of Lu; zero by default.
    method : {"stabilized", "tikhonov"}
    weight : float
        Multiplies L and g. The paper's method has 1. With the stabilized method, "auto" and "bic"
        choose the weight at γ = ∞. Under bounds and where it iterates, "auto" takes γ = 1/‖A‖².
    noise : float or array, optional
        The standard deviation of each entry of b, which "discrepancy" needs and "auto" uses. Error
        bars that differ weight the fit: each row of A and b is multiplied by median(noise) / noise.
    correlated : bool, optional
        Whether the noise is correlated between neighbouring rows, for "auto" and the interval. By
        default it is presumed white, unless the data show otherwise.
    penalty : {"l2", "l1"}
        The norm of Lu − g. It is squared either way, as in the paper's (19).
    nonnegative : bool
        Require u ≥ 0.
    bounds : (lower, upper), optional
        Require lower ≤ u ≤ upper. Each is a number, an array, or None.
    real : bool
        Require a real u from complex A and b, by fitting their real and imaginary parts together.
    shared : bool
        Let the rule choose one parameter for all columns of b.
    tolerance, max_iterations
        For the iterations that take over when A is large and not of low rank. The tolerance is
        1e-10 by default, but a rule's solution then need only be within 1e-3 of the minimizer.

    Notes
    -----
    The stabilized method minimizes ‖Au − b‖² + γ ‖Aᴴ(Au − b)‖² + γ weight² ‖Lu − g‖². Tikhonov's
    leaves out the middle term.
    """
    only = None
    is_one_number = isinstance(gamma, Real) and isinstance(weight, Real)
    if is_one_number and penalty == "l2" and nonnegative is False and bounds is None:
        checks.method(method)
        only = Functional(method, checks.gamma("gamma", gamma), checks.positive("weight", weight))
    return Factorization(Systems(A, L, tolerance, max_iterations, only)).solve(
        b,
        gamma,
        g=g,
        method=method,
        weight=weight,
        noise=noise,
        correlated=correlated,
        penalty=penalty,
        nonnegative=nonnegative,
        bounds=bounds,
        real=real,
        shared=shared,
    )
