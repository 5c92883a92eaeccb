"""The cases of the repair, taken together, and each gain beside its control."""

from collections.abc import Iterable

import numpy as np

from stabreg._numerics.for_pipeline.library import Array
from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.cases import REPAIRED_ROWS, on_mesh
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Curve, Finding, judge
from stabreg._pipeline.audit.contests import ContestErrors
from stabreg._pipeline.audit.measurements import named
from stabreg._pipeline.audit.ratios import against_the_best, geometric_mean
from stabreg._pipeline.audit.studies.repair import CURVES
from stabreg._pipeline.audit.trial import Settings

# By a claim's id, its contestant and the words for that.
_SUBJECTS = {
    "repair-none": ("limit", "The paper's limit, with the weight α = 1 on L,"),
    "repair-bic": ("limit_bic", "The limit with the weight α on L chosen by BIC"),
    "repair-tikhonov": ("bic", "Tikhonov's method with γ chosen by BIC"),
    "repair-auto": ("limit_auto", "The limit with the weight α on L chosen by our rule auto"),
    "repair-auto-tikhonov": ("auto", "Tikhonov's method with γ chosen by our rule auto"),
    "repair-gcv": ("gcv", "Tikhonov's method with γ chosen by GCV"),
    "best-weight": ("limit_best", "The limit at its best α"),
    "best-iterated": ("iterated", "Tikhonov's method iterated twice, at its best γ,"),
    "best-truncated": ("truncated", "The truncated generalized SVD, at its best cut,"),
}
# The same for the contest audit_constants.
_CONSTANTS = {
    "repair-plain": ("plain", "The limit with one α for all the cases, picked in hindsight,"),
    "repair-invariant": (
        "scaled",
        "The limit with one α that ignores units and mesh, picked in hindsight,",
    ),
}
_AT_THEIR_BEST = "With both at their best"
_CONTROLS = {
    "repair-control": ("limit_bic", "bic", "With BIC choosing for both", "Tikhonov's method"),
    "auto-control": ("limit_auto", "auto", "With auto choosing for both", "Tikhonov's method"),
    "best-control": ("limit_best", "iterated", _AT_THEIR_BEST, "iterated Tikhonov"),
    "truncated-control": (
        "limit_best",
        "truncated",
        _AT_THEIR_BEST,
        "the truncated generalized SVD",
    ),
}


def findings(settings: Settings) -> Iterable[Finding]:
    contests = settings["contests"]
    ratios = {}
    for name, (key, subject) in _SUBJECTS.items():
        ratios[key] = _ratios(contests["audit_headline"], key)
        yield against_the_best(name, subject, ratios[key])
    medians = {key: np.median(each, axis=1) for key, each in ratios.items()}
    for name, (key, control, setting, rival) in _CONTROLS.items():
        shares = medians[key] / medians[control]
        won = np.sum(shares < 1)
        lost = np.sum(shares > 1)
        mean = geometric_mean(shares)
        yield judge(
            name,
            f"{setting}, the limit has a smaller error than {rival} on most cases.",
            NOT_CLAIMED,
            [named("median errors", {"cases won": won, "lost": lost, "mean ratio": mean})],
            criteria.majority(shares < 1),
            won=won,
            lost=lost,
            ratio=mean,
        )
    for key in ("limit", "limit_bic", "bic"):
        yield Curve("B", CURVES[key], 1 + np.arange(len(REPAIRED_ROWS)), np.sort(medians[key]))
    for name, (key, subject) in _CONSTANTS.items():
        yield against_the_best(name, subject, _ratios(contests["audit_constants"], key))


def _ratios(contest: ContestErrors, key: str) -> Array:
    """To the best Tikhonov error, with a row for each case and a column for each draw."""
    return np.array([contest.ratios(key, on_mesh(case, n), eta) for case, n, eta in REPAIRED_ROWS])
