"""`auto` on a route that has no spectrum, and so no posterior."""

from stabreg._numerics.choice.classical import cross_validation
from stabreg._numerics.choice.search import Optimum, minimum
from stabreg._numerics.solvers.protocol import Path


def nearest_to_cross_validation(path: Path, tikhonov: Path) -> Optimum:
    """With as much data as such a route has, cross-validation is steady."""
    validated = cross_validation(tikhonov)
    if path is tikhonov:
        return validated
    reference = tikhonov.solution(validated.t)
    path.approach(reference, validated.t)
    found = minimum(path, lambda t: path.distance(t, reference) ** 2)
    return found._replace(at_end=found.at_end or validated.at_end)
