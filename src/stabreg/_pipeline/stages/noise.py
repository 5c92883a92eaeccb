"""Perturb a problem: one realization, which serves every γ and both methods."""

from stabreg import noise
from stabreg._pipeline import store
from stabreg._pipeline.stored_matrix import unpack_matrix
from stabreg._pipeline.streams import random_stream
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    problem = store.load(task.inputs["problem"])
    arguments = dict(task.settings)
    model = arguments.pop("model")
    if "stream" in arguments:
        arguments["rng"] = random_stream(*arguments.pop("stream"))
    if model == "none":
        data = {"b": problem["b"]}
    elif model == "white":
        data = {"b": noise.white(problem["b"], **arguments)}
    else:
        A, b = getattr(noise, model)(unpack_matrix(problem), problem["b"], **arguments)
        data = {"A": A, "b": b}
    store.save(task.output, data)
