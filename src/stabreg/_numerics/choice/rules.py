"""Running a parameter rule on any route."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal, Protocol

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.choice import classical
from stabreg._numerics.choice.search import Optimum, minimum
from stabreg._numerics.choice.shared import SharedPath
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family, Method, Rule
from stabreg._numerics.solution import Choice
from stabreg._numerics.solvers.protocol import Path, Solver

_CLASSICAL = {
    "gcv": classical.cross_validation,
    "lcurve": classical.corner,
    "quasi": classical.quasi_optimality,
}
# Within this share of its reference, `auto` has nothing to gain beyond the end of its range.
_REACHED = 0.02


class Column(Protocol):
    """One right-hand side, whose entries have the standard deviation `noise` if that is known."""

    @property
    def solver(self) -> Solver: ...
    @property
    def b(self) -> Array: ...
    @property
    def g(self) -> Array | None: ...
    @property
    def noise(self) -> float | None: ...


def choose(
    columns: Sequence[Column],
    rule: Rule,
    method: Method,
    weight: float,
    safety: float | None = None,
) -> Choice:
    """One parameter for all the columns, as if they were one block diagonal system."""
    family = family_searched(rule, method, weight)
    paths, references = [], []
    for x in columns:
        if rule == "auto":
            references.append(x.solver.reference(x.b, x.g, x.noise))
            paths.append(x.solver.path_to_reference(x.b, x.g, family))
        else:
            paths.append(x.solver.path(x.b, x.g, family, weight))
    path = SharedPath(paths)
    search: Callable[[Path], Optimum]
    if rule == "auto":
        search = partial(_nearest, references=references)
    elif rule == "discrepancy":
        rows = sum(len(x.b) for x in columns)
        typical = math.hypot(*(noise_norm(x.noise, len(x.b), 1.0) for x in columns)) / rows**0.5
        search = partial(classical.discrepancy, noise_norm=noise_norm(typical, rows, safety))
    else:
        search = _CLASSICAL[rule]
    found = search(path)
    while path.refine(found.t):
        found = search(path)

    functional = Functional.in_family(family, found.t, weight)
    searched: Literal["gamma", "weight"] = "weight" if family == "limit" else "gamma"
    parameters = path.grid ** (0.5 if family == "limit" else 1)
    warning = None
    if found.at_end:
        warning = (
            f"the rule {rule!r} found no optimum inside the range of {searched} searched, "
            f"{parameters[0]:.3g} to {parameters[-1]:.3g}, and took its {found.at_end} end"
        )
    return Choice(
        rule=rule,
        gamma=functional.gamma,
        weight=functional.weight,
        searched=searched,
        parameters=parameters,
        criterion=found.values,
        residual_norms=path.residual_norm(path.grid) if rule == "lcurve" else None,
        penalty_norms=path.penalty_norm(path.grid) if rule == "lcurve" else None,
        warning=warning,
    )


def family_searched(rule: Rule, method: Method, weight: float) -> Family:
    """No γ makes the stabilized method independent of units, so `auto` varies the weight."""
    if rule != "auto" or method == "tikhonov":
        return method
    if weight != 1:
        raise ValueError("gamma='auto' chooses the stabilized method's weight; leave weight out")
    return "limit"


def noise_norm(noise: float | None, rows: int, safety: float | None = None) -> float:
    """A bound on ‖e‖: by default two standard deviations above its typical size.

    Aiming below the actual ‖e‖, as `noise` · √m would half the time, makes the solution blow up.
    """
    if noise is None:
        raise ValueError("the discrepancy principle needs noise, the standard deviation of b")
    return noise * math.sqrt(rows) * (safety or 1 + math.sqrt(2 / rows))


def _nearest(path: Path, references: Any) -> Optimum:
    found = minimum(path, lambda t: path.distance(t, references) ** 2)
    if not found.values.any():  # Data of zeros: every parameter gives the same.
        return found._replace(at_end=None)
    if found.at_end != "upper":
        return found
    # A truth in the null space of L is met at that end, and is no cause for doubt.
    zero: Any = [0 * each for each in references]
    size = path.distance(np.array([found.t]), zero)[0]
    return found._replace(at_end=None) if found.values[-1] < (_REACHED * size) ** 2 else found
