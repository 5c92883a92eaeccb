"""Perturb a problem: one realization, which serves every γ and both methods."""

from stabreg import noise
from stabreg._numerics.doors.matrices import unpack_matrix
from stabreg._pipeline.random_streams import random_stream
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage import results


def run(task: Task) -> None:
    problem = results.load(task.inputs["problem"])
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
    results.save(task.output, data)
