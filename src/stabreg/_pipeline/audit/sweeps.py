"""What the text says of the figures at a fixed size, for one case at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.doors.library import Array
from stabreg._pipeline.audit.claims import (
    NOT_CHECKABLE,
    Claim,
    listing,
    medians,
    number,
    save_study,
    spread,
    verdict,
)
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.audit.updated import solve_with_filtered_noise
from stabreg._pipeline.runner.task import Task

_GAMMAS = (1e-5, 1.0, 1e5, 1e10)
# A curve within 5% of the exact one looks as if it lay on it.
_ACCURATE = 0.05
_ON_EACH = "; with conditions if at some."


class _Figures(NamedTuple):
    """Where the paper shows a case's data, its solutions and its L-curves."""

    data: str
    solutions: str
    lcurves: str = ""


_UNREMARKED = ", on which the text is silent; its general claim is applied"
_FIGURES = {
    "shaw49": _Figures("Figures 3 and 5", "Figures 4 and 6", "Figure 7"),
    "heat": _Figures("Figure 13", "Figure 15"),
    "phillips": _Figures("Figure 17", "Figures 18 and 20", "Figure 19 B"),
    "shaw49_filtered": _Figures("Figure 21", "Figures 22 and 24", "Figure 23"),
    "shaw49_smoothing": _Figures("Figure 25 B", "Figures 25 A and 26", "Figure 25 C and D"),
    "phillips_filtered": _Figures("Figure 27", "Figures 28 and 29"),
    "phillips_smoothing": _Figures("Figure 30", "Figures 31 and 32"),
    "gravity": _Figures(f"Figures 33 and 35{_UNREMARKED}", f"Figures 34 and 36{_UNREMARKED}"),
    "gravity_noisier": _Figures(
        f"Figures 37 and 39{_UNREMARKED}", f"Figures 38 and 40{_UNREMARKED}"
    ),
}


def run(task: Task) -> None:
    (name,) = task.settings["cases"]
    trial = Trial(task.settings, name)
    if trial.model == "none":
        findings = [_exact_data(trial)]
    elif name in _FIGURES:
        findings = list(_noisy_data(trial, _FIGURES[name]))
    else:
        findings = [_similar_to_tikhonov(trial)]
    save_study(task.output, findings)


def _exact_data(trial: Trial) -> Claim:
    path = trial.factorization.path(trial.b, np.logspace(-5, 5, 41), g=trial.L @ trial.u_true)
    errors = trial.errors(np.column_stack([solution.u for solution in path]))
    return Claim(
        f"exact-{trial.name}",
        "With exact data and g = Lu*, the error is negligible at every γ.",
        "Figure 2" if trial.name == "shaw_exact" else "Figure 12",
        f"largest relative error: {number(errors.max())}",
        f"Below 1e-8 at each γ from 1e-5 to 1e5{_ON_EACH}",
        verdict(errors < 1e-8),
    )


def _noisy_data(trial: Trial, figures: _Figures) -> Iterator[Claim]:
    if trial.name == "phillips_filtered":  # Each realization is a new A of full rank.
        A, errors_in_b = trial.A.toarray(), trial.data - trial.b[:, None]
        solutions = {
            g: solve_with_filtered_noise(A, trial.b, trial.L, errors_in_b, g) for g in _GAMMAS
        }
    else:
        solutions = trial.solutions(_GAMMAS)
    noise = trial.data - trial.b[:, None]
    misfits = {g: trial.data_errors(solutions[g]) / norm(noise, axis=0) for g in _GAMMAS[:3]}
    yield Claim(
        f"data-{trial.name}",
        "The reconstructed data are accurate whatever γ.",
        figures.data,
        f"data error over the size of the noise. {listing('γ', misfits)}",
        f"The median is below 1, so the fit beats the noisy data, at each γ{_ON_EACH}",
        verdict(medians(misfits) < 1),
    )
    amplified = trial.A @ (trial.A.T @ noise)
    shares = {
        g: trial.data_errors(solutions[g]) / norm(noise + g * amplified, axis=0) for g in misfits
    }
    yield Claim(
        f"bound-{trial.name}",
        "The data errors agree with the bound (45), though g = 0.",
        figures.data,
        f"left side over right. {listing('γ', shares)}",
        f"At most 1 in every realization, at each γ{_ON_EACH}",
        verdict(*(share.max() <= 1 for share in shares.values())),
    )
    errors = {gamma: trial.errors(solutions[gamma]) for gamma in _GAMMAS[1:]}
    if trial.name == "heat":
        of_data = {g: trial.data_errors(solutions[g]) / norm(trial.b) for g in errors}
        statement = "The solution is less accurate than its data."
        criterion = f"The median is above that of the relative data error at each γ{_ON_EACH}"
        checks = medians(errors) > medians(of_data)
    else:
        statement = "The solution is accurate and stable for any γ ≥ 1."
        criterion = f"The median is below {_ACCURATE} at each γ{_ON_EACH}"
        checks = medians(errors) < _ACCURATE
    measured = f"relative error. {listing('γ', errors)}"
    if trial.model == "filtered":
        # Ãu − b̃ = Au − b + e (Σu − 1), and no u but one of sum 1 cancels the rough e.
        sums = spread(solutions[1.0].sum(axis=0))
        measured += f". Adding e to A pulls the sum of u towards 1: at γ = 1 it is {sums}"
        measured += f", where the exact sum is {number(trial.u_true.sum())}"
        yield _filtered_data_only(trial, figures.solutions)
    yield Claim(
        f"solution-{trial.name}", statement, figures.solutions, measured, criterion, verdict(checks)
    )
    if figures.lcurves:
        yield _flat_lcurve(trial, solutions, figures.lcurves)
    if trial.name == "shaw49":
        yield _against_tikhonov(trial, solutions)
    if trial.name == "phillips":
        yield from _phillips_remarks(trial, solutions)


