"""Nothing that a user made or edited is lost, and her shell does not change what runs."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest


def test_a_hand_made_or_edited_picture_outlives_its_table_and_its_job(copy):
    files = {name: copy / "figures" / name for name in ("fig06.svg", "fig06.png", "fig07.pdf")}
    for name, file in files.items():
        file.write_text(f"my {name}")
    said = copy.run("figures/fig06.csv", "figures/fig07.pdf", "--config", "seed=7")
    assert "figures/fig06.png is out of date, but was edited by hand" in said
    assert "figures/fig07.pdf was edited after the workflow made it" in said
    assert [files[x].read_text() for x in ("fig06.svg", "fig06.png")] == [
        "my fig06.svg",
        "my fig06.png",
    ]
    assert files["fig07.pdf"].read_bytes().startswith(b"%PDF")
    copy.run("figures/fig06.svg", "--config", "seed=7")
    kept = {file.read_text() for file in (copy / "figures/kept").iterdir()}
    assert kept == {"my fig07.pdf", "my fig06.svg"}


def test_reproduce_runs_in_an_awkward_place(tmp_path):
    """With no home, modules named as Python's, braces in a path, and an option given twice."""
    for name in ("home", "signal.py", "statistics.py"):
        (tmp_path / name).write_text("raise SystemExit('my own script ran')")
    np.save(tmp_path / "A.npy", np.eye(4))
    np.save(tmp_path / "b{n}.npy", np.arange(4.0))
    case = "cases={c: {problem: {name: files, A: A.npy, b: 'b{n}.npy'}, order: 0}}"
    figure = "figures={mine: {kind: solution_curves, case: c, gammas: 1, methods: tikhonov}}"
    command = ["reproduce", "--config", case, "--config", figure, "only=mine"]
    done = subprocess.run(
        [sys.executable, "-P", "-m", "stabreg", *command],
        cwd=tmp_path,
        env=os.environ | {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert pd.read_csv(tmp_path / "figures/mine.csv").y.tolist() == pytest.approx([0, 0.5, 1, 1.5])


def test_the_last_line_of_a_failed_run_is_its_cause(fresh):
    np.save(fresh / "A.npy", np.eye(4))
    np.save(fresh / "b.npy", np.zeros(4))
    config = """
    cases: {c: {problem: {name: files, A: A.npy, b: b.npy, u_true: b.npy}, noise: {model: white}}}
    sweeps: {low: [0.1, 1]}
    figures: {mine: {kind: solution_errors, case: c}}
    """
    said = fresh.run("figures/mine.csv", config=config, succeeds=False)
    assert said.splitlines()[-1].startswith("Stopped: figures.mine: A relative error needs")
    assert "Traceback" not in said
