"""Smoothing and short filters: each solve is a banded factorization, refined."""

import math
from functools import partial

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.banded.factor import BandedSystem
from stabreg._numerics.solvers.banded.sweep import Sides, sweep
from stabreg._numerics.solvers.large.base import LargeSolver, SvdFactory
from stabreg._numerics.solvers.large.gradients import Iterate
from stabreg._numerics.solvers.large.projected_path import Bases, ProjectedPath
from stabreg._numerics.solvers.large.sides import Latest, each_column
from stabreg._numerics.solvers.large.signal import Signal, infer
from stabreg._numerics.solvers.normal_equations import Inverse, NormalEquations
from stabreg._numerics.solvers.protocol import Path, System

# The limit is solved at these multiples of a guess, and again if the choice falls outside them.
_AROUND = 10 ** np.array([-0.75, -0.25, 0.25, 0.75])
_MAX_MOVES = 12


class BandedSolver(LargeSolver):
    """A and L are CSR arrays."""

    def __init__(self, system: System, make_svd: SvdFactory) -> None:
        super().__init__(system, make_svd)
        self.check_null_spaces()
        self._banded = BandedSystem(self.A, self.L, self.norms)
        self._latest = Latest[tuple["_SweptPath", Signal]]()

    def is_regular(self) -> bool:
        """Whether the null spaces of A and L are apart, so that a known u can be recovered."""
        functional = Functional("tikhonov", self.unit("tikhonov", 1.0))
        if (inverse := self._banded.inverse(functional)) is None:
            return False
        u = np.random.default_rng(0).standard_normal((self.A.shape[1], 1))
        with np.errstate(all="ignore"):
            found, _ = self._equations(functional).refine(inverse, self.A @ u, self.L @ u, 1e-6)
            return bool(np.abs(found - u).max() < 1e-4)

    def minimize(
        self, b: Array, g: Array | None, functional: Functional, accuracy: float, notes: list[str]
    ) -> Array:
        # A further step costs little, so a rule's solution is as accurate as any other.
        accuracy = min(accuracy, self.stopping.tolerance) if b.shape[1] == 1 else accuracy
        found = Iterate(
            *self._equations(functional).refine(self.invert(functional), b, g, accuracy)
        )
        doubts = found.doubts(functional, accuracy, self.stopping.max_iterations)
        if doubts and self._svd is not None:
            return self._svd.solve(b, g, [functional], notes)
        notes += doubts
        return found.u

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        known = self._latest.get(b, g)
        if family == "limit":
            return _LimitPath(self, *(known or self._explore(b, g, None)))
        if known and (family, weight) == ("tikhonov", 1.0):
            return known[0]
        return _SweptPath(self, self._sides(b, g), family, weight)

    def explore(self, b: Array, g: Array | None, noise: float | None) -> tuple[Signal, Array]:
        path, signal = self._explore(b, g, noise)
        return signal, path.filtered(signal)

    def invert(self, functional: Functional) -> Inverse:
        if (inverse := self._banded.inverse(functional)) is None:
            raise ValueError(
                f"at gamma = {functional.gamma:.3g} the system is singular in double precision; "
                "use a less extreme gamma or weight"
            )
        return inverse

    def _explore(
        self, b: Array, g: Array | None, noise: float | None
    ) -> tuple["_SweptPath", Signal]:
        known = self._latest.get(b, g)
        path = known[0] if known else _SweptPath(self, self._sides(b, g), "tikhonov", 1.0)
        while path.refine((signal := infer(path.spectrum(self.cosines), path.grid, noise)).gamma):
            pass
        return self._latest.keep(b, g, (path, signal))

    def _sides(self, b: Array, g: Array | None) -> Sides:
        ((data, prior),) = each_column(b.copy(), None if g is None else g.copy())
        return Sides(self.A, self.L, data, prior)

    def _equations(self, functional: Functional) -> NormalEquations:
        return NormalEquations(self.A, self.L, functional)


class _SweptPath(ProjectedPath):
    def __init__(self, solver: BandedSolver, sides: Sides, family: Family, weight: float) -> None:
        super().__init__(family, weight, solver.unit(family, weight))
        self._solver, self.sides = solver, sides
        self._sweep(is_short=True)

    def refine(self, t: float) -> bool:
        if t >= self._covered:
            return False
        self._sweep(is_short=False)
        return True

    def _sweep(self, is_short: bool) -> None:
        def factor(t: float) -> tuple[Functional, Inverse]:
            functional = Functional.in_family(self._family, t, self._weight)
            return functional, self._solver.invert(functional)

        probe, has_normal = self._solver.cosines.probe, self._family == "stabilized"
        swept = sweep(self.sides, probe, factor, self._unit, is_short)
        probed = self.sides._replace(b=probe, g=None).project(swept.probe_solutions, has_normal)[1]
        vectors, data = self.sides.project(swept.solutions, has_normal)
        self._covered = swept.covered
        residual = partial(self.sides.residual, vectors)
        self._load(Bases(vectors, residual, data, probed, swept.low, swept.high))


class _LimitPath(ProjectedPath):
    """Only near the weight that filters like Tikhonov's solution, and with no trace."""

    def __init__(self, solver: BandedSolver, tikhonov: _SweptPath, signal: Signal) -> None:
        super().__init__("limit", 1.0, solver.unit("limit", 1.0))
        self._solver, self._sides, self._moves = solver, tikhonov.sides, 0
        self._top = tikhonov.grid[-1] * solver.norms[0] ** 2
        self._move(tikhonov.as_limit(signal.gamma))

    def refine(self, t: float) -> bool:
        if abs(math.log(t / self._centre)) <= math.log(_AROUND[-1]) or self._moves > _MAX_MOVES:
            return False
        self._move(t)
        return True

    def _move(self, centre: float) -> None:
        self._centre, self._moves = min(centre, self._top), self._moves + 1
        A, L, b, g = self._sides
        solutions = []
        for t in self._centre * _AROUND:
            functional = Functional.in_family("limit", t, 1.0)
            side = NormalEquations(A, L, functional).side(b, g)
            solutions.append(self._solver.invert(functional)(side))
        vectors, data = self._sides.project(solutions, has_normal=True)
        low, high = self._centre / 30, min(30 * self._centre, self._top)
        self._load(Bases(vectors, partial(self._sides.residual, vectors), data, None, low, high))
