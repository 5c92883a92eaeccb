"""The cases of the repair, taken together."""

from collections.abc import Iterable

import numpy as np

from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Finding, judge
from stabreg._pipeline.audit.studies.repair import BEST_WEIGHT, BY_BIC, FIXED, TIKHONOV_BY_BIC
from stabreg._pipeline.audit.trial import Records
from stabreg._pipeline.audit.wording import number

_AS_GOOD = "is on average about as good as the best Tikhonov γ."
_STATEMENTS = {
    "repair-none": (FIXED, f"The paper's limit, with the weight α = 1 on L, {_AS_GOOD}"),
    "repair-bic": (BY_BIC, f"The limit with the weight α on L chosen by BIC {_AS_GOOD}"),
    "repair-tikhonov": (TIKHONOV_BY_BIC, f"Tikhonov's method with γ chosen by BIC {_AS_GOOD}"),
    "best-weight": (BEST_WEIGHT, "The limit at its best α on average beats the best Tikhonov γ."),
}


def findings(records: Records) -> Iterable[Finding]:
    for name, (label, statement) in _STATEMENTS.items():
        ratios = np.array([record[label] for record in records])
        is_best, medians = label == BEST_WEIGHT, np.median(ratios, axis=1)
        limit = 1 if is_best else criteria.COMPARABLE
        mean, within = np.exp(np.log(medians).mean()), np.count_nonzero(medians <= limit)
        # The mean over the cases of their first draws is one sample, that of the second another.
        means = np.exp(np.log(ratios).mean(axis=0))
        yield judge(
            name,
            statement,
            NOT_CLAIMED,
            f"median error over that of the best Tikhonov γ, in {len(medians)} cases: geometric "
            f"mean {number(mean)}, worst {number(medians.max())}, at most {limit} in {within}",
            (criteria.order if is_best else criteria.parity)([means]),
            mean=mean,
            worst=medians.max(),
            within=within,
            cases=len(medians),
        )
