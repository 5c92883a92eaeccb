"""Diagonalize one method's system, after which each γ costs a few products."""

from stabreg._numerics.direct import DirectSolver
from stabreg._pipeline import store
from stabreg._pipeline.stored_space import unpack_space
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    solver = DirectSolver(unpack_space(store.load(task.inputs["factors"])))
    store.save(task.output, vars(solver.pencil(task.settings["method"])))
