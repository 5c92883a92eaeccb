"""Whether a finer mesh makes the over-regularized solution better."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from stabreg._numerics.doors.library import Array, Conditioning, conditioning
from stabreg._pipeline.audit.claims import (
    Claim,
    Curve,
    band,
    listing,
    medians,
    number,
    save_study,
    verdict,
)
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.runner.task import Task

# By case: where the paper shows it, its γ, and its sizes.
_SERIES = {
    "shaw50": ("Figure 9", 1e12, (10_000, 20_000, 25_000, 30_000)),
    "shaw50_noisier": ("Figure 11", 1e12, (10_000, 20_000, 25_000, 30_000)),
    "heat": ("Figures 14 and 16", 1e5, (500, 1000, 5000, 10_000)),
    "gravity_deep": ("Figure 41", 1e10, (1000, 5000, 10_000, 15_000)),
    "gravity_deep_noisier": ("Figure 42", 1e10, (1000, 5000, 10_000, 15_000)),
}
_FAR_SIZES = (1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
_FALLS = "The median error falls at each step in n; with conditions if at some."


def run(task: Task) -> None:
    (name,) = task.settings["cases"]
    save_study(task.output, _findings(task.settings, name))


def _findings(settings: dict[str, Any], name: str) -> Iterator[Claim | Curve]:
    where, gamma, sizes = _SERIES[name]
    errors: dict[int, Array] = {}
    facts: dict[int, Conditioning] = {}
    for n in sizes:
        trial = Trial(settings, name, n)
        errors[n] = trial.errors_at(gamma)
        facts[n] = conditioning(trial.A, trial.factorization.picard(trial.b).singular_values)
    yield Claim(
        f"refinement-{name}",
        "Over the sizes shown, a finer mesh gives a better solution.",
        where,
        f"relative error. {listing('n', errors)}",
        _FALLS,
        verdict(np.diff(medians(errors)) < 0),
    )
    if name == "heat":
        yield from _heat_matrices(facts)
        yield from band("B", errors)
    if name == "shaw50_noisier":
        errors = {n: Trial(settings, name, n).errors_at(gamma) for n in _FAR_SIZES}
        yield Claim(
            "refinement-without-end",
            "The over-regularized solution keeps improving as long as the mesh is refined.",
            "the abstract, Remark 6",
            f"relative error for shaw (50), η = 1e-2, γ = 1e12. {listing('n', errors)}",
            _FALLS,
            verdict(np.diff(medians(errors)) < 0),
        )
        yield from band("A", errors)


def _heat_matrices(facts: dict[int, Conditioning]) -> Iterator[Claim]:
    ranks = [fact.rank for fact in facts.values()]
    yield Claim(
        "rank-heat-refined",
        "The rank of heat does not grow with n.",
        "Figure 16",
        ", ".join(f"{fact.rank} at n = {n}" for n, fact in facts.items()),
        "The ranks differ by less than 25% while n grows twentyfold.",
        verdict(max(ranks) < 1.25 * min(ranks)),
    )
    for n in (5000, 10_000):
        yield Claim(
            f"cond-heat-{n}",
            f"The condition number of heat at n = {n}.",
            "infinite",
            number(facts[n].cond),
            "The diagonal underflows to zero, so the stored triangular matrix is exactly singular.",
            verdict(np.isinf(facts[n].cond)),
        )
