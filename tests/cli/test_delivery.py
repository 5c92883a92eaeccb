"""A finished solution is never lost, and an unfinished one stops cleanly."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import stabreg

SOLVE = "A.csv b.csv --method tikhonov --gamma 1"


@pytest.fixture(autouse=True)
def _files(solve):
    Path("A.csv").write_text("2,0\n0,1\n0,0\n")
    Path("b.csv").write_text("2\n1\n0.5\n")


def solution_in(text):
    return [float(line.split(",")[0]) for line in text.split()[1:]]


def test_the_plot_needs_no_backend():
    command = [sys.executable, "-m", "stabreg", "solve", *SOLVE.split(), "--plot", "u.png"]
    subprocess.run(command, env=os.environ | {"MPLBACKEND": "nonsense"}, check=True)
    assert Path("u.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("out", ["", "--out u.csv"])
@pytest.mark.parametrize(
    ("flag", "owner", "name", "fault", "status"),
    [
        ("--plot u.png", Figure, "savefig", RuntimeError, 1),
        ("--plot u.png", stabreg.Factorization, "interval", KeyboardInterrupt, 130),
        ("--std", stabreg.Factorization, "standard_deviations", ValueError, 1),
        ("--interval", stabreg.Factorization, "interval", MemoryError, 1),
        ("--interval", stabreg.Factorization, "interval", KeyboardInterrupt, 130),
    ],
)
def test_a_failed_extra_leaves_the_solution(
    solve, monkeypatch, out, flag, owner, name, fault, status
):
    def fail(*_, **__):
        assert not out or Path("u.csv").exists()
        raise fault

    monkeypatch.setattr(owner, name, fail)
    found, printed, err = solve(f"{SOLVE} {flag} {out}")
    assert solution_in(Path("u.csv").read_text() if out else printed) == pytest.approx([0.8, 0.5])
    assert found == status
    assert ("interrupted" if status == 130 else fault.__name__) in err
    assert "the solution is written" in err
    assert not list(Path().glob("*png*"))


# The second stands for LAPACK: compiled code that does not look for signals.
@pytest.mark.parametrize("work", ["time.sleep(600)", "hashlib.pbkdf2_hmac('md5', b'', b'', 2**30)"])
def test_ctrl_c_stops_the_solve_and_writes_nothing(work):
    script = f"""
import hashlib, signal, sys, time, stabreg
from stabreg._cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
stabreg.factorize = lambda *_, **__: (print(flush=True), {work})
sys.exit(main("solve {SOLVE} --out u.csv".split()))
"""
    np.savetxt("u.csv", [7])
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as process:
        try:
            process.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.2)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1] == "stabreg: error: interrupted\n"
        finally:
            process.kill()
    assert (process.returncode, np.loadtxt("u.csv")) == (130, 7)
