"""A run that a person can follow."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from stabreg._pipeline.runner.advice import on_unknown_target

NOTEBOOK = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}


def test_a_run_is_brief_and_says_where_the_figures_are(built):
    assert len(built.said.splitlines()) < 20
    assert f"files to {built / 'figures'}." in built.said
    assert "rule solve:" not in built.said
    assert "rule solve:" in built.last_log()


def test_a_figures_name_builds_it_in_a_notebook_and_verbose_shows_all(built, copy):
    for name in ("fig06.png", "fig07.png", "panels/fig06_A.pdf"):
        (copy / "figures" / name).unlink()
    assert "rule draw_panel:" in copy.run("fig06", "--verbose", environment=NOTEBOOK)
    assert set(built.contents()) - set(copy.contents()) == {"figures/fig07.png"}
    assert copy.contents().items() < built.contents().items()


def test_a_terminal_gets_a_progress_bar(fresh):
    screen, terminal = pty.openpty()
    shown = b""
    with fresh.start("results/noise/shaw49/n64.npz", stdout=terminal), suppress(OSError):
        os.close(terminal)
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"\r\x1b[K[" + b"#" * 15 + b"." * 15 + b"] 1 of 2 jobs" in shown


def test_ctrl_c_is_no_crash(fresh):
    options = {
        "start_new_session": True,
        "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    }
    with fresh.start(**options) as process:
        next(line for line in process.stdout if "%" in line)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=60)[0]
    assert process.returncode != 0
    assert [line for line in said.splitlines() if "%" not in line] == [
        "Interrupted. Finished work is kept: run the same command to go on."
    ]


def test_a_near_miss_names_the_right_target(fresh):
    assert "Did you mean figures/fig06.pdf?" in fresh.run("figures/fig6.pdf", succeeds=False)


@pytest.mark.parametrize(
    ("missed", "advice"),
    [
        ("fig6", "mean fig06?"),
        ("Figure6.PDF", "mean figures/fig06.pdf?"),
        ("fig16.pdf", "mean figures/fig16.pdf?"),
        ("figures/fig06_A.pdf", "mean figures/panels/fig06_A.pdf?"),
        ("verfy", "mean verify?"),
        ("figures/fig60.pdf", "Targets are such as"),
        ("xyz", "Targets are such as"),
    ],
)
def test_advice_never_leads_to_another_figure(missed, advice):
    files = ["fig06.pdf", "fig16.pdf", "fig06.csv", "panels/fig06_A.pdf"]
    targets = ["verify", "fig06", *(f"figures/{name}" for name in files)]
    assert advice in on_unknown_target(f"No rule to produce {missed} (if you use", targets)


def test_config_takes_yamls_words_for_infinity_and_nothing(copy):
    copy.run("fig06", "--config", "only=null", "figures={fig06: {gammas: [.inf], title: null}}")
    assert (copy / "figures/fig06.csv").read_text().splitlines()[1].endswith(",inf")
    same = "figures: {fig06: {gammas: [.inf]}}"
    assert "Nothing to be done" in copy.run("fig06", config=same)


def test_report_takes_relative_paths_and_a_dry_run(fresh):
    def snakemake(*arguments):
        command = [sys.executable, "-m", "snakemake", "--report", "out.html", *arguments]
        where = ["--directory", "work", "--configfile", "small.yaml"]
        done = subprocess.run([*command, *where], cwd=fresh.path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert "rule front_page:" in snakemake("-n")
    assert not list(fresh.path.rglob("out.html"))
    snakemake("figures/fig16.csv")
    assert (fresh / "work/figures/fig16.csv").exists()
    assert len(list(fresh.path.rglob("out.html"))) == 1
