import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from checkout import jobs_in
from oracles import brute_force, reference, relative_error

DRAWINGS = {"draw_figure": 3, "draw_png": 3, "draw_panel": 5, "booklet": 1}
# Four of Figure 6, two more of Figure 7, which shares γ = 1 with it, and one of Figure 16.
SOLVES = 7


def test_each_piece_of_work_is_one_job(built):
    stages = {"problem": 2, "noise": 2, "factorize": 2, "diagonalize": 3, "table": 3}
    assert jobs_in(built.last_log()) == {**stages, "solve": SOLVES, **DRAWINGS}
    for name in ("fig06.pdf", "panels/fig06_B.pdf"):
        assert (built / "figures" / name).read_bytes().startswith(b"%PDF")
    assert (built / "figures/fig06.png").read_bytes().startswith(b"\x89PNG")


def test_tables_hold_the_numbers_of_an_independent_solve(built):
    expected, L = reference("n64"), np.diff(np.eye(64), 2, axis=0)
    A, b = expected["shaw_A"], np.load(built / "results/noise/shaw49/n64.npz")["b"][0]
    assert np.std(b - expected["shaw_b"]) == pytest.approx(1e-3, rel=0.3)
    curves = pd.read_csv(built / "figures/fig06.csv").groupby(["panel", "series"])
    assert curves.get_group(("A", "exact")).x.tolist() == list(range(1, 65))
    for panel, gamma in (("A", 1), ("B", 1e5)):
        for method in ("stabilized", "tikhonov"):
            u = brute_force(A, b, gamma, L, method=method)
            assert relative_error(curves.get_group((panel, method)).y, u) < 1e-9
    u = brute_force(A, b, 10, L)
    points = pd.read_csv(built / "figures/fig07.csv").query("gamma == 10")
    assert points.x.tolist() == pytest.approx([np.linalg.norm(A @ u - b)] * 2)
    assert points.y.tolist() == pytest.approx([np.linalg.norm(L @ u), np.linalg.norm(u)])
    assert set(pd.read_csv(built / "figures/fig16.csv")["rank"]) == {48}


def test_the_other_kinds_of_figure_hold_their_quantities(copy):
    config = """
    sweeps: {low: [0.1, 1]}
    cases: {mine: {problem: {name: shaw}, n: 64, noise: {model: filtered}}}
    figures:
      errors: {kind: data_errors, case: mine}
      fit: {kind: data_curves, case: mine, gammas: 10, methods: stabilized}
    """
    copy.run(
        *(f"figures/{name}.csv" for name in ("errors", "fit", "fig01", "fig02")), config=config
    )
    table = {
        name: pd.read_csv(copy / f"figures/{name}.csv")
        for name in ("errors", "fit", "fig01", "fig02")
    }
    expected, noisy = reference("n64"), np.load(copy / "results/noise/mine/n64.npz")
    fit = expected["shaw_A"] @ brute_force(
        noisy["A"], noisy["b"][0], 10, np.diff(np.eye(64), 2, axis=0)
    )
    error = np.linalg.norm(fit - expected["shaw_b"])
    assert table["errors"].query("x == 10").set_index("panel").y.to_dict() == pytest.approx(
        {"B": error / np.linalg.norm(expected["shaw_b"]), "D": error}
    )
    assert relative_error(table["fit"].query("series == 'stabilized'").y, fit) < 1e-10
    assert table["fig02"].y.max() < 1e-11
    limit = table["fig01"].query("series == 'limit'")
    assert set(limit.panel) == set("DEF")
    assert np.allclose(limit.y, limit.x**4 / (limit.x**4 + 1), rtol=1e-12, atol=0)


def test_a_second_run_does_nothing(copy):
    (copy / "src/stabreg/._noise.py").write_bytes(b"\0\5\x16\7\xb0 from macOS")
    assert "Nothing to be done" in copy.run()


def test_bytes_depend_neither_on_cores_nor_on_what_was_built_first(built, fresh):
    fresh.run("figures/panels/fig16_A.pdf")
    first = jobs_in(fresh.last_log())
    assert (first["solve"], first["draw_panel"], first["draw_figure"]) == (1, 1, 1)
    fresh.run()
    assert fresh.contents() == built.contents()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("workflow/figures.mplstyle", DRAWINGS),
        (
            "src/stabreg/_numerics/solvers/svd/pencil.py",
            {"diagonalize": 3, "solve": SOLVES, "table": 3, **DRAWINGS},
        ),
        (
            "src/stabreg/problems/_heat.py",
            dict.fromkeys(
                ["problem", "noise", "factorize", "diagonalize", "solve", "table", *DRAWINGS], 1
            ),
        ),
    ],
)
def test_an_edit_reruns_exactly_what_depends_on_it(copy, name, expected):
    with (copy / name).open("a") as stream:
        stream.write("# edited\n")
    said = copy.run("--dry-run")
    assert jobs_in(said) == expected
    assert f"{'the style file' if 'style' in name else Path(name).stem} has changed" in said


def test_a_new_seed_keeps_problems_and_factorizations(copy):
    said = copy.run("--dry-run", "--config", "seed=7")
    assert jobs_in(said) == {"noise": 2, "solve": SOLVES, "table": 3, **DRAWINGS}
    assert said.count("reason: Out of date: seed is 7 (was 1)") >= 2


@pytest.mark.parametrize("lost", ["results", ".snakemake"])
def test_figures_are_not_trusted_because_their_history_is_lost(copy, lost):
    shutil.rmtree(copy / lost)
    assert copy.pending("--config", "seed=7")["table"] == 3


def test_the_catalogs_way_in_reads_the_starter_configuration(copy):
    (copy / "config").mkdir()
    (copy / "config/config.yaml").write_text("seed: 7\nsubtitles: false")
    said = copy.run("--dry-run", "--snakefile", "workflow/Snakefile", "--config", "seed=8")
    assert jobs_in(said)["booklet"] == 1
    assert "seed is 8 (was 1)" in said
    assert "subtitle" in said
    (copy / "config/config.yaml").write_text("seed: 7", encoding="utf-16")
    assert "config/config.yaml, line 1: is not UTF-8" in copy.run(succeeds=False)


def test_a_misspelt_key_stops_before_any_job(fresh):
    said = fresh.run("--config", "sede=7", succeeds=False)
    assert "sede: unknown key; allowed here: version, seed" in said
    assert "File " not in said
    assert "is given twice" in fresh.run("--config", "seed=7", "-C", "seed=8", succeeds=False)
    assert not (fresh / "results").exists()


def test_a_repeated_key_is_not_silently_dropped(fresh):
    said = fresh.run(config="cases: {heat: {n: 60}}\ncases: {shaw49: {n: 60}}", succeeds=False)
    assert "line 2: cases is given twice" in said


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("stages/noise.py", "stages/solve.py", "but the plan runs experiment/stages/noise.py"),
        ("noise_job, paths.PROBLEM", "noise_job, paths.TABLE", "does not list its input"),
    ],
)
def test_a_rule_cannot_mislead_its_reader(fresh, old, new, message):
    fresh.edit("workflow/rules/solve.smk", old, new)
    assert message in fresh.run("results/noise/shaw49/n64.npz", succeeds=False)
