"""The comparisons of all cases, taken together."""

from collections.abc import Iterable, Iterator

import numpy as np

from stabreg._numerics.for_pipeline.library import Array
from stabreg._pipeline.audit import criteria
from stabreg._pipeline.audit.cases import REFINED, WHITE, meshes
from stabreg._pipeline.audit.claims import NOT_CLAIMED, Claim, Curve, Finding, judge
from stabreg._pipeline.audit.contest import AUTO, BEST, LIMIT, RULES
from stabreg._pipeline.audit.trial import Records
from stabreg._pipeline.audit.wording import number

_ON_THE_FINEST = "The mesh is the finest that the paper uses for the case."
# By case, each contestant's errors.
Contests = list[dict[str, Array]]


def findings(records: Records) -> Iterable[Finding]:
    coarsest, finest = (
        [
            {label: np.array(errors) for label, errors in record["errors"].items()}
            for record in records
            if record["n"] == meshes(record["case"])[end]
        ]
        for end in (0, -1)
    )
    for name, coarse, fine in zip(WHITE, coarsest, finest, strict=True):
        if name in REFINED:
            ratios = [np.median(each) for each in _ratios([coarse, fine], LIMIT)]
            yield Curve("A", name, meshes(name), ratios)
    yield from (_headline(coarsest, finest), *_ours(coarsest, finest))


def _ratios(contests: Contests, label: str, other: str = BEST) -> list[Array]:
    return [errors[label] / errors[other] for errors in contests]


def _span(samples: list[Array]) -> str:
    medians = np.array([np.median(sample) for sample in samples])
    return f"{number(medians.min())} to {number(medians.max())}"


def _headline(coarsest: Contests, finest: Contests) -> Claim:
    def attainable(contests: Contests) -> list[Array]:
        """The limit is not blamed where no choice of γ would be accurate either."""
        return [x[LIMIT] for x in contests if np.median(x[BEST]) <= criteria.CLOSE]

    refined = [errors for name, errors in zip(WHITE, finest, strict=True) if name in REFINED]
    groups = {
        "coarsest meshes": coarsest,
        "finest meshes": finest,
        "finest, of the five refined": refined,
    }
    errors = "; ".join(f"{name}: {_span(attainable(each))}" for name, each in groups.items())
    ratios = "; ".join(f"{name}: {_span(_ratios(each, LIMIT))}" for name, each in groups.items())
    coarse, fine, finer = ([np.median(x) for x in _ratios(each, LIMIT)] for each in groups.values())
    return judge(
        "headline",
        "On the paper's examples no parameter needs choosing: it is enough to over-regularize.",
        "the abstract, Sections 4.3.1 and 5",
        f"the limit's median error, in the cases where some Tikhonov γ is accurate. {errors}. "
        f"Its ratio to the best Tikhonov error, in all {len(finest)} cases. {ratios}",
        criteria.accuracy(attainable(coarsest + finest)),
        (f"{_ON_THE_FINEST} Section 5 allows for that.", criteria.accuracy(attainable(finest))),
        fine_least=min(fine),
        fine_most=max(fine),
        refined_least=min(finer),
        refined_most=max(finer),
        coarse_most=max(coarse),
    )


def _ours(coarsest: Contests, finest: Contests) -> Iterator[Claim]:
    def summary(label: str) -> str:
        ratios = _ratios(finest, label)
        wild = 100 * np.mean(np.concatenate(ratios) > 10)
        return (
            f"On the finest, {label} has {_span(ratios)} times the best Tikhonov error in the "
            f"median, and over ten times in {number(wild)}% of draws"
        )

    def compare(name: str, claim: str, label: str, other: str, subject: str) -> Claim:
        coarse, fine = _ratios(coarsest, label, other), _ratios(finest, label, other)
        return judge(
            name,
            claim,
            NOT_CLAIMED,
            f"median ratio of errors: {_span(coarse)} on the coarsest meshes, {_span(fine)} on the "
            f"finest. {summary(subject)}",
            criteria.parity(coarse + fine),
            (_ON_THE_FINEST, criteria.parity(fine)),
        )

    for label, rule in RULES.items():
        claim = f"Over-regularizing is about as good as Tikhonov's method with {label}."
        yield compare(f"headline-{rule}", claim, LIMIT, label, label)
    claim = (
        "On the paper's cases, our library's default rule, auto, is about as good as the best γ."
    )
    yield compare("ours-auto", claim, AUTO, BEST, AUTO)
