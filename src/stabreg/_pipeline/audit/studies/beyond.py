"""The problems of the suite that the paper does not use, taken together."""

from collections.abc import Iterable

import numpy as np

from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Finding, judge
from stabreg._pipeline.audit.contest import AUTO, BEST, LIMIT
from stabreg._pipeline.audit.trial import Records
from stabreg._pipeline.audit.wording import number


def findings(records: Records) -> Iterable[Finding]:
    for name, label, subject in (
        ("suite", LIMIT, "the limit"),
        ("suite-auto", AUTO, "our rule auto"),
    ):
        coarsest, finest = (
            {
                x["title"]: np.divide(x["contests"][k][label], x["contests"][k][BEST])
                for x in records
            }
            for k in (0, -1)
        )
        yield judge(
            name,
            f"On other classical problems, {subject} is about as good as the best Tikhonov γ.",
            NOT_CLAIMED,
            f"On the coarsest mesh, {_summary(coarsest)}. On the finest, {_summary(finest)}",
            criteria.parity([*coarsest.values(), *finest.values()]),
            ("The mesh is the finest that we tried.", criteria.parity(finest.values())),
        )


def _summary(ratios: dict[str, np.ndarray]) -> str:
    medians = {title: float(np.median(each)) for title, each in ratios.items()}
    near = sum(median <= criteria.COMPARABLE for median in medians.values())
    worst = max(medians, key=medians.__getitem__)
    return (
        f"the median ratio of errors is at most {criteria.COMPARABLE} in {near} of {len(medians)} "
        f"cases, and {number(medians[worst])} at worst ({worst})"
    )
