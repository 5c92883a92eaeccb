"""The paper's own solve."""

import numpy as np

from stabreg._numerics.arrays import Array, Matrix, dense
from stabreg._numerics.for_pipeline.matrices import Arrays
from stabreg._numerics.names import Method
from stabreg._numerics.solvers.printed import solve_as_printed


def solve_by_lu(
    A: Matrix, L: Matrix, b: Array, g: Array | None, method: Method, gamma: float
) -> Arrays:
    """u and its three norms."""
    entries = dense(A)
    u = solve_as_printed(entries, b, L, gamma, g, method)
    if not np.isfinite(u).all():
        raise np.linalg.LinAlgError("the solution overflowed")
    vectors = {
        "residual_norm": entries @ u - b,
        "seminorm": L @ u - (0 if g is None else g),
        "norm": u,
    }
    return {"u": u} | {name: np.asarray(np.linalg.norm(x)) for name, x in vectors.items()}
