"""The limit with its weight α on L set free, for one problem at each size and noise level."""

from collections.abc import Iterable
from string import ascii_uppercase

import numpy as np

from stabreg._numerics.for_pipeline.factors import factor
from stabreg._numerics.for_pipeline.library import Array
from stabreg._pipeline.audit.cases import NOISE_LEVELS, REPAIRED
from stabreg._pipeline.audit.claims import Curve, Finding, Record
from stabreg._pipeline.audit.study import study
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.audit.weighted import WeightedFamily
from stabreg._pipeline.runner.task import Task

FIXED, BY_BIC = "α = 1, as in the paper", "α by BIC"
TIKHONOV_BY_BIC, BEST_WEIGHT = "Tikhonov, γ by BIC", "best α"


@study
def run(task: Task) -> Iterable[Finding]:
    ((name, case),) = task.settings["cases"].items()
    by_size = [_ratios(Trial(task.settings, name, n), case["order"]) for n in REPAIRED[name]]
    for level, ratios in enumerate(zip(*by_size, strict=True)):
        panel = ascii_uppercase[list(REPAIRED).index(name) + level * len(REPAIRED)]
        for label in ratios[0]:
            yield Curve(panel, label, REPAIRED[name], [np.median(x[label]) for x in ratios])
        yield from map(Record, ratios)


def _ratios(trial: Trial, order: int) -> list[dict[str, Array]]:
    """By noise level, each choice's errors over those of the best Tikhonov γ for the same draw."""
    factors = factor(trial.A, trial.L, trial.n)
    assert factors is not None
    signs = np.sign(factors["values"])
    svd = factors.get("left", factors["right"]) * signs, abs(factors["values"]), factors["right"]
    limit, tikhonov = (
        WeightedFamily(*svd, order, "stabilized"),
        WeightedFamily(*svd, order, "tikhonov"),
    )
    found = []
    for eta in NOISE_LEVELS:
        trial.noise["eta"] = eta
        b = np.hstack(list(trial.batches()))
        ours, theirs = limit.path(b, trial.u_true), tikhonov.path(b, trial.u_true)
        errors = {
            FIXED: trial.errors(limit.solutions(b, 1.0)),
            BY_BIC: ours.errors_by_bic(),
            TIKHONOV_BY_BIC: theirs.errors_by_bic(),
            BEST_WEIGHT: ours.errors.min(axis=0),
        }
        found.append({label: x / theirs.errors.min(axis=0) for label, x in errors.items()})
    return found
