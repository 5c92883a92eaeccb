"""The paper's recurring claim, "accurate and stable", as the same two rows for every case."""

from collections.abc import Mapping

import numpy as np

from stabreg._numerics.for_pipeline.library import Array
from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.claims import Claim, judge
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.audit.wording import named, number, over_gamma


def accurate(
    name: str,
    place: str,
    errors: Mapping[float, Array],
    remark: str = "",
    given: tuple[str, criteria.Check] | None = None,
) -> Claim:
    return judge(
        f"solution-{name}",
        f"The solution is accurate for γ ≥ {number(min(errors))}.",
        place,
        f"relative error. {over_gamma(errors)}{remark}",
        criteria.accuracy(errors.values()),
        given,
    )


def movements(trial: Trial, solutions: Mapping[float, Array]) -> dict[str, Array]:
    """How far, at worst, each draw's u lies from that at the largest γ and that without noise."""
    last, solver = solutions[max(solutions)], trial.factorization
    quiet = {x: solver.solve(trial.b[:, None], x).u for x in solutions}
    return {
        "with γ": np.max([trial.sizes(u - last) for u in solutions.values()], axis=0),
        "with the noise": np.max([trial.sizes(u - quiet[x]) for x, u in solutions.items()], axis=0),
    }


def stable(
    name: str, place: str, least: float, moved: Mapping[str, Array], remark: str = ""
) -> Claim:
    return judge(
        f"stable-{name}",
        f"The solution is stable for γ ≥ {number(least)}.",
        place,
        f"largest change of u. {named(moved)}{remark}",
        criteria.stability(moved.values()),
    )
