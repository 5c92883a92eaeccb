"""A and L prepared once, for any number of solves."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array
from stabreg._numerics.choice.constrained import match_residual
from stabreg._numerics.choice.rules import choose, noise_norm
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method, Norm, Rule
from stabreg._numerics.request import Request
from stabreg._numerics.solution import Choice, Picard, Solution, column, describe, issue
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem
from stabreg._numerics.solvers.protocol import Solver, System
from stabreg._numerics.solvers.routes import solve_constrained


class Factorization:
    """A and L, prepared for any b, γ and method. Made by `factorize`, not by calling the class."""

    def __init__(self, system: System, solver: Solver) -> None:
        self._system, self._solver = system, solver

    @property
    def is_iterative(self) -> bool:
        """Whether A was too large to factor, so that each solve runs LSQR."""
        return self._solver.is_iterative

    def solve(
        self,
        b: ArrayLike,
        gamma: float | Rule = "auto",
        *,
        g: ArrayLike | None = None,
        method: Method = "stabilized",
        weight: float = 1.0,
        noise: float | None = None,
        penalty: Norm = "l2",
        nonnegative: bool = False,
    ) -> Solution:
        """Solve for the data `b`. The arguments are those of `stabreg.solve`."""
        request = Request.checked(self._system, b, g, method, weight, noise, penalty, nonnegative)
        notes: list[str] = []
        functionals, choices = self._parameters(request, gamma, notes)
        u = self._minimize(request, functionals, notes)
        solution = self._report(request, u, functionals, notes, choices)
        return column(solution, 0) if request.is_one_vector else solution

    def path(
        self,
        b: ArrayLike,
        gammas: ArrayLike,
        *,
        g: ArrayLike | None = None,
        method: Method = "stabilized",
        weight: float = 1.0,
    ) -> list[Solution]:
        """The solution for one vector `b` at each of `gammas`, far faster than one at a time."""
        request = Request.checked(self._system, b, g, method, weight).only_one()
        functionals = [
            Functional(method, checks.gamma(f"gammas[{index}]", gamma), weight)
            for index, gamma in enumerate(np.ravel(gammas).tolist())
        ]
        if not functionals:
            return []
        notes: list[str] = []
        u = self._minimize(request, functionals, notes)
        together = self._report(request, u, functionals, notes)
        return [column(together, index) for index in range(len(functionals))]

    def standard_deviations(self, solution: Solution, noise: float | None = None) -> Array:
        """How much each entry of `solution.u` would vary with fresh white noise in b.

        This is the root of the diagonal of the covariance, at a fixed parameter. It leaves out the
        bias that regularization brings, which is often the larger error. `noise` is the standard
        deviation of b; by default it is estimated from the residual.
        """
        if solution.penalty != "l2" or solution.nonnegative:
            raise ValueError(
                "an l1 or nonnegative solution is not linear in b: it has no covariance"
            )
        deviations = []
        for gamma, weight, residual in np.broadcast(
            solution.gamma, solution.weight, solution.residual_norm
        ):
            sizes, trace = self._solver.sensitivity(Functional(solution.method, gamma, weight))
            freedom = self._system.A.shape[0] - trace
            if noise is None and freedom < 1:
                raise ValueError(
                    "the fit leaves no residual to estimate the noise from; give noise"
                )
            level = (
                residual / np.sqrt(freedom) if noise is None else checks.positive("noise", noise)
            )
            deviations.append(level * sizes)
        return np.column_stack(deviations).reshape(solution.u.shape)

    def picard(self, b: ArrayLike) -> Picard:
        """The data of a Picard plot. Components whose coefficients stop falling are noise."""
        values, sizes = self._solver.picard(checks.columns("b", b, self._system.A.shape[0], "A"))
        return Picard(values, sizes if np.ndim(b) > 1 else sizes[:, 0])

    def _choose(
        self,
        rule: Rule,
        b: ArrayLike,
        g: ArrayLike | None,
        method: Method,
        weight: float,
        noise: float | None = None,
        safety: float | None = None,
    ) -> Choice:
        request = Request.checked(self._system, b, g, method, weight, noise).only_one()
        if safety is not None:
            checks.positive("safety", safety)
        level = noise_norm(noise, len(request.b), safety) if rule == "discrepancy" else math.nan
        choice = choose(self._solver, request.b, request.g, rule, method, weight, level)
        issue([choice.warning] if choice.warning else [])
        return choice

    def _parameters(
        self, request: Request, gamma: float | Rule, notes: list[str]
    ) -> tuple[list[Functional], list[Choice]]:
        """One functional for all columns of b if γ is a number, and else one for each."""
        method, weight = request.method, request.weight
        if not isinstance(gamma, str):
            return [Functional(method, checks.gamma("gamma", gamma), weight)], []
        checks.one_of("gamma, if not a number,", gamma, get_args(Rule))
        level = noise_norm(request.noise, len(request.b)) if gamma == "discrepancy" else math.nan
        if request.penalty == "l1" or (request.nonnegative and gamma == "discrepancy"):
            problems = self._constrained(request)
            return [match_residual(x, gamma, method, weight, level, notes) for x in problems], []
        choices = [choose(self._solver, *x, gamma, method, weight, level) for x in request.sides()]
        notes += [
            choice.warning if request.is_one_vector else f"column {j} of b: {choice.warning}"
            for j, choice in enumerate(choices)
            if choice.warning
        ]
        return [Functional(method, x.gamma, x.weight) for x in choices], choices

    def _minimize(self, request: Request, functionals: list[Functional], notes: list[str]) -> Array:
        if not request.is_constrained:
            return self._solver.solve(request.b, request.g, functionals, notes)
        pairs = zip(self._constrained(request), cycle(functionals))
        return np.column_stack([solve_constrained(*pair, notes) for pair in pairs])

    def _report(
        self,
        request: Request,
        u: Array,
        functionals: list[Functional],
        notes: list[str],
        choices: Sequence[Choice] = (),
    ) -> Solution:
        each = functionals * (u.shape[1] // len(functionals))
        residual_norms = self._solver.residual_norms(u, request.b)
        solution = describe(u, residual_norms, self._system.L, request.g, each, request.penalty)
        return replace(
            solution, nonnegative=request.nonnegative, choices=tuple(choices), warnings=issue(notes)
        )

    def _constrained(self, request: Request) -> list[ConstrainedProblem]:
        return [
            ConstrainedProblem(self._system, self._solver, *x, request.penalty, request.nonnegative)
            for x in request.sides()
        ]
