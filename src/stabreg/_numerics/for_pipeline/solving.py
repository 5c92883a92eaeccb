"""From stored factors to solutions, in the two steps that the pipeline caches."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import linalg

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array, column_norms
from stabreg._numerics.for_pipeline.factors import unpack_space
from stabreg._numerics.for_pipeline.matrices import Arrays
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.svd.diagonal_form import DiagonalForm
from stabreg._numerics.solvers.svd.pencil import Pencil
from stabreg._numerics.solvers.svd.solver import SvdSolver


def diagonalize(factors: Arrays, family: Family) -> Arrays:
    return vars(DiagonalForm.of(unpack_space(factors), family, 1.0).pencil)


class FactoredSolver:
    """The route through the SVD, for a draw in each column of b. It makes missing pencils."""

    def __init__(self, factors: Arrays, pencils: Mapping[Family, Any], g: Array | None) -> None:
        space, self._g = unpack_space(factors), None if g is None else g[:, None]
        forms = [DiagonalForm(space, name, 1.0, Pencil(**x)) for name, x in pencils.items()]
        self.route = SvdSolver(space, forms)

    def solve(self, b: Array, family: Family, t: float, passes: int = 1) -> Array:
        """Each pass after the first adds the solution for the residual."""
        space = self.route.space
        functional = (
            Functional("stabilized", math.inf, t**0.5)
            if family == "limit"
            else Functional(family, t)
        )
        u = self.route.solve(b, self._g, [functional], [])
        for _ in range(1, passes):
            u = u + self.route.solve(b - space.svd.left @ space.image(u), None, [functional], [])
        return checks.solution(u)

    def errors(
        self, b: Array, family: Family, grid: Array, u_true: Array, passes: int = 1
    ) -> Array:
        """‖u − u_true‖, with a row for each t of the grid. No u is formed."""
        form, space = self.route._form(family, 1.0), self.route.space
        data, pencil = space.project(b, self._g), form.pencil
        columns = np.hstack([space.expand(pencil.basis), u_true[:, None] - data.offset])
        triangle = linalg.qr(columns, mode="raw", overwrite_a=True)[1]
        vectors, truth = np.ascontiguousarray(triangle[:, :-1]), triangle[:, -1:]
        beta, tau = form.sides(data)
        from_fit = pencil.cosines[:, None] * (pencil.left.T @ beta)
        from_penalty = pencil.balance * (pencil.lower.T @ tau)
        errors = []
        for on_fit, on_penalty in zip(*(x.T[..., None] for x in pencil.shares(grid)), strict=True):
            w = on_fit * from_fit + on_penalty * from_penalty
            for _ in range(1, passes):
                w = on_fit * from_fit + on_penalty * pencil.sines[:, None] ** 2 * w
            errors.append(column_norms(vectors @ w - truth))
        return np.array(errors)
