"""Every rank and condition number that the paper prints."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, svds

from stabreg._numerics.doors.library import Array, conditioning, singular_values
from stabreg._pipeline.audit.claims import NOT_CHECKABLE, Claim, number, save_study, spread, verdict
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.runner.task import Task

# By case: its description, and the rank and condition number in the paper.
_PRINTED = {
    "shaw_exact": ("shaw at n = 64", 20, 9.3099e18),
    "shaw49": ("shaw at n = 1000", 20, 7.697e20),
    "shaw49_filtered": ("shaw with filtered noise", 20, 5.4935e20),
    "shaw49_smoothing": ("smoothed shaw", 22, 2.1681e21),
    "heat_exact": ("heat at n = 50", 48, 2.9474e26),
    "heat": ("heat at n = 1000", 588, 2.0332e232),
    "phillips": ("phillips at n = 1000", 1000, 2.6415e10),
    "phillips_filtered": ("phillips with filtered noise", 1000, 2.8990e10),
    "phillips_smoothing": ("smoothed phillips", 1000, 2.7583e11),
    "gravity": ("gravity at n = 1000", 45, 2.5999e20),
}


def run(task: Task) -> None:
    findings = [claim for name in _PRINTED for claim in _claims(task.settings, name)]
    save_study(task.output, [*findings, _printed_kernel()])


def _claims(settings: dict[str, Any], name: str) -> Iterator[Claim]:
    what, rank, cond = _PRINTED[name]
    trial = Trial(settings, name)
    first = next(trial.realizations())[0]
    spectrum = linalg.svdvals(np.asarray(first))
    found = conditioning(first, spectrum)
    ranks, conds = [found.rank], [found.cond]
    if trial.model == "filtered" and found.cond_is_lower_bound:
        ranks = [conditioning(A, singular_values(A)).rank for A, _ in trial.realizations()]
    elif trial.model == "filtered":
        largest, smallest = _extreme_singular_values(trial)
        conds = list(largest / smallest)
        # A rank-one change can push only the last singular value under the tolerance.
        ranks = list(trial.n - (smallest <= trial.n * np.spacing(largest)))
    yield Claim(
        f"rank-{name}",
        f"The rank of {what}.",
        str(rank),
        spread(ranks, 4),
        "The median equals it, by MATLAB's tolerance max(m, n) · spacing(σ₁).",
        verdict(np.median(ranks) == rank),
    )
    if found.cond_is_lower_bound:
        with np.errstate(divide="ignore"):
            computed = spectrum[0] / spectrum[-1]
        measured = f"provably above {number(found.cond)}; an SVD here gives {number(computed)}"
        criterion = "The smallest singular value is below rounding error, so its digits are noise."
        outcome = NOT_CHECKABLE
    else:
        low, high = np.percentile(conds, [5, 95])
        measured = spread(conds, 5)
        criterion = "Within 1% of the value, or of the 5th to 95th percentile if A is random."
        outcome = verdict(0.99 * low <= cond <= 1.01 * high)
    claim = f"The condition number of {what}."
    yield Claim(f"cond-{name}", claim, number(cond, 5), measured, criterion, outcome)


def _extreme_singular_values(trial: Trial) -> tuple[Array, Array]:
    """Of A + e 1ᵀ for a symmetric A: in its eigenbasis, that and its inverse cost O(n) to apply."""
    values, vectors = linalg.eigh(trial.A.toarray())
    ones = vectors.sum(axis=0)
    largest, smallest = [], []
    for e in (vectors.T @ (trial.data - trial.b[:, None])).T:
        largest.append(_norm(values, e, ones))
        smallest.append(
            1 / _norm(1 / values, -e / values / (1 + ones @ (e / values)), ones / values)
        )
    return np.array(largest), np.array(smallest)


def _norm(diagonal: Array, column: Array, row: Array) -> float:
    operator = LinearOperator(
        (len(diagonal),) * 2,
        matvec=lambda v: diagonal * v.ravel() + column * (row @ v),
        rmatvec=lambda v: diagonal * v.ravel() + row * (column @ v),
    )
    return svds(operator, 1, v0=np.ones(len(diagonal)), return_singular_vectors=False)[0]


def _printed_kernel() -> Claim:
    x = (np.arange(64) + 0.5) * np.pi / 64 - np.pi / 2
    s = x[:, None]
    A = np.pi / 64 * ((np.cos(s) + np.cos(x)) * np.sinc(np.sin(s) + np.cos(x))) ** 2
    rank, printed = conditioning(A, linalg.svdvals(A)).rank, _PRINTED["shaw_exact"][1]
    return Claim(
        "kernel-51",
        "The shaw kernel has ψ = π(sin s + cos x).",
        f"(51), with rank {printed} at n = 64",
        f"that kernel has rank {rank}; see rank-shaw_exact for the one with sin x",
        "The kernel as printed has the rank that the paper prints.",
        verdict(rank == printed),
    )
