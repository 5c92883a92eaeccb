"""Factor A and L, for all the cases that share them."""

from stabreg._numerics.doors.factors import factor, penalty_matrix
from stabreg._numerics.doors.matrices import unpack_matrix
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.runner.task import JobError, Task
from stabreg._pipeline.storage import results


def run(task: Task) -> None:
    A = unpack_matrix(results.load(task.inputs["matrix"]))
    problem = results.load(task.inputs["problem"])
    L = penalty_matrix(problem, A.shape[1], task.settings["order"])
    try:
        factors = factor(A, L, MAX_DENSE_SIZE)
    except ValueError as error:
        raise JobError(f"{task.inputs['matrix'].path}: {error}") from None
    if factors is None:
        raise JobError(
            f"The matrix in {task.inputs['matrix'].path} is too large for a dense SVD and not of "
            "low rank, so it cannot be factored. Use a smaller n."
        )
    results.save(task.output, factors)
