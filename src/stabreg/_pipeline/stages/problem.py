"""Build a test problem at one size."""

from importlib import import_module

from stabreg._pipeline import store
from stabreg._pipeline.stored_matrix import pack_matrix
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    arguments = dict(task.settings)
    build = getattr(import_module("stabreg.problems"), arguments.pop("name"))
    problem = build(**arguments)
    store.save(task.output, {**pack_matrix(problem.A), "b": problem.b, "u_true": problem.u_true})
