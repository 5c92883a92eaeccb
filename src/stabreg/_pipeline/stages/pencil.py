"""Diagonalize one method's system, after which each γ costs a few products."""

from stabreg._numerics.form import Form
from stabreg._pipeline import store
from stabreg._pipeline.stored_space import unpack_space
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    space = unpack_space(store.load(task.inputs["factors"]))
    store.save(task.output, vars(Form.of(space, task.settings["method"], 1.0).pencil))
