"""Large problems with bounds, by SciPy's L-BFGS-B."""

import logging

import numpy as np
import scipy

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.solvers.constrained.problem import ConstrainedProblem
from stabreg._numerics.solvers.constrained.settling import Settling
from stabreg._numerics.solvers.constrained.stack import Stack

_log = logging.getLogger("stabreg")
# For a parameter that a rule chose, unless the caller gave a tolerance.
_CHOSEN_TOLERANCE = 2e-4


def bounded_descent(problem: ConstrainedProblem, functional: Functional, notes: list[str]) -> Array:
    guess = problem.latest.pop() if problem.latest else problem.unconstrained(functional)
    stack = Stack(problem.system.A, problem.L, functional, np.dtype(float))
    right = stack.right_side(problem.b[:, 0], problem.prior)
    unit = float(np.abs(guess).max()) or 1.0
    start = np.clip(guess, *problem.box)
    size = float(np.linalg.norm(stack @ start - right)) or 1.0

    def value_and_gradient(x: Array) -> tuple[float, Array]:
        residual = (stack @ (unit * x) - right) / size
        return float(residual @ residual), stack.rmatvec(residual) * (2 * unit / size)

    tolerance = problem.tolerance or (_CHOSEN_TOLERANCE if problem.is_chosen else 0.0)
    settling = Settling(start / unit, 0, tolerance)

    def after_step(x: Array) -> None:
        if settling.is_reached(x):
            raise StopIteration
        if settling.steps % 10 == 0:
            _log.info("bounds: step %d", settling.steps)

    limit = problem.system.stopping.max_iterations
    result = scipy.optimize.minimize(
        value_and_gradient,
        start / unit,
        jac=True,
        callback=after_step,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(*(end / unit for end in problem.box)),
        options={"maxiter": limit, "maxfun": 2 * limit, "ftol": 1e-14, "gtol": 0},
    )
    if result.status == 1:
        notes.append(f"L-BFGS-B reached the iteration limit of {limit}; raise max_iterations")
    problem.latest.append(np.clip(unit * result.x, *problem.box))
    return problem.latest[-1]
