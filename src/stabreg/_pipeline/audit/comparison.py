"""The over-regularized solution against Tikhonov with a chosen γ, for one case at a time."""

import math
import warnings

import numpy as np

from stabreg._numerics.doors.library import Array, Functional, RegularizationWarning
from stabreg._numerics.names import Rule
from stabreg._pipeline.audit.claims import Claim, Curve, save_study, spread, verdict
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.runner.task import Task

OVER_REGULARIZED, OURS = "stabilized, γ = ∞", "auto (ours)"
RULES: dict[str, Rule] = {
    "GCV": "gcv",
    "L-curve": "lcurve",
    "discrepancy": "discrepancy",
    "quasi-optimality": "quasi",
}


def run(task: Task) -> None:
    (name,) = task.settings["cases"]
    trial = Trial(task.settings, name)
    solver, b = trial.factorization, trial.data
    errors = {OVER_REGULARIZED: trial.errors(solver.solve(b, math.inf).u)}
    with warnings.catch_warnings():
        # A rule that runs off its range counts with the solution that it then gives.
        warnings.simplefilter("ignore", RegularizationWarning)
        for label, rule in RULES.items():
            solution = solver.solve(b, rule, method="tikhonov", noise=trial.noise["eta"])
            errors[label] = trial.errors(solution.u)
        errors[OURS] = trial.errors(solver.solve(b, "auto").u)
    best = _best_tikhonov_errors(trial)
    ratios = {label: each / best for label, each in errors.items()}
    claim = Claim(
        f"headline-{name}",
        "Over-regularizing is as good as choosing γ well.",
        "the abstract, Section 5",
        f"error of the best Tikhonov γ: {spread(best)}. Errors as multiples of it. "
        + "; ".join(f"{label}: {spread(each)}" for label, each in ratios.items()),
        "At γ = ∞ the median error is at most twice that of each realization's best Tikhonov γ.",
        verdict(np.median(ratios[OVER_REGULARIZED]) <= 2),
    )
    percent = 100 * (np.arange(len(best)) + 0.5) / len(best)
    curves = [Curve(task.settings["panel"], x, percent, np.sort(y)) for x, y in ratios.items()]
    save_study(task.output, [claim, *curves])


def _best_tikhonov_errors(trial: Trial) -> Array:
    """Each realization's own optimum: two γ per decade for all, then ten per decade around it."""

    def errors(gammas: Array) -> Array:
        return trial.errors_of([Functional("tikhonov", g) for g in np.ravel(gammas)], trial.data)

    coarse = np.logspace(-5, 7, 25)
    nearest = coarse[np.argmin([errors(gamma) for gamma in coarse], axis=0)]
    return np.min([errors(nearest * factor) for factor in np.logspace(-0.4, 0.4, 9)], axis=0)
