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
from stabreg._numerics.solvers.transform.bases import Sample
from stabreg._numerics.solvers.transform.diagonalized import Diagonalized, diagonalize

# For the solve that tells what happens at the edges, and how often it is repeated at most.
_EDGE_ACCURACY, _EDGE_PASSES = 0.03, 4
# This many coefficients tell `auto` its parameter to a few percent.
_SAMPLED = 10_000


class TransformSolver(LargeSolver):
    """The transform diagonalizes LᴴL as well, so that each solve is a filter."""

    has_cheap_posterior = True

    def __init__(self, system: System, make_svd: SvdFactory, form: Diagonalized) -> None:
        super().__init__(system, make_svd)
        self._forms = {form.basis.is_complex: form}
        self._transformed, self._sampled = Latest[Array](), Latest[Diagonals]()
        if len(unpenalized := form.gains[form.roughness.values == 0]):
            least, norm = np.sqrt([unpenalized.min(), form.gains.max()])
            checks.null_spaces_apart(np.array([[least]]), norm, form.gains.size)

    def minimize(
        self, b: Array, g: Array | None, functional: Functional, accuracy: float, notes: list[str]
    ) -> Array:
        form, limit, solutions = self._form(b, g), self.stopping.max_iterations, []
        for data, prior in each_column(b, g):
            found = form.solve(self._data(data, prior), prior, functional, accuracy, limit)
            notes += found.doubts(functional, accuracy, limit)
            solutions.append(form.basis.backward(found.u))
        return np.column_stack(solutions)

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        return DiagonalPath(self._diagonals(b, g, self._form(b, g).basis.sample()), family, weight)

    def path_to_reference(self, b: Array, g: Array | None, family: Family) -> Path:
        return DiagonalPath(self._sampled.get(b, g) or self._explore(b, g, None)[0], family, 1.0)

    def explore(self, b: Array, g: Array | None, noise: float | None) -> tuple[Signal, Array]:
        diagonals, signal = self._explore(b, g, noise)
        self._sampled.keep(b, g, diagonals)
        return signal, signal.table

    def error_variances(self, functional: Functional, bias: float) -> Array:
        form = next(iter(self._forms.values()))
        if not form.roughness.is_exact:
            return super().error_variances(functional, bias)
        penalty = functional.gamma * form.roughness.values
        return form.basis.diagonal((form.gains + bias * penalty) / (form.gains + penalty) ** 2)

    def _explore(self, b: Array, g: Array | None, noise: float | None) -> tuple[Diagonals, Signal]:
        diagonals = self._diagonals(b, g, self._form(b, g).basis.sample(_SAMPLED))
        return diagonals, _infer(diagonals, noise)

    def _diagonals(self, b: Array, g: Array | None, sample: Sample) -> Diagonals:
        form, data = self._form(b, g), self._data(b, g)
        if g is None:
            return form.diagonals(data, None, sample)
        shift = form.preimage(g[:, 0])
        unmet = float(np.linalg.norm(form.excess(shift, g[:, 0])) ** 2)
        return form.diagonals(data, shift, sample)._replace(unmet=unmet)

    def _data(self, b: Array, g: Array | None) -> Array:
        """The coefficients of one column."""
        if (known := self._transformed.get(b, g)) is not None:
            return known
        return self._transformed.keep(b, g, self._form(b, g).basis.forward(b))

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
        self._system = system

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        return KrylovSolver(self._system, None).path(b, g, family, weight)

    def _explore(self, b: Array, g: Array | None, noise: float | None) -> tuple[Diagonals, Signal]:
        form, data, prior = self._form(b, g), self._data(b, g), None if g is None else g[:, 0]
        sample, limit = form.basis.sample(_SAMPLED), self.stopping.max_iterations
        signal = _infer(self._diagonals(b, g, sample), noise)
        for _ in range(_EDGE_PASSES):
            functional = Functional("tikhonov", signal.gamma)
            found = form.solve(data, prior, functional, _EDGE_ACCURACY, limit).u
            diagonals = form.diagonals(data, form.shift(found, prior), sample)
            signal = _infer(diagonals, noise)
            if abs(math.log10(signal.gamma / functional.gamma)) < 0.5:
                break
        return diagonals, signal


def _infer(diagonals: Diagonals, noise: float | None) -> Signal:
    path = DiagonalPath(diagonals, "tikhonov", 1.0)
    return infer(path.spectrum, path.grid, noise)
