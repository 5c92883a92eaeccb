"""The limit beside Tikhonov's method with a chosen γ, on the paper's coarsest and finest mesh."""

from collections.abc import Iterable
from string import ascii_uppercase

import numpy as np

from stabreg._numerics.for_pipeline.library import Array
from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.cases import COMPARED, WHITE, meshes
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Claim, Curve, Finding, Record, judge
from stabreg._pipeline.audit.contest import BEST, LIMIT, best_errors, contest
from stabreg._pipeline.audit.trial import Settings, Trial
from stabreg._pipeline.audit.wording import named, spread

# With all the draws it would take a quarter of the audit's time.
_DEAREST = ("heat", 10_000)
_REMARK_6 = {"shaw50": "Remark 6, Figure 9", "shaw50_noisier": "Remark 6, Figure 11"}


def findings(settings: Settings) -> Iterable[Finding]:
    (name,) = settings["cases"]
    limits, measured = [], []
    for n in meshes(name):
        trial = Trial(settings, name, n)
        if (name, n) == _DEAREST:
            trial.draws //= 2
        errors = contest(trial)
        yield Record({"errors": errors, "n": n, "case": name})
        ratios = {label: each / errors[BEST] for label, each in errors.items() if label != BEST}
        panel = ascii_uppercase[COMPARED.index((name, n))]
        percent = 100 * (np.arange(trial.draws) + 0.5) / trial.draws
        yield from (Curve(panel, label, percent, np.sort(y)) for label, y in ratios.items())
        limits.append(ratios[LIMIT])
        measured.append(
            f"At n = {n} the best Tikhonov γ has the error {spread(errors[BEST])}. "
            f"As multiples of it. {named(ratios)}"
        )
    yield judge(
        f"headline-{name}",
        f"On {WHITE[name]} with η = {trial.noise['eta']:g}, over-regularizing is about as good as "
        "the best Tikhonov γ.",
        NOT_CLAIMED,
        ". ".join(measured),
        criteria.parity(limits),
        (f"The mesh is the paper's finest, n = {n}.", criteria.parity(limits[-1:])),
    )
    if name in _REMARK_6:
        yield _remark_6(trial, errors[LIMIT])


def _remark_6(trial: Trial, of_limit: Array) -> Claim:
    ratios = of_limit / best_errors(trial, "stabilized")
    return judge(
        f"remark-6-{trial.name}",
        "On a fine mesh, the limit is the most accurate solution that the method can give.",
        _REMARK_6[trial.name],
        f"at n = {trial.n}, its error over that of the method's best γ: {spread(ratios)}",
        criteria.likeness([ratios - 1]),
    )
