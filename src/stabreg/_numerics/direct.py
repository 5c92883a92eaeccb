"""Solutions from the SVD of A: by a generalized SVD where that is accurate, else by QR."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import linalg

from stabreg._numerics.arrays import Array, adjoint, column_norms
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method
from stabreg._numerics.pencil import Pencil, diagonalize
from stabreg._numerics.space import Data, Space

_PENCILS_KEPT = 4


class DirectSolver:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.pencils: dict[tuple[Method, float], Pencil] = {}

    def solve(self, b: Array, g: Array | None, functionals: Sequence[Functional]) -> Array:
        """Solutions as columns, for one functional and many b, or one b and many γ."""
        data = self.space.project(b, g)
        return self.space.expand(self.solve_small(data, functionals)) + data.offset

    def residual_norms(self, u: Array, b: Array) -> Array:
        left = self.space.svd.left
        beta = adjoint(left) @ b
        return np.hypot(column_norms(self.space.image(u) - beta), column_norms(b - left @ beta))

    def solve_small(self, data: Data, functionals: Sequence[Functional]) -> Array:
        method, weight = functionals[0].method, functionals[0].weight
        pencil = self.pencil(method, weight)
        t = np.array([functional.gamma for functional in functionals])
        if method == "tikhonov":
            t = t * weight**2

        def minimize(part: Data) -> Array:
            return pencil.basis @ pencil.coordinates(
                part.beta, self.target(part, method, weight), t
            )

        # The decomposition mixes rows of very different size. One step of refinement undoes that.
        w = minimize(data)
        w += minimize(Data(data.beta - self.space.fit @ w, data.tau - self.space.penalize(w), 0.0))
        for index, functional in enumerate(functionals):
            is_projection = method == "tikhonov" and math.isinf(functional.gamma)
            if not (is_projection or pencil.is_accurate_at(t[index])):
                columns = slice(None) if len(functionals) == 1 else slice(index, index + 1)
                w[:, columns] = self._solve_by_qr(data, functional)
        return w

    def pencil(self, method: Method, weight: float = 1.0) -> Pencil:
        """Equation (22) is Tikhonov's with the penalty [AᴴA; L], so one routine serves both."""
        key = (method, weight if method == "stabilized" else 1.0)
        pencil = self.pencils.get(key)
        if pencil is None:
            space, norm = self.space, self.space.svd.norm
            if method == "tikhonov":
                rows, size = space.penalty_rows(), space.penalty.norm
                nullity = space.penalty.null.shape[1]
            else:
                stabilizing = space.svd.values[:, None] * space.fit
                rows = np.vstack([stabilizing, weight * space.penalty_rows()])
                size, nullity = max(norm**2, weight * space.penalty.norm), 0
            pencil = diagonalize(space.fit, rows, norm / size, nullity)
            self.pencils = dict([*self.pencils.items(), (key, pencil)][-_PENCILS_KEPT:])
        return pencil

    def target(self, data: Data, method: Method, weight: float) -> Array:
        """What the penalty of the method's pencil pulls towards."""
        if method == "tikhonov":
            return data.tau
        return np.vstack([self.space.svd.values[:, None] * data.beta, weight * data.tau])

    def _solve_by_qr(self, data: Data, functional: Functional) -> Array:
        """Sorted rows and pivoted columns keep QR stable at any scaling (Cox and Higham, 1998)."""
        space = self.space
        weights = functional.row_weights(space.svd.values)[:, None]
        matrix = np.vstack([weights * space.fit, functional.weight * space.penalty_rows()])
        right = np.vstack([weights * data.beta, functional.weight * data.tau])
        order = np.argsort(-np.abs(matrix).max(axis=1), kind="stable")
        orthonormal, triangle, pivots = linalg.qr(matrix[order], mode="economic", pivoting=True)
        w = linalg.solve_triangular(triangle, adjoint(orthonormal) @ right[order])
        return w[np.argsort(pivots)]
