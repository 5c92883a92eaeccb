"""Build a test problem at one size."""

from importlib import import_module

from stabreg._numerics.for_pipeline.matrices import pack_matrix
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage import results


def run(task: Task) -> None:
    arguments = dict(task.settings)
    name = arguments.pop("name")
    problem = getattr(import_module(f"stabreg.problems._{name}"), name)(**arguments)
    results.save(task.output, {**pack_matrix(problem.A), "b": problem.b, "u_true": problem.u_true})
