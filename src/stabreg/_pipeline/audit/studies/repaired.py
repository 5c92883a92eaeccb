"""The cases of the repair, taken together, and each gain beside its control."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from stabreg._numerics.for_pipeline.library import Array
from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Claim, Curve, Finding, judge
from stabreg._pipeline.audit.studies import repair
from stabreg._pipeline.audit.studies.repair import BEST_WEIGHT, BY_BIC, FIXED, TIKHONOV_BY_BIC
from stabreg._pipeline.audit.trial import Records
from stabreg._pipeline.audit.wording import named, number

_SUBJECTS = {
    "repair-none": (FIXED, "The paper's limit, with the weight α = 1 on L,"),
    "repair-bic": (BY_BIC, "The limit with the weight α on L chosen by BIC"),
    "repair-tikhonov": (TIKHONOV_BY_BIC, "Tikhonov's method with γ chosen by BIC"),
    "repair-gcv": (repair.TIKHONOV_BY_GCV, "Tikhonov's method with γ chosen by GCV"),
    "repair-plain": ("plain", "The limit with the one α that suits all the cases best"),
    "repair-invariant": ("invariant", "The limit with the best α that ignores units and mesh"),
    "best-weight": (BEST_WEIGHT, "The limit at its best α"),
    "best-iterated": (repair.ITERATED, "Tikhonov's method iterated twice, at its best γ,"),
}
_CONTROLS = {
    "repair-control": (BY_BIC, TIKHONOV_BY_BIC, "With BIC choosing for both", "Tikhonov's method"),
    "best-control": (BEST_WEIGHT, repair.ITERATED, "With both at their best", "iterated Tikhonov"),
}


def findings(records: Records) -> Iterable[Finding]:
    # Errors over the best Tikhonov error: a row for each case, and a column for each draw.
    ratios = {label: np.array([x[label] for x in records]) for label, _ in _SUBJECTS.values()}
    for name in repair.CONSTANTS:  # In hindsight, which no user could do.
        ratios[name] = ratios[name][:, _mean(np.median(ratios[name], axis=2)).argmin()]
    is_fine = np.array([record["n"] >= 1000 for record in records])
    for name, (label, subject) in _SUBJECTS.items():
        yield _against_the_best(name, subject, ratios[label], is_fine)
    for name, (label, control, setting, rival) in _CONTROLS.items():
        ours, theirs = (np.median(ratios[each], axis=1) for each in (label, control))
        counts: dict[str, Any] = {
            "cases won": np.count_nonzero(ours < theirs),
            "lost": np.count_nonzero(ours > theirs),
        }
        yield judge(
            name,
            f"{setting}, the limit has a smaller error than {rival} on most cases.",
            NOT_CLAIMED,
            f"median errors. {named(counts | {'mean ratio': _mean(ours / theirs)})}",
            criteria.majority(ours < theirs),
            won=counts["cases won"],
            lost=counts["lost"],
        )
    for label in (FIXED, BY_BIC, TIKHONOV_BY_BIC):
        yield Curve(
            "B", label, 1 + np.arange(len(records)), np.sort(np.median(ratios[label], axis=1))
        )


def _mean(ratios: Array) -> Array:
    return np.exp(np.log(ratios).mean(axis=0))


def _against_the_best(name: str, subject: str, ratios: Array, is_fine: Array) -> Claim:
    is_best, medians = name.startswith("best"), np.median(ratios, axis=1)
    limit, relation = (1, "beats") if is_best else (criteria.COMPARABLE, "is about as good as")
    within = np.count_nonzero(medians <= limit)
    measured = {
        "geometric mean": _mean(medians),
        "the same for n ≥ 1000": _mean(medians[is_fine]),
        f"cases at most {limit}": within,
        "worst case": medians.max(),
    }
    # In brackets, as the tails of a rule's draws need not be the same on another machine.
    high, worst = map(number, np.percentile(ratios, [95, 100]))
    tail = f"95th percentile and worst of all draws: [{high}, {worst}]"
    return judge(
        name,
        f"{subject} on average {relation} the best Tikhonov γ.",
        NOT_CLAIMED,
        f"median error over the best Tikhonov error, in {len(medians)} cases. "
        f"{named(measured)}; {tail}",
        # The mean over the cases of their first draws is one sample, that of the second another.
        (criteria.order if is_best else criteria.parity)([_mean(ratios)]),
        mean=_mean(medians),
        worst=medians.max(),
        within=within,
        cases=len(medians),
    )