def _filtered_data_only(trial: Trial, where: str) -> Claim:
    errors = {g: trial.errors(trial.factorization.solve(trial.data, g).u) for g in _GAMMAS[1:]}
    return Claim(
        f"solution-{trial.name}-in-b",
        "The solution is accurate and stable for any γ ≥ 1, if the filtered noise is in b alone.",
        f"{where}, read otherwise than (57) says",
        f"relative error. {listing('γ', errors)}",
        f"The median is below {_ACCURATE} at each γ{_ON_EACH}",
        verdict(medians(errors) < _ACCURATE),
    )


def _flat_lcurve(trial: Trial, solutions: dict[float, Array], where: str) -> Claim:
    def sizes(u: Array) -> Array:
        residuals, start = [], 0
        for A, b in trial.realizations():
            residuals.append(norm(A @ u[:, start : start + b.shape[1]] - b, axis=0))
            start += b.shape[1]
        return np.array([np.concatenate(residuals), norm(trial.L @ u, axis=0), norm(u, axis=0)])

    changes = np.abs(sizes(solutions[1e5]) / sizes(solutions[1.0]) - 1)
    names = ("residual", "seminorm", "norm")
    return Claim(
        f"lcurve-{trial.name}",
        "The L-curve hardly moves between γ = 1 and 1e5.",
        where,
        "relative change. "
        + "; ".join(f"{x}: {spread(c)}" for x, c in zip(names, changes, strict=True)),
        "The median change of each is below 0.1; with conditions if of some.",
        verdict(np.median(changes, axis=1) < 0.1),
    )


def _against_tikhonov(trial: Trial, solutions: dict[float, Array]) -> Claim:
    errors = {g: trial.errors(u) for g, u in trial.solutions(_GAMMAS, "tikhonov").items()}
    theirs, ours = medians(errors), medians({g: trial.errors(u) for g, u in solutions.items()})
    return Claim(
        "tikhonov-shaw49",
        "Both methods oscillate at γ = 1e-5 and fit at γ = 1; beyond it only the stabilized fits.",
        "Figures 5 and 6",
        f"Tikhonov's relative error. {listing('γ', errors)}",
        f"By median error: both above 1, then both below {_ACCURATE}, then only the stabilized.",
        verdict(
            min(theirs[0], ours[0]) > 1,
            max(theirs[1], ours[1]) < _ACCURATE,
            (ours[2:] < _ACCURATE) & (theirs[2:] > _ACCURATE),
        ),
    )


def _similar_to_tikhonov(trial: Trial) -> Claim:
    gammas = (1.0, 1e3, 1e6, 1e12)
    ours, theirs = trial.solutions(gammas), trial.solutions(gammas, "tikhonov")
    gaps = {g: norm(ours[g] - theirs[g], axis=0) / norm(theirs[g], axis=0) for g in gammas[:2]}
    ratios = {g: trial.errors(ours[g]) / trial.errors(theirs[g]) for g in gammas[2:]}
    return Claim(
        f"tikhonov-{trial.name}",
        "The methods agree up to γ = 1e3; beyond it the stabilized keeps nearer the two bumps.",
        "Figure 8" if trial.name == "shaw50" else "Figure 10",
        f"relative difference. {listing('γ', gaps)}. Ratio of errors. {listing('γ', ratios)}",
        f"The median difference is below {_ACCURATE}, and the median ratio below 1.",
        verdict(medians(gaps) < _ACCURATE, medians(ratios) < 1),
    )


def _phillips_remarks(trial: Trial, solutions: dict[float, Array]) -> Iterator[Claim]:
    noise = trial.data - trial.b[:, None]
    smallest = trial.factorization.picard(trial.b).singular_values[-1]
    shares = {
        gamma: norm(u - trial.u_true[:, None], axis=0)
        * smallest
        / norm(noise + gamma * (trial.A @ (trial.A.T @ noise)), axis=0)
        for gamma, u in solutions.items()
    }
    yield Claim(
        "bound-46-phillips",
        "The solution errors agree with the bound (46) for γ > 1.",
        "Figure 18",
        f"left side over right; it is also met at smaller γ. {listing('γ', shares)}",
        "At most 1 in every realization at γ = 1e5 and 1e10.",
        verdict(shares[1e5].max() <= 1, shares[1e10].max() <= 1),
    )
    yield Claim(
        "other-papers",
        "The results are as good as, or like, those of references [8] and [9].",
        "Figures 2, 18 and 20",
        "not measured",
        "It would need those papers' tables and settings, which we did not have.",
        NOT_CHECKABLE,
    )
