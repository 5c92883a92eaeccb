"""A convolution and its penalty in the basis that diagonalizes the convolution."""

from typing import NamedTuple

import numpy as np

from stabreg._numerics.arrays import Array, Matrix, adjoint
from stabreg._numerics.functional import Functional
from stabreg._numerics.operators.convolution import Convolution
from stabreg._numerics.solvers.large.diagonal_path import Diagonals
from stabreg._numerics.solvers.large.gradients import Iterate, conjugate_gradients
from stabreg._numerics.solvers.normal_equations import fit_size
from stabreg._numerics.solvers.transform.bases import Basis
from stabreg._numerics.solvers.transform.stencil import Roughness, roughness_in


class Diagonalized(NamedTuple):
    basis: Basis
    symbol: Array
    gains: Array
    L: Matrix
    roughness: Roughness

    def solve(
        self, b: Array, g: Array | None, functional: Functional, accuracy: float, limit: int
    ) -> Iterate:
        """The coefficients of u: a filter, corrected by iteration if the roughness is not L's."""
        fit, square = fit_size(functional, self.gains), functional.weight**2
        inverse = 1 / (fit + square * self.roughness.values)
        side = self.symbol.conj() * self.basis.forward(b)
        side *= 1 / functional.gamma + (self.gains if functional.method == "stabilized" else 0)
        start = inverse * (side if g is None else side + square * self.pull(g))
        if self.roughness.is_exact and self.roughness.is_precise:
            return Iterate(start, 0.0)

        def apply(x: Array) -> Array:
            return fit * x + square * self.pull(self.L @ self.basis.backward(x))

        residual = side - fit * start - square * self.pull(self.excess(start, g))
        return conjugate_gradients(apply, lambda x: inverse * x, start, residual, accuracy, limit)

    def excess(self, coefficients: Array, g: Array | None) -> Array:
        """Lu − g."""
        rows = self.L @ self.basis.backward(coefficients)
        return rows if g is None else rows - g

    def pull(self, rows: Array) -> Array:
        """The coefficients of Lᴴ times the rows."""
        return self.basis.forward(adjoint(self.L) @ rows)

    def preimage(self, rows: Array) -> Array:
        """The coefficients of L⁺ times the rows, if the roughness is exact."""
        values = self.roughness.values
        return self.pull(rows) / np.where(values > 0, values, np.inf)

    def diagonals(self, b: Array, shift: Array | None, unmet: float = 0.0) -> Diagonals:
        """Of the same problem for u less the `shift`, which has g = 0."""
        data = self.basis.forward(b)
        energies = np.abs(data if shift is None else data - self.symbol * shift) ** 2
        return Diagonals(self.gains, self.roughness.values, energies, self.basis.counts, unmet)


def natural_basis(A: Convolution, is_complex: bool) -> Basis | None:
    """The one that diagonalizes A, or would with other edges. A lopsided kernel may have none."""
    if A.boundary != "periodic":
        odd = np.pad(A.kernel, [(0, 1 - span % 2) for span in A.kernel.shape])
        gaps = (np.abs(odd - np.flip(odd, axis)).sum() for axis in range(odd.ndim))
        if max(gaps) > 1e-14 * np.abs(odd).sum():
            return None
    return Basis(A.image_shape, A.boundary == "periodic", is_complex)


def diagonalize(A: Convolution, L: Matrix, is_complex: bool) -> Diagonalized | None:
    """None unless a transform diagonalizes A, and L too but for the edges."""
    basis = None if A.boundary == "zero" else natural_basis(A, is_complex)
    if basis is None or (roughness := roughness_in(basis, L)) is None:
        return None
    symbol = basis.symbol(A.kernel)
    return Diagonalized(basis, symbol, np.abs(symbol) ** 2, L, roughness)
