"""`auto` with bounds, and with one parameter for all columns."""

import math

import numpy as np

from study import cases
from study.accuracy import header, held, row
from study.cases import NOISES


def with_bounds() -> None:
    """Over the least error of any nonnegative Tikhonov solution."""
    free, bounded, intervals = [], [], []
    for case in cases.nonnegative():
        for noise in NOISES.values():
            b, solver = case.data(noise, 3e-3, 20), case.solver
            gammas = np.median(solver.solve(b, method="tikhonov").gamma) * np.logspace(-4, 3, 29)
            tried = (solver.solve(b, x, method="tikhonov", nonnegative=True) for x in gammas)
            best = np.min([case.errors(x.u) for x in tried], axis=0)
            pairs = zip(b.T, solver.solve(b).weight, strict=True)
            plain = [solver.solve(x, math.inf, weight=w, nonnegative=True).u for x, w in pairs]
            solution = solver.solve(b, nonnegative=True)
            free.append(case.errors(np.column_stack(plain)) / best)
            bounded.append(case.errors(solution.u) / best)
            intervals.append(held(case, solution.u, *solver.interval(b, solution)))
    header("Nonnegative", "Median", "95th percentile")
    for name, ratios in (
        ("The free solution's weight", free),
        ("With the bounds in view", bounded),
    ):
        row(name, *(f"{x:.2f}" for x in np.percentile(ratios, [50, 95])))
    holds, is_narrow = (np.array(intervals) * [-1, 1] <= [-0.9, 10]).sum(axis=0)
    print(f"Of {len(intervals)} intervals, {holds} hold and {is_narrow} are narrow.")


def with_one_parameter() -> None:
    """The error of all columns together, over that with the best γ for each."""
    ratios: dict[bool, list[float]] = {False: [], True: []}
    for case in cases.classical():
        for noise in NOISES.values():
            b = case.data(noise, 1e-3, 50)
            best = np.linalg.norm(case.best(b))
            for shared, found in ratios.items():
                errors = case.errors(case.solver.solve(b, shared=shared).u)
                found.append(float(np.linalg.norm(errors) / best))
    header("50 columns", "Median", "Worst")
    for shared, found in ratios.items():
        row(f"`shared={shared}`", f"{np.median(found):.2f}", f"{max(found):.2f}")
