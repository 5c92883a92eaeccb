"""Approximate inverses of the normal matrix, where one is known that pays for itself."""

from functools import cached_property, partial

import numpy as np
from scipy import sparse

from stabreg._numerics.arrays import Array, Matrix, adjoint
from stabreg._numerics.functional import Functional
from stabreg._numerics.operators.convolution import Convolution
from stabreg._numerics.solvers.banded.augmented import row_span
from stabreg._numerics.solvers.banded.factor import BandedSystem
from stabreg._numerics.solvers.normal_equations import Inverse, by_parts, fit_size
from stabreg._numerics.solvers.transform.bases import Basis
from stabreg._numerics.solvers.transform.diagonalized import natural_basis
from stabreg._numerics.solvers.transform.stencil import (
    TOO_HEAVY,
    Roughness,
    guess_grid,
    roughness_in,
)

# A penalty this many times heavier than the fit is what makes the system stiff.
_HEAVY = 10
_MAX_ROW_SPAN = 16


class Preconditioners:
    def __init__(self, A: Matrix, L: Matrix, norms: tuple[float, float]) -> None:
        self._A, self._L, self._norms = A, L, norms

    def __call__(self, functional: Functional) -> Inverse | None:
        gain, heaviness = self._norms[0] ** 2, self._heaviness(functional)
        is_heavy = heaviness > _HEAVY
        # In (AᴴA)² the least mismatch at an edge costs more steps than the transform saves.
        is_linear = functional.method == "tikhonov" or functional.gamma * gain < 1
        if heaviness > TOO_HEAVY and self._banded is not None:
            return self._banded.inverse(functional)
        if (is_linear or is_heavy or self._is_diagonal) and self._blur is not None:
            return _filter(functional, *self._blur)
        if is_heavy and self._banded is not None:
            return self._banded.inverse(functional)
        if is_heavy and self._grid is not None:
            return _filter(functional, self._grid[0], self._grid[1].values, gain)
        return None

    def is_blind(self, functional: Functional) -> bool:
        """Whether an iteration could miss part of the null space of L, and not notice."""
        if self._heaviness(functional) < TOO_HEAVY:
            return False
        return self._banded is None and (self._grid is None or not self._grid[1].is_exact)

    def _heaviness(self, functional: Functional) -> float:
        norm_A, norm_L = self._norms
        return float((functional.weight * norm_L) ** 2 / fit_size(functional, norm_A**2))

    @property
    def _is_diagonal(self) -> bool:
        return isinstance(self._A, Convolution) and self._A.boundary != "zero"

    @cached_property
    def _blur(self) -> tuple[Basis, Array, Array] | None:
        """For a convolution, weighted or not: the norms of the rows of AᴴA in its basis.

        Unlike the kernel's symbol, they are not small where edges or gaps make AᴴA large.
        """
        from scipy import ndimage  # Slow to import, and few problems need it.

        inner = getattr(self._A, "inner", self._A)
        if not isinstance(inner, Convolution):
            return None
        basis = natural_basis(inner, np.iscomplexobj(inner) or np.iscomplexobj(self._L))
        if basis is None or (roughness := roughness_in(basis, self._L)) is None:
            return None
        if self._is_diagonal:
            return basis, roughness.values, np.abs(basis.symbol(inner.kernel)) ** 2
        signs = basis.forward(np.random.default_rng(0).standard_normal(inner.shape[1]))
        probe = basis.backward(signs / np.abs(signs) * np.sqrt(basis.counts))
        image = adjoint(self._A) @ (self._A @ (probe if np.iscomplexobj(self._A) else probe.real))
        squares = (np.abs(basis.forward(image)) ** 2 / basis.counts).reshape(basis.spectrum_shape)
        width = max(5, round(25 ** (1 / squares.ndim)))
        return (
            basis,
            roughness.values,
            np.abs(ndimage.uniform_filter(squares, width)).ravel() ** 0.5,
        )

    @cached_property
    def _banded(self) -> BandedSystem | None:
        """L as it is, and a multiple of the identity for A."""
        if not sparse.issparse(self._L) or row_span(self._L) > _MAX_ROW_SPAN:
            return None
        identity = sparse.eye_array(self._L.shape[1], format="csr")
        return BandedSystem(self._norms[0] * identity, self._L, self._norms)

    @cached_property
    def _grid(self) -> tuple[Basis, Roughness] | None:
        basis = Basis(guess_grid(self._L), is_periodic=False, is_complex=False)
        roughness = roughness_in(basis, self._L)
        return None if roughness is None else (basis, roughness)


def _filter(
    functional: Functional, basis: Basis, roughness: Array, gains: Array | float
) -> Inverse:
    factors = 1 / (fit_size(functional, gains) + functional.weight**2 * roughness)

    def inverse(residual: Array) -> Array:
        filtered = basis.backward(factors * basis.forward(residual))
        return filtered if np.iscomplexobj(residual) else filtered.real

    return inverse if basis.is_complex else partial(by_parts, inverse)
