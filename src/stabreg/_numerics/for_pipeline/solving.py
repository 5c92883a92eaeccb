"""From stored factors to a solution, in the two steps that the pipeline caches."""

from typing import Any

import numpy as np

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array, Matrix, column_norms
from stabreg._numerics.for_pipeline.factors import unpack_space
from stabreg._numerics.for_pipeline.matrices import Arrays
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Method
from stabreg._numerics.solvers.svd.diagonal_form import DiagonalForm
from stabreg._numerics.solvers.svd.pencil import Pencil
from stabreg._numerics.solvers.svd.solver import SvdSolver


def diagonalize(factors: Arrays, method: Method) -> Arrays:
    return vars(DiagonalForm.of(unpack_space(factors), method, 1.0).pencil)


def solve(
    factors: Arrays,
    pencil: dict[str, Any],
    L: Matrix,
    b: Array,
    g: Array | None,
    method: Method,
    gamma: float,
) -> Arrays:
    """u and its three norms."""
    space, functionals = unpack_space(factors), [Functional(method, gamma)]
    solver = SvdSolver(space, [DiagonalForm(space, method, 1.0, Pencil(**pencil))])
    data, prior = b[:, None], None if g is None else g[:, None]
    u = checks.solution(solver.solve(data, prior, functionals, []))
    norms = {
        "residual_norm": solver.residual_norms(u, data),
        "seminorm": column_norms(L @ u if prior is None else L @ u - prior),
        "norm": column_norms(u),
    }
    return {"u": np.ascontiguousarray(u[:, 0])} | {name: x[0] for name, x in norms.items()}
