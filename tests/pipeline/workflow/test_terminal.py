"""A run that a person can follow."""

import os
import pty
import signal
import termios
from contextlib import suppress

import pytest

from snakemake_logger_plugin_stabreg import progress_line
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
    termios.tcsetwinsize(terminal, (24, 50))
    shown = b""
    options = {"stdout": terminal, "environment": {"TERM": "xterm"}}
    with fresh.start("results/noise/shaw49/n64.npz", **options), suppress(OSError):
        os.close(terminal)
        while chunk := os.read(screen, 4096):
            shown += chunk
    os.close(screen)
    assert b"\r\x1b[K[" + b"#" * 13 + b"." * 13 + b"] 1 of 2 jobs" in shown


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


def test_the_logger_leaves_ctrl_c_to_asyncio(fresh):
    with (fresh / "Snakefile").open("a") as stream:
        stream.write("\nimport signal\nprint(signal.getsignal(signal.SIGINT))\nexit()\n")
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with fresh.start(**options) as process:
        assert "default_int_handler" in process.communicate(timeout=60)[0]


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
    assert advice in on_unknown_target(f"Keine Regel für {missed}", ["-c1", missed], targets)


def test_config_takes_yamls_words_for_infinity_and_nothing(copy):
    copy.run("fig06", "--config", "only=null", "figures={fig06: {gammas: [.inf], title: null}}")
    assert (copy / "figures/fig06.csv").read_text().splitlines()[1].endswith(",inf")
    same = "figures: {fig06: {gammas: [.inf]}}"
    assert "Nothing to be done" in copy.run("fig06", config=same)


def test_touching_is_not_called_writing(copy):
    said = copy.run("figures/fig16.csv", "--executor", "touch", "--config", "seed=7")
    assert "3 of 3 jobs" in said
    assert "Wrote" not in said


@pytest.mark.parametrize("columns", range(1, 100, 7))
def test_the_bar_never_wraps(columns):
    lines = [progress_line(done, 15000, 4 * done, columns) for done in (0, 999, 15000)]
    assert max(map(len, lines)) < columns
