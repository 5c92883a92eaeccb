"""Solve one case at one size, by one method, for one γ."""

from typing import Any

from stabreg._numerics.direct import DirectSolver
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.form import Form
from stabreg._numerics.pencil import Pencil
from stabreg._pipeline import store
from stabreg._pipeline.stored_space import penalty_matrix, unpack_space
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    method = task.settings["method"]
    factors, b = store.load(task.inputs["factors"]), store.load(task.inputs["data"])["b"]
    pencil: dict[str, Any] = store.load(task.inputs["pencil"])
    space = unpack_space(factors)
    solver = DirectSolver(space, [Form(space, method, 1.0, Pencil(**pencil))])
    n = len(factors["right"])
    problem = store.load(task.inputs["problem"]) if "problem" in task.inputs else {}
    L = penalty_matrix(problem, n, task.settings["order"])
    g = L @ problem["u_true"] if task.settings["prior"] == "exact" else problem.get("g")
    factorization = Factorization(solver, (len(b), n), L)
    solution = factorization.solve(b, float(task.settings["gamma"]), g=g, method=method)
    kept = ("u", "residual_norm", "seminorm", "norm")
    store.save(task.output, {name: getattr(solution, name) for name in kept})
