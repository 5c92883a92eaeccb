"""Tabulate filter factors against the singular value."""

import math

import numpy as np

from stabreg._numerics.for_pipeline.filters import filter_factors
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage.tables import write_table

_POINTS = 201


def run(task: Task) -> None:
    low, high = task.settings["sigma"]
    sigma = np.geomspace(low, high, _POINTS)
    rows = []
    for letter, panel in task.settings["panels"].items():
        for name in panel["series"]:
            gamma = math.inf if name == "limit" else float(panel["gammas"][0])
            factors = filter_factors(sigma, gamma, "stabilized" if name == "limit" else name)
            rows.append({"panel": letter, "series": name, "x": sigma, "y": factors, "gamma": gamma})
    write_table(task.output.path, rows)
