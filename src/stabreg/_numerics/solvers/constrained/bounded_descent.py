"""Large non-negative problems, by SciPy's L-BFGS-B."""

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem
from stabreg._numerics.solvers.stack import Stack


def bounded_descent(problem: ConstrainedProblem, functional: Functional, notes: list[str]) -> Array:
    from scipy import optimize  # Slow to import, and few solves need it.

    guess = problem.unconstrained(functional)
    stack = Stack(problem.system.A, problem.L, functional, np.dtype(float))
    right = stack.right_side(problem.b[:, 0], problem.prior)
    unit = float(np.abs(guess).max()) or 1.0
    start = np.clip(guess, *problem.box)
    size = float(np.linalg.norm(stack @ start - right)) or 1.0

    def value_and_gradient(x: Array) -> tuple[float, Array]:
        residual = (stack @ (unit * x) - right) / size
        return float(residual @ residual), stack.rmatvec(residual) * (2 * unit / size)

    limit = problem.system.stopping.max_iterations
    result = optimize.minimize(
        value_and_gradient,
        start / unit,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(*(end / unit for end in problem.box)),
        options={"maxiter": limit, "maxfun": 2 * limit, "ftol": 1e-14, "gtol": 0},
    )
    if result.status == 1:
        notes.append(f"L-BFGS-B reached the iteration limit of {limit}; raise max_iterations")
    return np.clip(unit * result.x, *problem.box)
