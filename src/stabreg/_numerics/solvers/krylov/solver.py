"""Any A and L, through their products with vectors alone."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.krylov.basis import KrylovBasis
from stabreg._numerics.solvers.krylov.preconditioners import Preconditioners
from stabreg._numerics.solvers.krylov.search import KrylovPath, Search
from stabreg._numerics.solvers.krylov.subspace import Subspace
from stabreg._numerics.solvers.large.base import LargeSolver, SvdFactory
from stabreg._numerics.solvers.large.gradients import Iterate, conjugate_gradients
from stabreg._numerics.solvers.large.sides import Latest, each_column
from stabreg._numerics.solvers.large.signal import Signal, infer
from stabreg._numerics.solvers.normal_equations import NormalEquations
from stabreg._numerics.solvers.protocol import Path, System

# A rule does not look where one parameter takes more steps than this.
_MAX_STEPS_TO_SETTLE = 600
# The first γ that is tried, as a share of the balance.
_START = 0.03
# Where a preconditioner errs, at the edges, small eigenvalues reach the error estimate late.
_PRECONDITIONED_MARGIN = 5


class KrylovSolver(LargeSolver):
    def __init__(self, system: System, make_svd: SvdFactory) -> None:
        super().__init__(system, make_svd)
        self.check_null_spaces()
        self._latest = Latest[Search]()

    def minimize(
        self, b: Array, g: Array | None, functional: Functional, accuracy: float, notes: list[str]
    ) -> Array:
        solutions = []
        for sides in each_column(b, g):
            search = self._latest.get(*sides)
            found = self._iterate(*sides, functional, accuracy, search.data if search else None)
            notes += self._doubts(found, functional, accuracy)
            solutions.append(found.u)
        return np.column_stack(solutions)

    def follow(
        self,
        b: Array,
        g: Array | None,
        functionals: Sequence[Functional],
        accuracy: float,
        notes: list[str],
    ) -> Array:
        (sides,), solutions = each_column(b, g), {}
        space = self._subspace(*sides)
        # The greatest γ takes the fewest steps, and leaves a start for the next.
        for functional in sorted(set(functionals), key=lambda each: -each.gamma):
            found = self._iterate(*sides, functional, accuracy, space)
            notes += self._doubts(found, functional, accuracy)
            solutions[functional] = found.u
        return np.column_stack([solutions[each] for each in functionals])

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        # A rule that started from the top could stop at a chance optimum far above the noise.
        search = self._latest.get(b, g) or self._explore(b, g, None)[0]
        return KrylovPath(search, family, weight, self.unit(family, weight))

    def explore(self, b: Array, g: Array | None, noise: float | None) -> tuple[Signal, Array]:
        _, path, signal = self._explore(b, g, noise)
        return signal, path.filtered(signal)

    def _explore(
        self, b: Array, g: Array | None, noise: float | None
    ) -> tuple[Search, KrylovPath, Signal]:
        """Grow the bases to where the signal meets the noise."""
        (sides,), unit = each_column(b, g), self.unit("tikhonov", 1.0)
        limit = min(_MAX_STEPS_TO_SETTLE, self.stopping.max_iterations)
        spaces = self._subspace(*sides), self._subspace(self.cosines.probe, None, is_probe=True)
        search = self._latest.keep(b, g, Search(*spaces, self._precondition, limit))
        search.settle("tikhonov", _START * unit, 1.0, unit, traced=True)
        path = KrylovPath(search, "tikhonov", 1.0, unit)
        # White first: signal that the bases have yet to reach would pass for correlated noise.
        for cosines in (None, self.cosines):
            while path.refine((signal := infer(path.spectrum(cosines), path.grid, noise)).gamma):
                pass
        search.first_limit = path.as_limit(signal.gamma)
        return search, path, signal

    def _iterate(
        self,
        b: Array,
        g: Array | None,
        functional: Functional,
        accuracy: float,
        space: Subspace | None,
    ) -> Iterate:
        inverse, limit = self._precondition(functional), self.stopping.max_iterations
        # Conjugate gradients need no basis, but are slow on (AᴴA)² and need the true adjoint.
        is_plain = functional.method == "tikhonov" and not getattr(self.A, "adjoint_error", 0)
        if inverse is None and (space is not None or not is_plain):
            return (space or self._subspace(b, g)).converge(functional, accuracy, limit)
        equations = NormalEquations(self.A, self.L, functional)
        if space is None:
            start, residual = np.zeros(self.A.shape[1]), equations.side(b, g)
        else:
            start = space.estimate(functional, inverse)
            residual = equations.residual(start, b, g)
        aim = accuracy if inverse is None else accuracy / _PRECONDITIONED_MARGIN
        return conjugate_gradients(
            equations.apply, inverse or (lambda x: x), start, residual, aim, limit
        )

    def _doubts(self, found: Iterate, functional: Functional, accuracy: float) -> list[str]:
        found = found._replace(error=1.0) if self._precondition.is_blind(functional) else found
        return found.doubts(functional, accuracy, self.stopping.max_iterations)

    def _subspace(self, b: Array, g: Array | None, is_probe: bool = False) -> Subspace:
        return Subspace(KrylovBasis(self.A, self.L, b, g), self.norms[0], is_probe)

    @cached_property
    def _precondition(self) -> Preconditioners:
        return Preconditioners(self.A, self.L, self.norms)
