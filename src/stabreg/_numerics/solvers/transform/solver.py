"""The two routes for a convolution that a transform diagonalizes."""

import math

import numpy as np

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.krylov.solver import KrylovSolver
from stabreg._numerics.solvers.large.base import LargeSolver, SvdFactory
from stabreg._numerics.solvers.large.diagonal_path import DiagonalPath, Diagonals
from stabreg._numerics.solvers.large.sides import Latest, each_column
from stabreg._numerics.solvers.large.signal import Signal, infer
from stabreg._numerics.solvers.protocol import Path, System
from stabreg._numerics.solvers.transform.diagonalized import Diagonalized, diagonalize

# For the solve that tells what happens at the edges, and how often it is repeated at most.
_EDGE_ACCURACY, _EDGE_PASSES = 0.03, 4


class TransformSolver(LargeSolver):
    """The transform diagonalizes LᴴL as well, so that each solve is a filter."""

    has_cheap_posterior = True

    def __init__(self, system: System, make_svd: SvdFactory, form: Diagonalized) -> None:
        super().__init__(system, make_svd)
        self._forms = {form.basis.is_complex: form}
        if len(unpenalized := form.gains[form.roughness.values == 0]):
            least, norm = np.sqrt([unpenalized.min(), form.gains.max()])
            checks.null_spaces_apart(np.array([[least]]), norm, form.gains.size)

    def minimize(
        self, b: Array, g: Array | None, functional: Functional, accuracy: float, notes: list[str]
    ) -> Array:
        form, limit, solutions = self._form(b, g), self.stopping.max_iterations, []
        for sides in each_column(b, g):
            found = form.solve(*sides, functional, accuracy, limit)
            notes += found.doubts(functional, accuracy, limit)
            solutions.append(form.basis.backward(found.u))
        return np.column_stack(solutions)

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        return DiagonalPath(self._diagonals(b, g), family, weight)

    def signal(self, b: Array, g: Array | None, noise: float | None) -> Signal:
        return _infer(self._diagonals(b, g), noise)

    def reference(self, b: Array, g: Array | None, noise: float | None) -> Array:
        return self.signal(b, g, noise).table

    def error_variances(self, functional: Functional, bias: float) -> Array:
        form = next(iter(self._forms.values()))
        if not form.roughness.is_exact:
            return super().error_variances(functional, bias)
        penalty = functional.gamma * form.roughness.values
        return form.basis.diagonal((form.gains + bias * penalty) / (form.gains + penalty) ** 2)

    def _diagonals(self, b: Array, g: Array | None) -> Diagonals:
        form = self._form(b, g)
        if g is None:
            return form.diagonals(b, None)
        shift = form.preimage(g[:, 0])
        return form.diagonals(b, shift, float(np.linalg.norm(form.excess(shift, g[:, 0])) ** 2))

    def _form(self, b: Array, g: Array | None) -> Diagonalized:
        is_complex = any(x is not None and np.iscomplexobj(x) for x in (self.A, self.L, b, g))
        if is_complex not in self._forms:
            form = diagonalize(self.A, self.L, is_complex)
            assert form is not None
            self._forms[is_complex] = form
        return self._forms[is_complex]


class EdgeSolver(TransformSolver):
    """The transform diagonalizes LᴴL but for the edges of the image.

    Solutions and the classical rules are those of the true L. Only `auto` chooses on the diagonal
    problem, after shifting it by what the true L lets the solution do at the edges.
    """

    has_cheap_posterior = False

    def __init__(self, system: System, make_svd: SvdFactory, form: Diagonalized) -> None:
        super().__init__(system, make_svd, form)
        self._system, self._latest = system, Latest[Diagonals]()

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        return KrylovSolver(self._system, None).path(b, g, family, weight)

    def path_to_reference(self, b: Array, g: Array | None, family: Family) -> Path:
        return DiagonalPath(self._latest.get(b, g) or self._shifted(b, g, None)[0], family, 1.0)

    def signal(self, b: Array, g: Array | None, noise: float | None) -> Signal:
        diagonals, signal = self._shifted(b, g, noise)
        self._latest.keep(b, g, diagonals)
        return signal

    def _shifted(self, b: Array, g: Array | None, noise: float | None) -> tuple[Diagonals, Signal]:
        form, ((data, prior),) = self._form(b, g), each_column(b, g)
        signal, limit = _infer(self._diagonals(b, g), noise), self.stopping.max_iterations
        for _ in range(_EDGE_PASSES):
            functional = Functional("tikhonov", signal.gamma)
            found = form.solve(data, prior, functional, _EDGE_ACCURACY, limit).u
            # With this shift the diagonal problem has the same solution as the true one.
            diagonals = form.diagonals(b, found - form.preimage(form.excess(found, prior)))
            signal = _infer(diagonals, noise)
            if abs(math.log10(signal.gamma / functional.gamma)) < 0.5:
                break
        return diagonals, signal


def _infer(diagonals: Diagonals, noise: float | None) -> Signal:
    path = DiagonalPath(diagonals, "tikhonov", 1.0)
    return infer(path.spectrum, path.grid, noise)
