import io
import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import stabreg
from oracles import brute_force, reference, relative_error
from stabreg._cli.progress import progress

SHAW = reference("n64")
A, B = SHAW["shaw_A"], SHAW["shaw_b_noisy"]


@pytest.fixture(autouse=True)
def _shaw(solve):
    np.savetxt("A.csv", A, delimiter=",")
    np.savetxt("b.csv", B)


@pytest.mark.parametrize("method", ["stabilized", "tikhonov"])
def test_the_solution_matches_the_reference(solve, method):
    status, out, _ = solve(f"A.csv b.csv --order 2 --gamma 1e5 --out u.csv --method {method}")
    assert status == 0
    u = pd.read_csv("u.csv")["u"]
    assert relative_error(u, SHAW[f"shaw_{method}"][2]) < 1e-8
    assert "gamma     100000" in out
    assert f"residual  {np.linalg.norm(A @ u - B):.6g}" in out


def test_json_is_strict_and_gamma_defaults_to_auto(solve):
    summary = json.loads(solve("A.csv b.csv --json")[1], parse_constant=pytest.fail)
    assert (summary["rule"], summary["gamma"], summary["warnings"]) == ("auto", "inf", [])
    assert relative_error(summary["u"], SHAW["shaw_u_true"]) < 0.02


@pytest.mark.parametrize(("method", "chosen"), [("stabilized", "weight"), ("tikhonov", "gamma")])
def test_bic_says_what_it_chose(solve, method, chosen):
    _, out, _ = solve(f"A.csv b.csv --order 2 --gamma bic --method {method} --out u.csv")
    assert [line.split()[0] for line in out.splitlines() if "chosen by bic" in line] == [chosen]
    assert relative_error(pd.read_csv("u.csv")["u"], SHAW["shaw_u_true"]) < 0.05


def test_own_l_prior_weight_and_several_complex_columns(solve, rng):
    L, g, b = rng.normal(size=(70, 64)), rng.normal(size=70), np.column_stack([B, 1j * B])
    np.savez("all.npz", L=L, g=g, b=b)
    _, out, _ = solve(
        "A.csv all.npz --L all.npz --g all.npz --gamma 2 --weight 0.1 --std --noise 1"
    )
    table = pd.read_csv(io.StringIO(out))
    assert list(table) == ["u_1", "u_2", "std_1", "std_2"]
    expected = brute_force(A, 1j * B, 2, 0.1 * L, 0.1 * g)
    assert relative_error(table["u_2"].map(complex), expected) < 1e-9


@pytest.mark.parametrize(
    "line",
    [
        "A.csv b.csv --order 2",
        "A.csv b.csv --penalty l1 --nonnegative --gamma 1e-4",
        "A.csv zero.csv",
        "big.npz big.npy --gamma 1",
    ],
)
def test_the_plot_is_drawn_whatever_can_be_shown(solve, line, rng):
    np.savetxt("zero.csv", np.zeros(64))
    sparse.save_npz("big.npz", sparse.diags_array(np.linspace(0.1, 1, 3000)))
    np.save("big.npy", rng.normal(size=3000))
    assert solve(f"{line} --plot u.svg")[0] == 0
    picture = Path("u.svg").read_text(encoding="utf-8")
    assert all(title in picture for title in ("Solution", "Fit", "Residuals", "L-curve", "Picard"))
    assert "95% interval" in picture or "no interval" in picture


def test_a_warning_is_printed_and_is_no_failure(solve):
    status, _, err = solve("A.csv b.csv --gamma discrepancy --noise 100 --out u.csv")
    assert status == 0
    assert err.startswith("warning: the rule 'discrepancy' found no optimum")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("A.csv b.csv --gamma 0", "--gamma: must be greater than 0"),
        ("A.csv b.csv --gamma -1e-3", "--gamma: must be greater than 0"),
        ("A.csv b.csv --gamma discrepancy", "needs --noise"),
        ("A.csv b.csv --order 64", "needs more than 64 unknowns"),
        ("A.csv nan.csv", "nan.csv, line 2, column 1"),
        ("blind.csv b.csv", "b has 64 entries, but A has 2 rows"),
        ("blind.csv two.csv --order 1", "null spaces of A and L meet"),
        ("A.csv b.csv --L blind.csv", "L has 3 columns"),
        ("A.csv absent.csv", "absent.csv: there is no such file"),
        ("A.csv b.csv --plot absent/u.png", "there is no folder"),
        ("A.csv b.csv --plot u.gif", "must end in .png"),
        ("A.csv u.csv", "would be overwritten"),
    ],
)
def test_a_fault_is_one_line_and_leaves_the_output_alone(solve, line, message):
    files = {
        "nan.csv": "1\nnan\n",
        "blind.csv": "1,-1,0\n0,1,-1\n",
        "two.csv": "1\n2\n",
        "u.csv": "precious",
    }
    for name, text in files.items():
        Path(name).write_text(text)
    status, out, err = solve(f"{line} --out u.csv")
    assert status != 0
    assert message in err
    assert (out, err.count("\n"), Path("u.csv").read_text()) == ("", 1, "precious")


def test_progress_shows_the_librarys_work_on_a_terminal(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    with progress():
        stabreg.factorize(A)
        for _ in range(3000):
            if terminal.getvalue():
                break
            time.sleep(0.01)
    assert "factoring A (64 × 64)" in terminal.getvalue()
