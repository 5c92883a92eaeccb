"""Tabulate the median of a figure's curves over many draws of the noise, with a band around it.

The draws are solved here and not stored. The first is that of the same figure without a band.
"""

from collections import defaultdict
from functools import cache

import numpy as np

from stabreg._numerics.for_pipeline import solving
from stabreg._numerics.for_pipeline.factors import penalty_matrix, prior_of
from stabreg._numerics.for_pipeline.matrices import Array, Arrays, unpack_matrix
from stabreg._numerics.names import Method
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.stages import curve_table, noise, solve_by_lu, sweep_table
from stabreg._pipeline.stages.factorize import factors_of
from stabreg._pipeline.stages.solutions import Solutions
from stabreg._pipeline.storage import results
from stabreg._pipeline.storage.tables import write_table

_WITHOUT_NOISE = ("exact", "measured")


def run(task: Task) -> None:
    settings = task.settings
    tabulate = (curve_table if settings["kind"].endswith("_curves") else sweep_table).tabulate
    streams = {n: noise.stream_of(model) for n, model in settings["noise"].items()}
    samples: dict[tuple[int, str], list[Array]] = defaultdict(list)
    for _ in range(settings["realizations"]):
        curves = tabulate(task, _next_draw(task, streams))
        for index, curve in enumerate(curves):
            if curve["series"] not in _WITHOUT_NOISE:
                is_lcurve = settings["panels"][curve["panel"]]["x"] == "residual_norm"
                for axis in "xy" if is_lcurve else "y":
                    samples[index, axis].append(curve[axis])
    for index, curve in enumerate(curves):
        if (index, "x") in samples:
            curve["x"] = np.median(samples[index, "x"], axis=0)
        heights = samples.get((index, "y"), [curve["y"]])
        curve["y"], curve["p05"], curve["p95"] = np.percentile(heights, [50, 5, 95], axis=0)
    write_table(task.output.path, curves)


def _next_draw(task: Task, streams: dict[str, np.random.Generator | None]) -> Solutions:
    settings = task.settings
    problems = {n: results.load(task.inputs[f"problem {n}"]) for n in streams}
    data = {
        n: noise.perturbed(problems[n], settings["noise"][n], rng, settings["reading"])
        for n, rng in streams.items()
    }
    matrices = {n: unpack_matrix(data[n] if "A" in data[n] else problems[n]) for n in streams}
    L = {n: penalty_matrix(problems[n], A.shape[1], settings["order"]) for n, A in matrices.items()}

    @cache
    def fresh_factors(n: str) -> Arrays:
        return factors_of(matrices[n], L[n], task.inputs[f"problem {n}"].path)

    @cache
    def diagonalized(method: Method, n: str) -> tuple[Arrays, Arrays]:
        if "A" in data[n]:
            return fresh_factors(n), solving.diagonalize(fresh_factors(n), method)
        stored = task.inputs[f"factors {n}"], task.inputs[f"pencil {n} {method}"]
        return results.load(stored[0]), results.load(stored[1])

    def solution(method: Method, n: str, gamma: str) -> Arrays:
        b, g = data[n]["b"], prior_of(problems[n], L[n], settings["prior"])
        if settings["solver"] == "lu":
            return solve_by_lu.solve(matrices[n], L[n], b, g, method, float(gamma))
        return solving.solve(*diagonalized(method, n), L[n], b, g, method, float(gamma))

    return solution
