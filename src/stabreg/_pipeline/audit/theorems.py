"""Theorems 1 to 3, Corollary 1 and Remark 7."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.doors.library import Array, solve
from stabreg._pipeline.audit.claims import Claim, Curve, number, save_study, spread, verdict
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.random_streams import random_stream
from stabreg._pipeline.runner.task import Task

_GAMMAS = np.logspace(-5, 5, 11)
_ROUNDING = 1e-8


def run(task: Task) -> None:
    studies = (_theorem_1, _theorem_2, _theorem_3, _corollary_1, _remark_7)
    save_study(task.output, (item for study in studies for item in study(task.settings)))


def _theorem_1(settings: dict[str, Any]) -> Iterator[Claim]:
    rng = random_stream(settings["seed"], "theorem 1")
    defects, nullities = [], {}
    for shape, (m, n, rank) in {
        "tall": (12, 8, 8),
        "wide": (8, 12, 8),
        "deficient": (9, 9, 4),
    }.items():
        A, b = rng.normal(size=(m, rank)) @ rng.normal(size=(rank, n)), rng.normal(size=m)
        defects.append(norm(A.T @ (A @ np.linalg.pinv(A, 1e-12) @ b - b)) / norm(A.T @ b))
        nullities[shape] = n - np.linalg.matrix_rank(A)
    yield Claim(
        "theorem-1",
        "The minimum norm solution satisfies the normal equations.",
        "(15)",
        f"largest relative defect on tall, wide and rank-deficient systems: {number(max(defects))}",
        "Each defect is below 1e-8.",
        verdict(np.array(defects) < _ROUNDING),
    )
    yield Claim(
        "theorem-1-converse",
        "If A has rank min(m, n), no other vector does.",
        "Theorem 1; the paper later assumes m ≥ n",
        f"dimension of the solution set: {nullities['tall']} for 12 × 8, "
        f"{nullities['wide']} for 8 × 12",
        "The dimension is 0 for a tall and for a wide A; with conditions if for one of them.",
        verdict(nullities["tall"] == 0, nullities["wide"] == 0),
    )


def _exact_data_solutions(trial: Trial, with_prior: bool) -> Array:
    g = trial.L @ trial.u_true if with_prior else None
    path = trial.factorization.path(trial.A @ trial.u_true, _GAMMAS, g=g)
    return np.column_stack([solution.u for solution in path])


def _theorem_2(settings: dict[str, Any]) -> Iterator[Claim | Curve]:
    shaw, phillips = Trial(settings, "shaw_exact"), Trial(settings, "phillips", 64)
    priors = {"g = Lu*": True, "g = 0": False}
    on_shaw = {name: _exact_data_solutions(shaw, given) for name, given in priors.items()}
    of_data = {name: shaw.data_errors(u) / norm(shaw.b) for name, u in on_shaw.items()}
    of_shaw = {name: shaw.errors(u) for name, u in on_shaw.items()}
    of_phillips = {
        name: phillips.errors(_exact_data_solutions(phillips, given))
        for name, given in priors.items()
    }

    def at_largest(errors: dict[str, Array]) -> str:
        return ", ".join(f"{number(each[-1])} with {name}" for name, each in errors.items())

    criterion = (
        "The relative error is below 1e-8 for γ from 1e-5 to 1e5, with g = Lu* and with g = 0; "
        "with conditions if for one of them."
    )
    yield Claim(
        "theorem-2-data",
        "With exact data, Au is exact for every γ and any A.",
        "(33); the proof assumes Lu* = g, which the statement leaves out",
        f"shaw, n = 64, γ = 1e5: {at_largest(of_data)}",
        criterion,
        verdict(*(errors.max() < _ROUNDING for errors in of_data.values())),
    )
    yield Claim(
        "theorem-2-solution",
        "With exact data and A of full rank, u is exact for every γ.",
        "(34); the proof assumes Lu* = g, which the statement leaves out",
        f"n = 64, γ = 1e5. phillips, of full rank: {at_largest(of_phillips)}. "
        f"shaw: {at_largest(of_shaw)}",
        criterion,
        verdict(*(errors.max() < _ROUNDING for errors in of_phillips.values())),
    )
    for panel, errors in (("A", of_shaw), ("B", of_phillips)):
        yield from (Curve(panel, name, _GAMMAS, each) for name, each in errors.items())


def _shares_of_bounds(trial: Trial, g: Array | None, from_truth: bool) -> tuple[Array, Array]:
    """The left sides of the data and solution bounds over their right sides, by γ and noise."""
    A, solver = trial.A.toarray(), trial.factorization
    b, noise = A @ trial.u_true, trial.data - trial.b[:, None]
    smallest, amplified = np.linalg.svd(A, compute_uv=False)[-1], A @ (A.T @ noise)
    of_data, of_solution = [], []
    for gamma in _GAMMAS:
        centre = trial.u_true if from_truth else solver.solve(b, gamma, g=g).u
        change = solver.solve(b[:, None] + noise, gamma, g=g).u - centre[:, None]
        bound = norm(noise + gamma * amplified, axis=0)
        of_data.append(norm(A @ change, axis=0) / bound)
        of_solution.append(norm(change, axis=0) * smallest / bound)
    return np.array(of_data), np.array(of_solution)


def _theorem_3(settings: dict[str, Any]) -> Iterator[Claim]:
    shares = _shares_of_bounds(Trial(settings, "phillips", 64), None, from_truth=False)
    for (what, equation), share in zip((("data", 39), ("solution", 40)), shares, strict=True):
        yield Claim(
            f"theorem-3-{what}",
            f"Noise moves the {what} by no more than the bound.",
            f"({equation})",
            f"left side over right, phillips at n = 64: at most {number(share.max())}; "
            f"{spread(share[-1])} at γ = 1e5, as the bound grows with γ",
            "The ratio is at most 1 for every realization and every γ from 1e-5 to 1e5.",
            verdict(share.max() <= 1),
        )


def _corollary_1(settings: dict[str, Any]) -> Iterator[Claim]:
    trial, quiet = Trial(settings, "phillips", 64), Trial(settings, "phillips", 64)
    quiet.noise["eta"] = 1e-10
    shares = {
        "g = Lu*, η = 1e-10": _shares_of_bounds(quiet, quiet.L @ quiet.u_true, from_truth=True),
        "g = 0, η = 1e-3": _shares_of_bounds(trial, None, from_truth=True),
        "g = 0, η = 1e-10": _shares_of_bounds(quiet, None, from_truth=True),
    }
    for index, (what, equation) in enumerate((("data", 45), ("solution", 46))):
        worst = {name: both[index].max(axis=0) for name, both in shares.items()}
        yield Claim(
            f"corollary-1-{what}",
            f"The error of the {what} is within the bound.",
            f"({equation}); it rests on Theorem 2",
            "largest ratio of left side to right over γ, phillips at n = 64. "
            + "; ".join(f"{name}: {spread(ratios)}" for name, ratios in worst.items()),
            "The ratio is at most 1 throughout, in each setting; with conditions if in some.",
            verdict(*(ratios.max() <= 1 for ratios in worst.values())),
        )


def _remark_7(settings: dict[str, Any]) -> Iterator[Claim]:
    trial, gaps = Trial(settings, "phillips", 64), {}
    b = trial.A @ trial.u_true
    for name, g in {"g = Lu*": trial.L @ trial.u_true, "g = 0": None}.items():
        ridge = solve(trial.A, b, 1.0, L=trial.L, g=g).u
        lasso = solve(trial.A, b, 1.0, L=trial.L, g=g, penalty="l1").u
        gaps[name] = float(norm(lasso - ridge) / norm(ridge))
    yield Claim(
        "remark-7",
        "With exact data, the stabilized Lasso and ridge select the same solution.",
        "Remark 7; it rests on Theorem 2",
        "relative difference, phillips at n = 64 and γ = 1: "
        + ", ".join(f"{number(gap)} with {name}" for name, gap in gaps.items()),
        "Below 1e-5, the accuracy of the ℓ1 solver, for both g; with conditions if for one.",
        verdict(*(gap < 1e-5 for gap in gaps.values())),
    )
