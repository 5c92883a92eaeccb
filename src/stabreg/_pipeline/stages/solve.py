"""Solve one case at one size, by one method, for one γ."""

from typing import Any

from stabreg._numerics.direct import DirectSolver
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.form import Form
from stabreg._numerics.penalty import difference
from stabreg._numerics.pencil import Pencil
from stabreg._pipeline import store
from stabreg._pipeline.stored_space import unpack_space
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    method = task.settings["method"]
    factors, b = store.load(task.inputs["factors"]), store.load(task.inputs["data"])["b"]
    pencil: dict[str, Any] = store.load(task.inputs["pencil"])
    space = unpack_space(factors)
    solver = DirectSolver(space, [Form(space, method, 1.0, Pencil(**pencil))])
    n = len(factors["right"])
    L = difference(n, int(factors["order"]))
    g = None
    if task.settings["prior"] == "exact":
        g = L @ store.load(task.inputs["problem"])["u_true"]
    factorization = Factorization(solver, (len(b), n), L)
    solution = factorization.solve(b, float(task.settings["gamma"]), g=g, method=method)
    kept = ("u", "residual_norm", "seminorm", "norm")
    store.save(task.output, {name: getattr(solution, name) for name in kept})
