"""The other reading of (57), the paper's own solve, many draws, and the classical problems."""

import numpy as np
import pandas as pd
import pytest

import stabreg
from oracles import brute_force, reference, relative_error
from stabreg._pipeline.experiment.random_streams import random_stream

CONFIG = """
sweeps: {high: [1, 10]}
cases:
  rough: {problem: {name: shaw}, n: 64, noise: {model: filtered}}
  in_b: {problem: {name: shaw}, n: 64, noise: {model: filtered, in_matrix: false}}
  printed: {problem: {name: shaw}, n: 64, noise: {model: smoothing}, solver: lu, prior: exact}
  green: {problem: {name: deriv2, example: 2}, n: 16, noise: {model: none}}
figures:
  read: {kind: solution_curves, case: rough, gammas: 10, filtered_data: consistent}
  as_is: {kind: solution_curves, case: rough, gammas: 10}
  in_b: {kind: solution_curves, case: in_b, gammas: 10}
  lu: {kind: solution_curves, case: printed, gammas: 10}
  band: {kind: solution_curves, case: shaw49, gammas: 10, realizations: 7}
  corners: {kind: lcurves, case: rough, norms: norm, realizations: 7, filtered_data: consistent}
  classical: {kind: solution_curves, case: green, gammas: 10, realizations: 7}
"""
NAMES = ("read", "as_is", "in_b", "lu", "band", "corners", "classical")
A, B, TRUTH = (reference("n64")[f"shaw_{x}"] for x in ("A", "b", "u_true"))
L = np.diff(np.eye(64), 2, axis=0)


@pytest.fixture(scope="module")
def tables(build_once):
    checkout = build_once(
        "variants", *(f"figures/{x}.csv" for x in NAMES), "figures/band.pdf", config=CONFIG
    )
    assert not list((checkout / "results/factors").glob("printed*"))
    return {name: pd.read_csv(checkout / f"figures/{name}.csv") for name in NAMES}


def filtered_errors(rng):
    errors = 1e-3 * rng.standard_normal(64)
    for i in range(1, 64):
        errors[i] += 0.5 * errors[i - 1]
    return errors


def test_each_variant_holds_the_numbers_of_an_independent_solve(tables):
    e = filtered_errors(random_stream(1, "rough", 64))
    rough = A + e[:, None]
    systems = {
        "read": (rough, rough @ TRUTH + e, None),
        "as_is": (rough, B + e, None),
        "in_b": (A, B + filtered_errors(random_stream(1, "in_b", 64)), None),
        "lu": (*stabreg.noise.smoothing(A, B), L @ TRUTH),
    }
    for name, (matrix, b, g) in systems.items():
        for method in ("stabilized", "tikhonov"):
            found = tables[name].query("series == @method").y
            assert relative_error(found, brute_force(matrix, b, 10, L, g, method)) < 1e-8

    rng = random_stream(1, "shaw49", 64)
    draws = [brute_force(A, B + 1e-3 * rng.standard_normal(64), 10, L) for _ in range(7)]
    band = tables["band"].query("series == 'stabilized'")[["p05", "y", "p95"]].to_numpy().T
    assert relative_error(band, np.percentile(draws, [5, 50, 95], axis=0)) < 1e-9

    rng, points = random_stream(1, "rough", 64), []
    for e in (filtered_errors(rng) for _ in range(7)):
        rough = A + e[:, None]
        u = brute_force(rough, rough @ TRUTH + e, 10, L)
        points.append([np.linalg.norm(rough @ (u - TRUTH) - e), np.linalg.norm(u)])
    last = tables["corners"].iloc[-1]
    assert [last.x, last.y] == pytest.approx(np.median(points, axis=0), rel=1e-7)

    exact = tables["classical"].query("series == 'exact'")
    assert "p05" not in exact
    assert exact.y.to_numpy() == pytest.approx(np.diff(np.exp(np.linspace(0, 1, 17))) * 4)
