"""What a larger γ does over all cases: to the error, and to the bound of Theorem 3."""

from collections.abc import Iterable

import numpy as np

from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.cases import WHITE
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Claim, Finding, judge, under_a_reading
from stabreg._pipeline.audit.trial import Records
from stabreg._pipeline.audit.wording import number


def findings(records: Records) -> Iterable[Finding]:
    # Section 1 asks for both at once, and Section 4.1.2 grants that a large γ alone can do harm.
    together = _gain(
        "larger-gamma-finer-mesh",
        "The solution gains accuracy when γ is raised and the mesh is refined together.",
        "at γ = 1 and n = 1000, then at the γ and finest mesh of Figures 9, 11, 16, 41 and 42",
        [x for x in records if "finest" in x],
        "finest",
    )
    alone = _gain(
        "larger-gamma",
        "Read as a claim about a fixed mesh: the solution gains accuracy when γ alone is raised.",
        "at n = 1000, for γ = 1 and then 1e5 (1e12 for shaw (50))",
        [x for x in records if "amplification" in x or x["case"] == "shaw50"],
        "large",
    )
    return [together, under_a_reading(alone), _sharpness(records)]


def _gain(name: str, claim: str, setting: str, records: Records, end: str) -> Claim:
    changes = "; ".join(
        f"{WHITE[x['case']]}{' at η = 1e-2' * x['case'].endswith('noisier')}: "
        f"{number(np.median(x['at 1']))} to {number(np.median(x[end]))}"
        for x in records
    )
    check = criteria.order(np.divide(x[end], x["at 1"]) for x in records)
    return judge(name, claim, "Section 1, Remark 3", f"relative error {setting}. {changes}", check)


def _sharpness(records: Records) -> Claim:
    norms, factors = np.vstack([x["amplification"] for x in records if "amplification" in x]).T
    return judge(
        "theorem-3-sharpness",
        "Whatever γ, noise moves the fitted data by about its own size at most, far less than "
        "Theorem 3 allows.",
        NOT_CLAIMED,
        "for the four problems at n = 1000 and γ = 1, 1e5 and 1e10, the map from b to Au has a "
        f"norm of at most {number(norms.max(), 4)}; the factor ‖I + γAAᵀ‖ of (39) reaches "
        f"{number(factors.max())}",
        criteria.parity(norms),
        factor=factors.max(),
    )
