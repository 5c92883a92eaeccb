"""Solve one case at one size, by one method, for one γ, as the paper does."""

from numpy.linalg import LinAlgError

from stabreg._numerics.for_pipeline import printed
from stabreg._numerics.for_pipeline.factors import penalty_matrix, prior_of
from stabreg._numerics.for_pipeline.matrices import Array, Arrays, Matrix, unpack_matrix
from stabreg._numerics.names import Method
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.runner.task import JobError, Task
from stabreg._pipeline.storage import results


def run(task: Task) -> None:
    settings = task.settings
    problem, data = (results.load(task.inputs[x]) for x in ("problem", "data"))
    A = unpack_matrix(data if "A" in data else problem)
    L = penalty_matrix(problem, A.shape[1], settings["order"])
    b, g = data[settings["data"]], prior_of(problem, L, settings["prior"])
    results.save(task.output, solve(A, L, b, g, settings["method"], float(settings["gamma"])))


def solve(A: Matrix, L: Matrix, b: Array, g: Array | None, method: Method, gamma: float) -> Arrays:
    remedy = "Leave out the case's key `solver`."
    if A.shape[1] > MAX_DENSE_SIZE:
        raise JobError(f"LU takes at most {MAX_DENSE_SIZE} unknowns, not {A.shape[1]}. {remedy}")
    try:
        return printed.solve_by_lu(A, L, b, g, method, gamma)
    except LinAlgError as error:
        raise JobError(f"LU broke down at γ = {gamma:g} ({error}). {remedy}") from None
