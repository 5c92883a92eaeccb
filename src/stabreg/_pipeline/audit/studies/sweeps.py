"""What the text says of the sweeps over γ at n = 1000, for one case at a time."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.doors.library import Array, singular_values
from stabreg._pipeline.audit import criteria, quality
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Claim, Finding, judge
from stabreg._pipeline.audit.filtered import FilteredTrial
from stabreg._pipeline.audit.study import study
from stabreg._pipeline.audit.trial import SmoothedTrial, Trial
from stabreg._pipeline.audit.wording import listing, named, number, over_gamma, spread
from stabreg._pipeline.runner.task import Task

_SWEEP = [10.0**k for k in range(-5, 6)]
_GAMMAS = [*_SWEEP, 1e10]
Solutions = dict[float, Array]


class _Places(NamedTuple):
    """Where the paper says each thing of a case. None leaves the row out."""

    accurate: str | None = None
    stable: str | None = None
    # The least γ for which it says those two.
    least: float = 1.0
    data: str | None = NOT_CLAIMED
    bound_45: str | None = NOT_CLAIMED
    bound_46: str | None = None
    lcurve: str | None = None


def _both(place: str, **others: Any) -> _Places:
    return _Places(place, place, **others)


_PLACES = {
    "shaw49": _both(
        "Section 4.1.2, Figures 4 and 6",
        data="Section 4.1.2, Figure 3",
        bound_45="Section 4.1.2, Figure 3",
        lcurve="Section 4.1.2, Figure 7",
    ),
    "heat": _Places(data="Section 4.2.2, Figure 13", bound_45="Section 4.2.2, Figure 13"),
    "phillips": _both(
        "Section 4.3.1, Figure 20",
        bound_45="Section 4.3.1, Figure 17",
        bound_46="Section 4.3.1, Figure 18",
        lcurve="Section 4.3.1, Figure 19 B",
    ),
    "gravity": _both("Section 5, applied to Figures 34 and 36", least=1e5),
    "gravity_noisier": _both("Section 5, applied to Figures 38 and 40", least=1e5),
    "shaw49_smoothing": _both("Section 4.1.3, Figures 25 and 26", lcurve=NOT_CLAIMED),
    "phillips_smoothing": _both(
        "Section 4.3.3, Figures 31 and 32",
        data="Section 4.3.3, Figure 30",
        bound_45="Section 4.3.3, Figure 30",
        bound_46="Section 4.3.3, Figure 31",
    ),
    "shaw49_filtered-consistent": _both(
        "Section 4.1.3, Figures 22 and 24",
        data="Section 4.1.3, Figure 21",
        bound_45="Section 4.1.3, Figure 21",
        lcurve="Section 4.1.3 (the same robustness as under white noise), Figure 23",
    ),
    "phillips_filtered-consistent": _both(
        "Section 5, applied to Figures 28 and 29 with the γ > 10 of Section 4.3.2",
        least=10.0,
        bound_45="Section 4.3.2, Figure 27",
        bound_46="Section 4.3.2, Figure 28",
    ),
    # The formula as printed counts against the paper once for each problem.
    "shaw49_filtered": _Places("(57) as printed, with Section 4.1.3", lcurve=NOT_CLAIMED),
    "phillips_filtered": _Places("(57) as printed, with Sections 4.3.2 and 5", least=10.0),
    "shaw49_filtered-in-b": _Places(NOT_CLAIMED, data=None, bound_45=None, lcurve=NOT_CLAIMED),
    "phillips_filtered-in-b": _Places(NOT_CLAIMED, data=None, bound_45=None),
}


@study
def run(task: Task) -> Iterable[Finding]:
    ((name, case),) = task.settings["cases"].items()
    trials: dict[str, Trial]
    if case["noise"]["model"] == "filtered":
        trials = {
            f"{name}-consistent": FilteredTrial(task.settings, name, "consistent"),
            name: FilteredTrial(task.settings, name, "printed"),
            f"{name}-in-b": FilteredTrial(task.settings, name, "in-b"),
        }
    else:
        kind = SmoothedTrial if case["noise"]["model"] == "smoothing" else Trial
        trials = {name: kind(task.settings, name)}
    return (row for key, trial in trials.items() for row in _claims(key, trial))


def _claims(name: str, trial: Trial) -> Iterator[Claim]:
    places, solutions = _PLACES[name], trial.solutions(_GAMMAS)
    large = {gamma: u for gamma, u in solutions.items() if gamma >= places.least}
    if places.accurate:
        errors = {gamma: trial.errors(u) for gamma, u in large.items()}
        remark = _remark(trial, solutions[1], places.least)
        yield quality.accurate(name, places.accurate, errors, remark)
    if places.stable:
        yield quality.stable(name, places.stable, places.least, quality.movements(trial, large))
    misfits = {gamma: trial.data_errors(solutions[gamma]) for gamma in _SWEEP}
    if places.data:
        yield judge(
            f"data-{name}",
            "The reconstructed data are accurate whatever γ.",
            places.data,
            f"relative error. {over_gamma(misfits)}",
            criteria.accuracy(misfits.values()),
        )
    noise = trial.data - trial.b[:, None]
    amplified = trial.A @ (trial.A.T @ noise)
    bounds = {gamma: norm(noise + gamma * amplified, axis=0) for gamma in _SWEEP}
    if places.bound_45:
        shares = {gamma: misfits[gamma] * norm(trial.b) / bounds[gamma] for gamma in _SWEEP}
        yield judge(
            f"bound-{name}",
            "The data errors are within the bound (45) at every γ, though g = 0.",
            places.bound_45,
            f"left side over right. {over_gamma(shares)}",
            criteria.order(shares.values()),
        )
    if places.bound_46:
        yield from _bound_46(name, trial, solutions, bounds)
    if places.lcurve:
        changes = _lcurve_changes(trial, solutions[1], solutions[1e5])
        yield judge(
            f"lcurve-{name}",
            "The L-curve hardly moves between γ = 1 and 1e5.",
            places.lcurve,
            f"relative change. {named(changes)}",
            criteria.flatness(changes.values()),
        )
    if name == "phillips":
        yield _less_stable(trial, solutions)


def _remark(trial: Trial, u_at_1: Array, least: float) -> str:
    remark = f". Not judged, γ = 1: {spread(trial.errors(u_at_1))}" if least > 1 else ""
    if isinstance(trial, FilteredTrial) and trial.reading == "printed":
        # Ãu − b̃ = Au − b + e (Σu − 1), and no u but one of sum 1 cancels the rough e.
        remark += (
            f". Adding e to A pulls the sum of u towards 1: at γ = 1 it is "
            f"{spread(u_at_1.sum(axis=0))}, where the exact sum is {number(trial.u_true.sum())}"
        )
    return remark


def _bound_46(
    name: str, trial: Trial, solutions: Solutions, bounds: dict[float, Array]
) -> Iterator[Claim]:
    places, scale = _PLACES[name], singular_values(trial.A).min() * norm(trial.u_true)
    shares = {x: scale * trial.errors(solutions[x]) / bound for x, bound in bounds.items()}
    above = {gamma: share for gamma, share in shares.items() if gamma >= places.least}
    yield judge(
        f"bound-46-{name}",
        f"The solution errors are within the bound (46) for γ > {number(places.least)}.",
        str(places.bound_46),
        f"left side over right. {over_gamma(above)}",
        criteria.order(above.values()),
    )
    if name == "phillips":
        yield judge(
            "bound-46-phillips-only",
            "They are so only for γ > 1: at the smallest γ shown they break the bound.",
            str(places.bound_46),
            f"left side over right. {listing('γ', {1e-5: shares[1e-5]})}",
            criteria.order([1 / shares[1e-5]]),
        )


def _lcurve_changes(trial: Trial, first: Array, last: Array) -> dict[str, Array]:
    """The larger of each norm's two values over the smaller, less 1."""
    before, after = (
        np.array([norm(x, axis=0) for x in (trial.residuals(u), trial.L @ u, u)])
        for u in (first, last)
    )
    changes = np.maximum(after / before, before / after) - 1
    return dict(zip(("residual", "seminorm", "norm"), changes, strict=True))


def _less_stable(trial: Trial, solutions: Solutions) -> Claim:
    low, high = (trial.sizes(solutions[gamma] - solutions[1]) for gamma in (1e-5, 1e5))
    return judge(
        "less-stable-phillips",
        "The solution is less stable below γ = 1 than above.",
        "Section 4.3.1, Figure 19 A",
        f"change of u from γ = 1. {listing('γ', {1e-5: low, 1e5: high})}",
        criteria.order([high / low]),
    )
