"""Rules for choosing the parameter. Each returns a `Choice`, which holds the rule's curve.

Each takes a factorization and one vector `b`; the other arguments are those of `stabreg.solve`. A
search covers every value that changes the solution, and warns if its optimum is at an end.
"""

from numpy.typing import ArrayLike

from stabreg._numerics.factorization import Factorization
from stabreg._numerics.names import Method
from stabreg._numerics.solution import Choice

__all__ = ["Choice", "auto", "bic", "discrepancy", "gcv", "lcurve", "quasi"]


def gcv(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
    noise: ArrayLike | None = None,
    real: bool = False,
) -> Choice:
    """Generalized cross-validation: the minimum of ‖Au − b‖² / (m − trace)²."""
    return factorization._choose(
        "gcv", b, g=g, method=method, weight=weight, noise=noise, real=real
    )


def lcurve(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
    noise: ArrayLike | None = None,
    real: bool = False,
) -> Choice:
    """The point of greatest curvature on the log-log curve of penalty against residual.

    For the stabilized method the penalty is all that γ multiplies, the stabilizing term included.
    """
    return factorization._choose(
        "lcurve", b, g=g, method=method, weight=weight, noise=noise, real=real
    )


def discrepancy(
    factorization: Factorization,
    b: ArrayLike,
    noise: ArrayLike,
    *,
    safety: float | None = None,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
    real: bool = False,
) -> Choice:
    """The γ at which ‖Au − b‖ = `safety` · `noise` · √m.

    `noise` is the standard deviation of each entry of b. `safety` defaults to 1 + √(2/m), which
    puts the target above the norm of white noise 49 times in 50. With error bars that differ, the
    target is ‖(Au − b) / `noise`‖ = `safety` · √m.
    """
    return factorization._choose(
        "discrepancy", b, safety, g=g, method=method, weight=weight, noise=noise, real=real
    )


def quasi(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
    noise: ArrayLike | None = None,
    real: bool = False,
) -> Choice:
    """Quasi-optimality: the lowest valley of ‖γ du/dγ‖."""
    return factorization._choose(
        "quasi", b, g=g, method=method, weight=weight, noise=noise, real=real
    )


def bic(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    noise: ArrayLike | None = None,
    real: bool = False,
) -> Choice:
    """The Bayesian information criterion: the least m log ‖Au − b‖² + log(m) · trace.

    Only a trace of at most m / 2 counts. It chooses Tikhonov's γ, and for the stabilized method the
    weight on L at γ = ∞.
    """
    return factorization._choose("bic", b, g=g, method=method, noise=noise, real=real)


def auto(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    noise: ArrayLike | None = None,
    correlated: bool | None = None,
    real: bool = False,
) -> Choice:
    """The parameter whose solution has the least expected error under a model fitted to `b`.

    For the stabilized method it chooses the weight on L. It takes γ = ∞, or 1/‖A‖² on a route that
    iterates.
    """
    return factorization._choose(
        "auto", b, g=g, method=method, noise=noise, correlated=correlated, real=real
    )
