"""Section 2.2: filter factors, covariance and bias, for L = I and g = 0."""

from collections.abc import Iterator

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.doors.library import Array, factorize, filter_factors
from stabreg._pipeline.audit.claims import Claim, Curve, number, save_study, verdict
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.random_streams import random_stream
from stabreg._pipeline.runner.task import Task

_DRAWS = 20_000
_ETA = 1e-3
_GAMMAS = np.logspace(-6, 6, 13)


def run(task: Task) -> None:
    study = _Study(Trial(task.settings, "shaw_exact"), task.settings["seed"])
    save_study(task.output, [*study.filters(), *study.statistics(), *_figure_1()])


class _Study:
    """The paper's formulas, from NumPy's SVD, against what the solver does to actual data."""

    def __init__(self, trial: Trial, seed: int) -> None:
        self.trial, self.solver = trial, factorize(trial.A)
        self.U, self.sigma, self.Vt = np.linalg.svd(trial.A.toarray())
        self.noise = _ETA * random_stream(seed, "covariance").standard_normal((trial.n, _DRAWS))

    def printed_factors(self, gamma: float) -> Array:
        kept = self.sigma**2 + gamma * self.sigma**4
        return kept / (kept + gamma)

    def applied_factors(self, gamma: float) -> Array:
        return np.diag(self.Vt @ self.solver.solve(self.U * self.sigma, gamma).u)

    def covariance(self, gamma: float) -> Array:
        return _ETA**2 * (self.Vt.T * (self.printed_factors(gamma) / self.sigma) ** 2) @ self.Vt

    def filters(self) -> Iterator[Claim]:
        gap = max(abs(self.applied_factors(g) - self.printed_factors(g)).max() for g in _GAMMAS)
        yield Claim(
            "filters-26",
            "The solution of (22) is the SVD expansion with these filter factors.",
            "(25), (26)",
            f"largest difference from the solver's factors, shaw at n = 64: {number(gap)}",
            "Below 1e-8 for γ from 1e-6 to 1e6.",
            verdict(gap < 1e-8),
        )
        limit = self.sigma**4 / (self.sigma**4 + 1)
        gaps = {g: abs(self.applied_factors(g) - limit).max() for g in (1e3, 1e6, 1e12)}
        yield Claim(
            "limit-29",
            "As γ grows the factors tend to σ⁴ / (σ⁴ + 1).",
            "(29), (30), Figure 1 D to F",
            ", ".join(f"{number(gap)} away at γ = {number(g)}" for g, gap in gaps.items()),
            "The largest difference is below 1 / γ at each γ.",
            verdict(*(gap < 1 / g for g, gap in gaps.items())),
        )

    def statistics(self) -> Iterator[Claim | Curve]:
        gamma, trial = 1e5, self.trial
        sample = self.solver.solve(trial.b[:, None] + self.noise, gamma).u
        sampled, formula = np.cov(sample), self.covariance(gamma)
        gap = norm(sampled - formula) / norm(formula)
        setting = f"shaw, n = 64, γ = 1e5, {_DRAWS} realizations"
        yield Claim(
            "covariance",
            "The covariance of the solution is η² Σ (φᵢ / σᵢ)² vᵢvᵢᵀ.",
            "the display before (31)",
            f"{setting}: the sample covariance differs by {number(gap)} in the Frobenius norm",
            "Below 0.05; sampling error is about 0.01.",
            verdict(gap < 0.05),
        )
        printed = _ETA**2 * ((self.printed_factors(gamma) / self.sigma) ** 2).max()
        ratios = {p: float(norm(sampled, p)) / printed for p in (1, np.inf, 2)}
        yield Claim(
            "norm-31",
            "The 1-norm and the ∞-norm of the covariance equal η² max (φᵢ / σᵢ)².",
            "(31)",
            f"{setting}: the 1-norm is {number(ratios[1])} times that, the ∞-norm "
            f"{number(ratios[np.inf])} times, and the 2-norm {number(ratios[2])} times",
            "The 1-norm and ∞-norm are each within 5% of it.",
            verdict(abs(ratios[1] - 1) < 0.05, abs(ratios[np.inf] - 1) < 0.05),
        )
        sizes = np.array([norm(self.covariance(g), 2) for g in _GAMMAS])
        middle = sizes[len(sizes) // 2]
        yield Claim(
            "covariance-small",
            "The covariance is small, above all for small γ and for large γ.",
            "the text after (31)",
            f"2-norm: {number(sizes[0])} at γ = 1e-6, {number(middle)} at 1, "
            f"{number(sizes[-1])} at 1e6",
            "It is no larger at either end than at γ = 1; with conditions if at one end.",
            verdict(sizes[0] <= middle, sizes[-1] <= middle),
        )
        yield Curve("A", "2-norm, which is (31)", _GAMMAS, sizes)
        yield Curve("A", "1-norm", _GAMMAS, [norm(self.covariance(g), 1) for g in _GAMMAS])

        mean = self.Vt.T @ (self.printed_factors(gamma) * (self.Vt @ trial.u_true))
        distance = norm(sample.mean(axis=1) - mean) / np.sqrt(np.trace(formula) / _DRAWS)
        yield Claim(
            "bias-32",
            "The mean of the solution is Σ φᵢ ⟨u*, vᵢ⟩ vᵢ.",
            "(32)",
            f"{setting}: the sample mean is {number(distance)} standard errors away",
            "Within 4 standard errors.",
            verdict(distance < 4),
        )
        bias = {
            method: np.array(
                [
                    trial.errors(s.u[:, None])[0]
                    for s in self.solver.path(trial.b, _GAMMAS, method=method)
                ]
            )
            for method in ("stabilized", "tikhonov")
        }
        yield Claim(
            "bias-smaller",
            "At equal γ the bias is smaller than Tikhonov's.",
            "the text after (32)",
            f"relative bias at γ = 1e6: {number(bias['stabilized'][-1])} against "
            f"{number(bias['tikhonov'][-1])}",
            "No larger, to rounding error, at every γ from 1e-6 to 1e6.",
            verdict(bias["stabilized"] <= bias["tikhonov"] * (1 + 1e-8)),
        )
        yield from (Curve("B", method, _GAMMAS, sizes) for method, sizes in bias.items())


def _figure_1() -> Iterator[Claim]:
    sigma = np.logspace(-4, 0, 81)
    ratios = {
        gamma: (filter_factors(sigma, gamma) / filter_factors(sigma, gamma, "tikhonov")).max()
        for gamma in (1e-6, 1e-3, 1, 1e3, 1e6, 1e12)
    }
    yield Claim(
        "fig01",
        "The two methods' factors look alike up to γ = 1, and differ hugely beyond it.",
        "Figure 1",
        "largest ratio: " + ", ".join(f"{number(x)} at γ = {number(g)}" for g, x in ratios.items()),
        "The ratio is below 1.5 up to γ = 1, and above 100 from γ = 1e3.",
        verdict(*(ratio < 1.5 if gamma <= 1 else ratio > 100 for gamma, ratio in ratios.items())),
    )
