import numpy as np
import pandas as pd
import pytest

from oracles import brute_force, random_matrix, relative_error

CONFIG = """
only: [mine, fit, corner]
cases:
  lab:
    problem: {name: files, A: my A.csv, b: {path: b.csv, columns: signal}, L: L.npy, g: g.npy}
figures:
  mine: {kind: solution_curves, case: lab, gammas: [0.5], title: "$x^ <b>`id`</b> {n} $(touch hit)"}
  fit: {kind: data_curves, case: lab, gammas: [0.5], methods: [tikhonov]}
  corner: {kind: lcurves, case: lab, norms: [seminorm]}
"""


@pytest.fixture
def system(fresh, rng):
    A, b, L, g = (
        random_matrix(rng, 20, 12),
        rng.normal(size=20),
        rng.normal(size=(11, 12)),
        rng.normal(size=11),
    )
    np.savetxt(fresh / "my A.csv", A, delimiter=",")
    pd.DataFrame({"time": np.arange(20) / 2, "signal": b}).to_csv(fresh / "b.csv")
    np.save(fresh / "L.npy", L)
    np.save(fresh / "g.npy", g)
    return A, b, L, g


def test_own_files_get_figures_and_follow_their_content(fresh, system):
    A, b, L, g = system
    fresh.run(config=CONFIG)
    solutions, fit = (
        pd.read_csv(fresh / f"figures/{x}.csv").groupby("series").y for x in ("mine", "fit")
    )
    assert set(solutions.groups) == {"stabilized", "tikhonov"}
    assert relative_error(solutions.get_group("stabilized"), brute_force(A, b, 0.5, L, g)) < 1e-10
    assert relative_error(fit.get_group("measured"), b) < 1e-15
    first = pd.read_csv(fresh / "figures/corner.csv").y[0]
    assert first == pytest.approx(np.linalg.norm(L @ brute_force(A, b, 1, L, g) - g))
    assert (fresh / "figures/mine.png").exists()
    assert not (fresh / "hit").exists()
    np.save(fresh / "g.npy", 2 * g)
    assert fresh.pending(config=CONFIG)["table"] == 3


def test_a_figure_that_needs_the_true_solution_says_so(fresh, system):
    said = fresh.run(config=CONFIG + "  errors: {kind: data_errors, case: lab}", succeeds=False)
    assert "figures.errors.kind: data_errors needs the true solution" in said
