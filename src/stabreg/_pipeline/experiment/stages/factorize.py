"""Factor A and L, for all the cases that share them."""

import numpy as np

from stabreg._numerics.for_pipeline.factors import factor, penalty_matrix
from stabreg._numerics.for_pipeline.matrices import Arrays, Matrix
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.experiment.conditioning import conditioning
from stabreg._pipeline.storage import results
from stabreg._pipeline.storage.matrices import unpack_matrix
from stabreg._pipeline.task import JobError, Task


def run(task: Task) -> None:
    matrix, problem = (results.load(task.inputs[role]) for role in ("matrix", "problem"))
    A = unpack_matrix(matrix)
    L = penalty_matrix(problem, A.shape[1], task.settings["order"])
    results.save(task.output, factors_of(A, L))


def factors_of(A: Matrix, L: Matrix) -> Arrays:
    try:
        factors = factor(A, L, MAX_DENSE_SIZE)
    except ValueError as error:
        raise JobError(str(error)) from None
    if factors is None:
        raise JobError(
            "A is too large for a dense SVD and not of low rank, so it cannot be factored. "
            f"Use n ≤ {MAX_DENSE_SIZE}, or a smoother problem."
        )
    facts = conditioning(A, factors["values"])._asdict()
    return factors | {name: np.array(fact) for name, fact in facts.items()}
