"""Rules for choosing the parameter. Each returns a `Choice`, which holds the rule's curve.

Each takes a factorization and one vector `b`; the other arguments are those of `stabreg.solve`. A
search covers every value that changes the solution, and warns if its optimum is at an end.
"""

from numpy.typing import ArrayLike

from stabreg._numerics.factorization import Factorization
from stabreg._numerics.names import Method
from stabreg._numerics.solution import Choice

__all__ = ["Choice", "auto", "discrepancy", "gcv", "lcurve", "quasi"]


def gcv(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
) -> Choice:
    """Generalized cross-validation: the minimum of ‖Au − b‖² / (m − trace)²."""
    return factorization._choose("gcv", b, g, method, weight)


def lcurve(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
) -> Choice:
    """The point of greatest curvature on the log-log curve of penalty against residual.

    For the stabilized method the penalty is all that γ multiplies, the stabilizing term included.
    """
    return factorization._choose("lcurve", b, g, method, weight)


def discrepancy(
    factorization: Factorization,
    b: ArrayLike,
    noise: float,
    *,
    safety: float | None = None,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
) -> Choice:
    """The γ at which ‖Au − b‖ = `safety` · `noise` · √m.

    `noise` is the standard deviation of each entry of b. `safety` defaults to 1 + √(2/m), which
    puts the target above the norm of white noise 49 times in 50.
    """
    return factorization._choose("discrepancy", b, g, method, weight, noise, safety)


def quasi(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
    weight: float = 1.0,
) -> Choice:
    """Quasi-optimality: the lowest valley of ‖γ du/dγ‖."""
    return factorization._choose("quasi", b, g, method, weight)


def auto(
    factorization: Factorization,
    b: ArrayLike,
    *,
    g: ArrayLike | None = None,
    method: Method = "stabilized",
) -> Choice:
    """The parameter whose solution has the least expected error under a model fitted to `b`.

    For the stabilized method it takes γ = ∞ and chooses the weight on L.
    """
    return factorization._choose("auto", b, g, method, 1.0)
