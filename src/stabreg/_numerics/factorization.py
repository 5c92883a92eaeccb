"""A and L prepared once, for any number of solves."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, get_args

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array, Matrix, adjoint
from stabreg._numerics.choice import Choice, Solver, choose, noise_norm
from stabreg._numerics.direct import DirectSolver
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method, Norm, Rule
from stabreg._numerics.solution import Picard, Solution, column, describe, issue

if TYPE_CHECKING:
    from stabreg._numerics.convex import ConvexProblem


class Factorization:
    """A and L, prepared for any b, γ and method. Made by `factorize`, not by calling the class."""

    def __init__(self, solver: Solver, shape: tuple[int, int], L: Matrix) -> None:
        self._solver, self._shape, self._L = solver, shape, L

    @property
    def is_iterative(self) -> bool:
        """Whether A was too large to factor, so that each solve runs LSQR."""
        return not isinstance(self._solver, DirectSolver)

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
        data, prior = self._checked(b, g, method, weight, noise)
        checks.one_of("penalty", penalty, get_args(Norm))
        sides = [
            (data[:, j : j + 1], None if prior is None else prior[:, [j % prior.shape[1]]])
            for j in range(data.shape[1])
        ]
        is_convex = penalty == "l1" or nonnegative
        convex = [self._convex(*side, penalty, nonnegative) for side in sides] if is_convex else []
        notes, choices = list[str](), list[Choice]()
        if isinstance(gamma, str):
            checks.one_of("gamma, if not a number,", gamma, get_args(Rule))
            level = noise_norm(noise, len(data)) if gamma == "discrepancy" else math.nan
            if convex and (penalty == "l1" or gamma == "discrepancy"):
                functionals = [
                    x.match_residual(gamma, method, weight, level, notes) for x in convex
                ]
            else:
                choices = [choose(self._solver, *x, gamma, method, weight, level) for x in sides]
                functionals = [Functional(method, x.gamma, x.weight) for x in choices]
                notes += [
                    f"column {j} of b: {choice.warning}" if np.ndim(b) > 1 else choice.warning
                    for j, choice in enumerate(choices)
                    if choice.warning
                ]
        else:
            functionals = [Functional(method, checks.gamma("gamma", gamma), weight)] * len(sides)
        if convex:
            u = np.column_stack(
                [x.solve(f, notes) for x, f in zip(convex, functionals, strict=True)]
            )
        else:
            distinct = functionals if choices else functionals[:1]
            u = self._solver.solve(data, prior, distinct, notes)
        residual_norms = self._solver.residual_norms(u, data)
        solution = describe(u, residual_norms, self._L, prior, functionals, penalty)
        solution = replace(
            solution, nonnegative=bool(nonnegative), choices=tuple(choices), warnings=issue(notes)
        )
        return solution if np.ndim(b) > 1 else column(solution, 0)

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
        data, prior = self._checked(b, g, method, weight, None, only_one=True)
        functionals = [
            Functional(method, checks.gamma(f"gammas[{index}]", gamma), weight)
            for index, gamma in enumerate(np.ravel(gammas).tolist())
        ]
        if not functionals:
            return []
        notes: list[str] = []
        u = self._solver.solve(data, prior, functionals, notes)
        together = describe(u, self._solver.residual_norms(u, data), self._L, prior, functionals)
        together = replace(together, warnings=issue(notes))
        return [column(together, index) for index in range(len(functionals))]

    def standard_deviations(self, solution: Solution, noise: float | None = None) -> Array:
        """How much each entry of `solution.u` would vary with fresh white noise in b.

        This is the root of the diagonal of the covariance, at a fixed parameter. It leaves out the
        bias that regularization brings, which is often the larger error. `noise` is the standard
        deviation of b; by default it is estimated from the residual.
        """
        solver = self._direct("standard deviations")
        if solution.penalty != "l2" or solution.nonnegative:
            raise ValueError(
                "an l1 or nonnegative solution is not linear in b: it has no covariance"
            )
        deviations = []
        for gamma, weight, residual in np.broadcast(
            solution.gamma, solution.weight, solution.residual_norm
        ):
            sizes, trace = solver.sensitivity(Functional(solution.method, gamma, weight))
            freedom = self._shape[0] - trace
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
        svd = self._direct("Picard coefficients").space.svd
        coefficients = np.abs(adjoint(svd.left) @ checks.columns("b", b, self._shape[0], "A"))
        return Picard(np.abs(svd.values), coefficients if np.ndim(b) > 1 else coefficients[:, 0])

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
        data, prior = self._checked(b, g, method, weight, noise, only_one=True)
        if safety is not None:
            checks.positive("safety", safety)
        level = noise_norm(noise, len(data), safety) if rule == "discrepancy" else math.nan
        choice = choose(self._solver, data, prior, rule, method, weight, level)
        issue([choice.warning] if choice.warning else [])
        return choice

    def _checked(
        self,
        b: ArrayLike,
        g: ArrayLike | None,
        method: Method,
        weight: float,
        noise: float | None,
        only_one: bool = False,
    ) -> tuple[Array, Array | None]:
        checks.method(method)
        checks.positive("weight", weight)
        if noise is not None:
            checks.positive("noise", noise)
        data, prior = checks.right_sides(b, g, self._shape[0], self._L.shape[0])
        if only_one and data.shape[1] > 1:
            raise ValueError(f"b must be one vector here, not {data.shape[1]} columns")
        return data, prior

    def _convex(
        self, b: Array, g: Array | None, penalty: Norm, nonnegative: bool
    ) -> "ConvexProblem":
        from stabreg._numerics.convex import ConvexProblem  # SciPy's optimizers load slowly.

        solver = self._solver
        A = solver.space.svd.right if isinstance(solver, DirectSolver) else solver.A
        if any(part is not None and np.iscomplexobj(part) for part in (A, self._L, b, g)):
            raise ValueError("the l1 penalty and nonnegative need real A, L, b and g")
        return ConvexProblem(solver, self._L, b, g, penalty, nonnegative)

    def _direct(self, wanted: str) -> DirectSolver:
        if not isinstance(self._solver, DirectSolver):
            raise ValueError(f"{wanted} need the SVD of A, which is too large to factor")
        return self._solver
