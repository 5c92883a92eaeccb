"""Perturb a problem: one realization, which serves every γ and both methods."""

from typing import Any

import numpy as np

from stabreg import noise
from stabreg._numerics.for_pipeline.matrices import Arrays, unpack_matrix
from stabreg._pipeline.random_streams import random_stream
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage import results


def run(task: Task) -> None:
    problem, settings = results.load(task.inputs["problem"]), task.settings
    data = perturbed(problem, settings, stream_of(settings), "printed")
    if settings["model"] == "filtered" and "u_true" in problem:
        data["b_consistent"] = perturbed(problem, settings, stream_of(settings), "consistent")["b"]
    results.save(task.output, data)


def stream_of(settings: dict[str, Any]) -> np.random.Generator | None:
    return random_stream(settings["seed"], *settings["stream"]) if "stream" in settings else None


def perturbed(
    problem: Arrays, settings: dict[str, Any], rng: np.random.Generator | None, reading: str
) -> Arrays:
    """b, and A if the model changes it."""
    model = settings["model"]
    arguments = {k: value for k, value in settings.items() if k not in ("model", "seed", "stream")}
    if rng is not None:
        arguments["rng"] = rng
    if not arguments.pop("in_matrix", True):  # A is not needed, and may be too large to form.
        return {"b": noise.filtered(problem["b"][:, None], problem["b"], **arguments)[1]}
    if reading == "consistent":
        arguments["u_true"] = problem["u_true"]
    if model == "none":
        return {"b": problem["b"]}
    if model == "white":
        return {"b": noise.white(problem["b"], **arguments)}
    A, b = getattr(noise, model)(unpack_matrix(problem), problem["b"], **arguments)
    return {"A": A, "b": b}
