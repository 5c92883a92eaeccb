"""A path for the parameter rules where each point costs an iterative solve."""

import logging
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.protocol import Path, Stopping

if TYPE_CHECKING:
    from stabreg._numerics.solvers.lsqr.solver import LsqrSolver

_log = logging.getLogger("stabreg")
# Decades of t searched, around the one at which A and L weigh the same.
_DECADES = range(3, -13, -1)
# A rule needs fewer digits than a solution, and stops where even those are out of reach.
_TOLERANCE, _MAX_ITERATIONS = 1e-6, 600


class SampledPath(Path):
    is_cheap = False

    def __init__(
        self, solver: "LsqrSolver", b: Array, g: Array | None, family: Family, weight: float
    ) -> None:
        self._solver, self._family, self._weight = solver, family, weight
        self._b = b[:, 0]
        self._g = np.zeros(solver.L.shape[0]) if g is None else g[:, 0]
        self._stopping = Stopping(_TOLERANCE, min(_MAX_ITERATIONS, solver.stopping.max_iterations))
        self._solutions: dict[float, Array] = {}

    @property
    def grid(self) -> Array:
        return self._grid

    @cached_property
    def _grid(self) -> Array:
        """One t per decade: the unbroken run in which the iteration converges."""
        norm_A, norm_L = self._solver.norms
        unit = (norm_A ** (2 if self._family == "limit" else 1) / norm_L / self._weight) ** 2
        converged: list[float] = []
        for t in (unit * 10.0**decade for decade in _DECADES):
            if self._add_solution(t):
                converged.append(t)
            elif converged:
                break
        if not converged:
            raise ValueError(
                f"no parameter can be chosen, as LSQR needs over {self._stopping.max_iterations} "
                "iterations at every one tried; give gamma as a number"
            )
        return np.array(converged[::-1])

    def approach(self, reference: Array, gamma: float) -> None:
        """Limit the grid to the descent towards Tikhonov's solution at `gamma`.

        The limit filters like Tikhonov where t = γσ², so the nearest t is below γ‖A‖².
        """
        top, grid = gamma * self._solver.norms[0] ** 2, list[float]()
        for step in range(-1, 30):
            grid.insert(0, top * 10 ** (-step / 2))
            distances = self.distance(np.array(grid[:2]), reference)
            if step > 0 and distances[0] > distances[1]:
                break
        self._grid = np.array(grid)

    def solution(self, t: float) -> Array:
        if t not in self._solutions:
            self._add_solution(t)
        return self._solutions[t]

    def residual_norm(self, t: Array) -> Array:
        return _each(t, lambda t: np.linalg.norm(self._solver.A @ self.solution(t) - self._b))

    def penalty_norm(self, t: Array) -> Array:
        return _each(t, lambda t: np.linalg.norm(self._penalty(self.solution(t), self._b, self._g)))

    def penalty_slope(self, t: Array) -> Array:
        def slope(t: float) -> float:
            moved = self._penalty(self._derivative(t), 0 * self._b, 0 * self._g)
            return 2 * float(np.vdot(self._penalty(self.solution(t), self._b, self._g), moved).real)

        return _each(t, slope)

    def residual_freedom(self, t: Array) -> Array:
        """Hutchinson's estimate. One probe is enough for a large m, and keeps the curve smooth."""
        probe = np.random.default_rng(0).choice([-1.0, 1.0], len(self._b))

        def freedom(t: float) -> object:
            return np.vdot(
                probe, probe - self._solver.A @ self._solve(t, probe, 0 * self._g)[0]
            ).real

        return _each(t, freedom)

    def change(self, t: Array) -> Array:
        return _each(t, lambda t: np.linalg.norm(self._derivative(t)))

    def distance(self, t: Array, reference: Array) -> Array:
        return _each(t, lambda t: np.linalg.norm(self.solution(t) - reference))

    def _add_solution(self, t: float) -> bool:
        nearest = min(self._solutions, key=lambda known: abs(np.log(known / t)), default=0.0)
        self._solutions[t], converged = self._solve(
            t, self._b, self._g, self._solutions.get(nearest)
        )
        return converged

    def _solve(
        self, t: float, b: Array, g: Array, start: Array | None = None
    ) -> tuple[Array, bool]:
        _log.info("choosing the parameter: trying %.1e", t)
        functional = Functional.in_family(self._family, t, self._weight)
        return self._solver.iterate(functional, b, g, self._stopping, start)

    def _penalty(self, u: Array, b: Array, g: Array) -> Array:
        solver = self._solver
        penalty = self._weight * (solver.L @ u - g)
        if self._family != "stabilized":
            return penalty
        return np.concatenate([solver.A_adjoint @ (solver.A @ u - b), penalty])

    def _derivative(self, t: float) -> Array:
        """t du/dt, by a central difference in log t."""
        step = 0.25
        return (self.solution(t * np.exp(step)) - self.solution(t * np.exp(-step))) / (2 * step)


def _each(t: Array, measure: Callable[[float], object]) -> Array:
    return np.array([measure(float(value)) for value in t], dtype=float)
