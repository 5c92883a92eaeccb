"""`auto` on a route that has no spectrum, and so no posterior."""

from stabreg._numerics.arrays import Array
from stabreg._numerics.choice.classical import cross_validation
from stabreg._numerics.solvers.protocol import Path


def cross_validated(path: Path, tikhonov: Path) -> Array:
    """With as much data as such a route has, cross-validation is steady."""
    gamma = cross_validation(tikhonov).t
    reference = tikhonov.solution(gamma)
    if path is not tikhonov:
        path.approach(reference, gamma)
    return reference
