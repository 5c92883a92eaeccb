"""Solve one case at one size, by one method, for one γ."""

from stabreg._numerics.for_pipeline.factors import penalty_matrix, prior_of
from stabreg._numerics.for_pipeline.solving import solve
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage import results


def run(task: Task) -> None:
    settings = task.settings
    factors, pencil, data = (results.load(task.inputs[x]) for x in ("factors", "pencil", "data"))
    problem = results.load(task.inputs["problem"]) if "problem" in task.inputs else {}
    L = penalty_matrix(problem, len(factors["right"]), settings["order"])
    b, g = data[settings["data"]], prior_of(problem, L, settings["prior"])
    solution = solve(factors, pencil, L, b, g, settings["method"], float(settings["gamma"]))
    results.save(task.output, solution)
