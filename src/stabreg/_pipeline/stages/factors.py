"""Factor A and L, for all the cases that share them."""

from stabreg._numerics.space import reduce_system
from stabreg._pipeline import store
from stabreg._pipeline.stored_matrix import unpack_matrix
from stabreg._pipeline.stored_space import pack_space, penalty_matrix
from stabreg._pipeline.task import JobError, Task


def run(task: Task) -> None:
    A = unpack_matrix(store.load(task.inputs["matrix"]))
    problem = store.load(task.inputs["problem"])
    try:
        space = reduce_system(A, penalty_matrix(problem, A.shape[1], task.settings["order"]))
    except ValueError as error:
        raise JobError(f"{task.inputs['matrix'].path}: {error}") from None
    if space is None:
        raise JobError(
            f"The matrix in {task.inputs['matrix'].path} is too large for a dense SVD and not of "
            "low rank, so it cannot be factored. Use a smaller n."
        )
    store.save(task.output, pack_space(space))
