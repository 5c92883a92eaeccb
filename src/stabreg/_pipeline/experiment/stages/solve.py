"""Solve one case at one size by one method, at given γ, and measure the solutions."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from stabreg._numerics.for_pipeline.factors import penalty_matrix
from stabreg._numerics.for_pipeline.matrices import Array, Arrays, column_norms
from stabreg._pipeline.experiment.contract import Function
from stabreg._pipeline.experiment.isolation import isolated
from stabreg._pipeline.experiment.noise import Draw
from stabreg._pipeline.experiment.stages.noise import drawn
from stabreg._pipeline.experiment.system import System
from stabreg._pipeline.storage import results
from stabreg._pipeline.storage.matrices import unpack_matrix
from stabreg._pipeline.task import JobError, Task


@isolated
def run(task: Task) -> None:
    def at_gamma(system: System, method: Function, b: Array, gamma: str) -> Arrays:
        u, ones = system.solve(method, b, float(gamma)), np.ones(b.shape[1])
        return {"u": u, "gamma": float(gamma) * ones, "weight": ones, "at_end": 0 * ones}

    solve_and_measure(task, at_gamma)


def solve_and_measure(task: Task, solve: Callable[[System, Function, Array, str], Arrays]) -> None:
    """Each stored array has the γ along its first axis, and the draws along its last."""
    settings, problem = task.settings, results.load(task.inputs["problem"])
    method = Function(settings["method"], task.inputs)
    A, u_true = unpack_matrix(problem), problem.get("u_true")
    found: dict[str, list[list[Array]]] = defaultdict(lambda: [[] for _ in settings["gammas"]])
    for system, b in system_of(task).batches(_draws(task, problem["b"])):
        for row, gamma in enumerate(settings["gammas"]):
            measured = solve(system, method, b, gamma)
            u, g = measured.pop("u"), 0 if system.g is None else system.g[:, None]
            # The data and their errors are those of the exact A, also where the noise perturbs it.
            vectors = {"u": u, "fit": A @ u}
            norms = {"residual_norm": system.A @ u - b, "seminorm": system.L @ u - g, "norm": u}
            if u_true is not None:
                errors = u - u_true[:, None]
                norms |= {"absolute_solution_error": errors, "absolute_data_error": A @ errors}
            measured |= {name: column_norms(x) for name, x in norms.items()}
            for name, values in (measured | {x: vectors[x] for x in settings["vectors"]}).items():
                found[name][row].append(values)
    arrays = {x: np.array([np.hstack(row) for row in found.pop(x)]) for x in list(found)}
    for of, exact in (("solution", "u_true"), ("data", "fit")):
        if size := exact in problem and np.linalg.norm(problem[exact]):
            arrays[f"relative_{of}_error"] = arrays[f"absolute_{of}_error"] / size
    if "relative_solution_error" in arrays:
        arrays["true_norm"] = np.full_like(arrays["norm"], np.linalg.norm(problem["u_true"]))
    results.save(task.output, arrays)


def system_of(task: Task) -> System:
    """With the stored factors, and the A of a stored draw that perturbs it."""
    problem, data = (results.load(task.inputs[role]) for role in ("problem", "data"))
    A = unpack_matrix(data if any(name[0] == "A" for name in data) else problem)
    L = penalty_matrix(problem, A.shape[1], task.settings["order"])
    g = L @ problem["u_true"] if task.settings["prior"] == "exact" else problem.get("g")
    system = System(A, L, g)
    for role, file in task.inputs.items():
        if role == "factors":
            system.factors = results.load(file)
        elif role.startswith("pencil ") and file.path.endswith(".npz"):
            system.pencils[role.removeprefix("pencil ")] = results.load(file)
    return system


def _draws(task: Task, exact: Array) -> Iterator[Draw]:
    data = results.load(task.inputs["data"])
    draws = drawn(task) if "noise" in task.settings else ((None, b) for b in data["b"])
    for (A, b), size in zip(draws, data["sizes"], strict=True):
        if not np.isclose(np.linalg.norm(b - exact), size, 1e-6, 1e-12 * np.linalg.norm(exact)):
            raise JobError(
                "The noise gave other draws when it was called again, so the methods would not be "
                "compared on the same. Take all its random numbers from the argument rng."
            )
        yield A, b
