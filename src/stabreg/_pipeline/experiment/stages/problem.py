"""Build a problem at one size."""

from typing import Any

from stabreg._numerics.for_pipeline.matrices import Arrays, pack_matrix
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.experiment.contract import Function, matrix, parts, vector
from stabreg._pipeline.experiment.isolation import isolated
from stabreg._pipeline.storage import results
from stabreg._pipeline.task import Task


@isolated
def run(task: Task) -> None:
    build = Function(task.settings["build"], task.inputs)
    results.save(task.output, build("", _as_arrays, {"n": task.settings["n"]}))


def _as_arrays(returned: Any) -> Arrays:
    A, b, u_true = parts(returned, "A", "b", "u_true")
    A = matrix(A)
    b, u_true = vector("b", b, A.shape[0]), vector("u_true", u_true, A.shape[1])
    return {**pack_matrix(A, MAX_DENSE_SIZE), "b": b, "u_true": u_true, "fit": A @ u_true}
