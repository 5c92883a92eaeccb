"""The comparisons of all cases, taken together."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from stabreg._pipeline.audit.claims import Claim, load_study, number, save_study, verdict
from stabreg._pipeline.audit.comparison import OURS, OVER_REGULARIZED, RULES
from stabreg._pipeline.runner.task import Task


def run(task: Task) -> None:
    ratios = defaultdict(list)
    for file in task.inputs.values():
        for curve in load_study(file)["curves"]:
            ratios[curve["series"]].append(curve["y"])
    save_study(task.output, _claims({label: np.array(rows) for label, rows in ratios.items()}))


def _claims(ratios: dict[str, np.ndarray]) -> Iterator[Claim]:
    """`ratios` has a row per case and a column per realization."""
    medians = {label: np.median(each, axis=1) for label, each in ratios.items()}
    cases = len(medians[OURS])

    def summary(label: str) -> str:
        return (
            f"{label} has {number(medians[label].min())} to {number(medians[label].max())} times "
            f"the best Tikhonov error in the median, and over ten times in "
            f"{number(100 * np.mean(ratios[label] > 10))}% of runs"
        )

    near_best = medians[OVER_REGULARIZED] <= 2
    yield Claim(
        "headline",
        "No parameter needs choosing: it is enough to over-regularize.",
        "the abstract, Section 5",
        f"within twice the best in {near_best.sum()} of {cases} cases at n = 1000; "
        + summary(OVER_REGULARIZED),
        "The median is within twice the best in each case; with conditions if in some.",
        verdict(near_best),
    )
    for label, rule in RULES.items():
        no_worse = medians[OVER_REGULARIZED] <= 1.1 * medians[label]
        yield Claim(
            f"headline-{rule}",
            f"Over-regularizing can take the place of Tikhonov with {label}.",
            "Sections 1 and 4.1.2",
            f"no worse in {no_worse.sum()} of {cases} cases; {summary(label)}",
            "The median is at most 10% above the rule's in each case; with conditions if in some.",
            verdict(no_worse),
        )
    yield Claim(
        "ours-auto",
        "Ours, not the paper's: γ = ∞ with an automatic weight on L needs no choice.",
        "not in the paper",
        summary(OURS),
        "In each case the median is within 2 times the best, and the 95th percentile within 10.",
        verdict((medians[OURS] <= 2) & (np.percentile(ratios[OURS], 95, axis=1) <= 10)),
    )
