"""Where the parameter went: the limit is Tikhonov's method with a weight that has units."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.doors.library import factorize
from stabreg._pipeline.audit.claims import (
    Claim,
    Curve,
    listing,
    medians,
    number,
    save_study,
    verdict,
)
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.runner.task import Task

_SCALES = [10 ** (k / 2) for k in range(-6, 7)]


def run(task: Task) -> None:
    save_study(task.output, _findings(Trial(task.settings, "gravity")))


def _findings(trial: Trial) -> Iterator[Claim | Curve]:
    A, b, L = trial.A.toarray(), trial.data, trial.L.toarray()
    limit = trial.factorization.solve(b[:, 0], math.inf).u
    stack, side = np.vstack([A.T @ A, L]), np.concatenate([A.T @ b[:, 0], np.zeros(len(L))])
    gap = norm(limit - np.linalg.lstsq(stack, side)[0]) / norm(limit)
    yield Claim(
        "limit-is-tikhonov",
        "The limit γ = ∞ is Tikhonov's method on the normal equations, with weight 1.",
        "follows from (19); the paper does not remark on it",
        f"relative difference for gravity: {number(gap)}",
        "Below 1e-6, against a dense least-squares solve.",
        verdict(gap < 1e-6),
    )
    errors, automatic = {}, {}
    for scale in _SCALES:
        solver = factorize(scale * A, trial.L)
        errors[scale] = trial.errors(solver.solve(scale * b, math.inf).u)
        automatic[scale] = trial.errors(solver.solve(scale * b, "auto").u)
    shown = {scale: errors[scale] for scale in _SCALES[::6]}
    yield Claim(
        "headline-units",
        "Nothing is left to choose: the over-regularized solution does not depend on the units.",
        "implied by the abstract and Section 5",
        f"relative error for gravity, with A and b times c. {listing('c', shown)}",
        "The median errors are within a factor of 2 of one another.",
        verdict(medians(shown).max() <= 2 * medians(shown).min()),
    )
    yield Curve("A", "stabilized, γ = ∞", _SCALES, medians(errors))
    yield Curve("A", "auto (ours)", _SCALES, medians(automatic))
