"""Error bars, gaps, bounds and the other things that measurements come with."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.optimize import lsq_linear

import stabreg
from stabreg._cli.wording import with_flags

RNG = np.random.default_rng(0)
TIMES, RADII = np.geomspace(0.01, 10, 21), np.geomspace(0.1, 5, 8)
A = np.exp(-TIMES[:, None] / RADII)
SIGMA = RNG.uniform(0.01, 0.1, 21)
B = A @ np.hanning(8) + SIGMA * RNG.standard_normal(21)
TIKHONOV = "--method tikhonov --gamma 0.01"


@pytest.fixture(autouse=True)
def _files(solve):
    np.savetxt("A.csv", A, delimiter=",")
    np.savetxt("b.csv", B)
    pd.DataFrame({"time": TIMES, "signal": B, "sigma": SIGMA}).to_csv("run.csv", index=False)
    pd.DataFrame({"radius": RADII}).to_csv("radii.csv", index=False)


@pytest.fixture
def table(solve):
    def table(line):
        status, out, err = solve(line)
        assert status == 0, err
        return pd.read_csv(io.StringIO(out))

    return table


def tikhonov(A, b, sigma=None, L=None, bounds=(-np.inf, np.inf)):
    weights = np.ones(len(b)) if sigma is None else np.median(sigma) / sigma
    L = np.eye(8) if L is None else L
    stacked = np.vstack([weights[:, None] * A, 0.1 * L]), np.r_[weights * b, np.zeros(len(L))]
    return pytest.approx(lsq_linear(*stacked, bounds, method="bvls").x, abs=1e-6)


@pytest.mark.parametrize(
    "files",
    [
        "run.csv --b-columns signal --noise-column sigma",
        "run.csv --b-axis-column time --noise-column 3",
        "b.csv --noise run.csv --noise-columns sigma",
        "b.csv --noise sigma.npy",
        "both.npy --noise-column 2",
        "run.mat --noise-var sigma",
        "numbered.csv --noise-column 2 --b-skip 1",
    ],
)
def test_error_bars_weight_the_fit(table, files):
    np.save("sigma.npy", SIGMA)
    np.save("both.npy", np.column_stack([B, SIGMA]))
    savemat("run.mat", {"b": B, "sigma": SIGMA})
    pd.DataFrame(np.column_stack([B, SIGMA])).to_csv("numbered.csv", index=False)
    assert table(f"A.csv {files} {TIKHONOV}")["u"].values == tikhonov(A, B, SIGMA)


def test_empty_cells_are_left_out_and_counted(solve):
    run = pd.read_csv("run.csv")
    run.loc[[0, 7], "signal"] = run.loc[[7, 20], "sigma"] = np.nan
    run.to_csv("run.csv", index=False)
    line = f"A.csv run.csv --b-columns signal --noise-column sigma {TIKHONOV} --json"
    assert "line 2, column 2: the cell is empty; --skip-empty" in solve(line)[2]
    summary = json.loads(solve(f"{line} --skip-empty")[1])
    kept = run.dropna().index
    assert summary["u"] == tikhonov(A[kept], B[kept], SIGMA[kept])
    assert "left out 3 of 21 data" in summary["notes"][-1]


@pytest.mark.parametrize(
    ("flag", "bounds"),
    [
        ("0.2 0.7", (0.2, 0.7)),
        ("-inf 5e-1", (-np.inf, 0.5)),
        ("-1e-3 upper.csv", (-1e-3, [np.inf] * 4 + [0.1] * 4)),
    ],
)
def test_bounds_are_numbers_or_files(table, flag, bounds):
    Path("upper.csv").write_text("inf\n" * 4 + "0.1\n" * 4)
    found = table(f"A.csv b.csv --bounds {flag} {TIKHONOV}")["u"].values
    assert found == tikhonov(A, B, bounds=bounds)
    assert found != tikhonov(A, B)


def test_zero_ends(table):
    L = np.diff(np.eye(12), 2, axis=0)[:, 2:-2]
    assert table(f"A.csv b.csv --order 2 --ends zero {TIKHONOV}")["u"].values == tikhonov(A, B, L=L)


def test_a_real_solution_of_complex_data(table):
    K = 1 / (1 + 1j * TIMES[:, None] * RADII)
    np.savez("z.npz", A=K, b=(b := K @ np.hanning(8) + 0.1j))
    expected = tikhonov(np.vstack([K.real, K.imag]), np.r_[b.real, b.imag])
    assert table(f"z.npz z.npz --real {TIKHONOV}")["u"].values == expected


def test_columns_share_a_parameter_when_asked(solve):
    np.save("two.npy", np.column_stack([B, A @ np.hanning(8) + 1e-4 * np.sin(np.arange(21) ** 2)]))
    weights = [
        json.loads(solve(f"A.csv two.npy --json {x}")[1])["weight"] for x in ("", "--shared")
    ]
    assert [len(set(each)) for each in weights] == [2, 1]


def test_the_interval_and_the_axis_as_columns(table):
    found = table("A.csv b.csv --order 2 --level 0.8 --u-axis radii.csv")
    assert list(found) == ["u_axis", "u", "lower", "upper"]
    f = stabreg.factorize(A, stabreg.difference(8, 2))
    expected = np.column_stack([RADII, (s := f.solve(B)).u, *f.interval(B, s, level=0.8)])
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_the_plot_names_the_axes(solve):
    line = "A.csv run.csv --b-axis-column time --noise-column sigma --u-axis radii.csv --plot u.svg"
    assert solve(line)[0] == 0
    picture = Path("u.svg").read_text(encoding="utf-8")
    assert all(f"<!-- {x} -->" in picture for x in ("radius", "time", "(b − Au) / noise"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("b.csv --bounds 1 0", "the bounds of row 1 of u cross"),
        ("b.csv --bounds 0 absent.csv", "must be a number or a file"),
        ("b.csv --bounds 0 b.csv", "upper has 21 entries, but A has 8 columns"),
        ("b.csv --noise 0,1", "must be a number or a file"),
        ("b.csv --noise b.csv", "cannot be both b and noise"),
        ("b.csv --noise-column 1", "no column left for b"),
        ("b.csv --noise zero.csv", "row 21 of noise is 0"),
        ("b.csv --weight 2", "--gamma auto chooses the stabilized method's weight; leave --weight"),
        ("b.csv --nonnegative --std", "use --interval"),
        ("b.csv --level 95", "between 0 and 1"),
        ("b.csv --L A.csv --ends zero", "--ends goes with --order"),
        ("b.csv --u-axis b.csv", "u axis has 21 entries"),
        ("run.csv --noise-column sigma", "pick one by name or number, as in --b-columns 2"),
    ],
)
def test_a_slip_is_named_in_the_command_lines_terms(solve, line, message):
    np.savetxt("zero.csv", np.r_[SIGMA[1:], 0])
    status, out, err = solve(f"A.csv {line}")
    assert (status > 0, out) == (True, "")
    assert message in err


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        ("try gamma='auto' or method=\"tikhonov\".", "try --gamma auto or --method tikhonov."),
        ("pass real=True, or noise= if known", "pass --real, or --noise if known"),
        ("use bounds=(0, 1) or weight=0.5.", "use --bounds 0 1 or --weight 0.5."),
        ("column 0 of b: raise max_iterations", "column 1 of b: raise --max-iterations"),
        ("noise dominates at this weight", "noise dominates at this weight"),
    ],
)
def test_arguments_become_flags(message, reworded):
    assert with_flags(message) == reworded


def test_the_summary_has_the_reduced_chi_squared_if_it_has_the_noise(solve):
    line = f"A.csv run.csv --b-columns signal --noise-column sigma {TIKHONOV}"
    found = json.loads(solve(f"{line} --json")[1])
    expected = np.mean(((A @ found["u"] - B) / SIGMA) ** 2)
    assert found["reduced_chi_squared"] == pytest.approx(expected)
    assert f"chi2      {expected:.6g}" in solve(line)[2]
    assert json.loads(solve("A.csv b.csv --json")[1])["reduced_chi_squared"] is None


@pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
@pytest.mark.parametrize(("flag", "said"), [("--correlated", True), ("--no-correlated", False)])
def test_the_flags_say_whether_the_noise_is_correlated(table, flag, said):
    found = table(f"A.csv b.csv {flag}").u.to_numpy()
    assert found == pytest.approx(stabreg.solve(A, B, correlated=said).u, rel=1e-9)
    assert found != pytest.approx(stabreg.solve(A, B, correlated=not said).u, rel=1e-9)
    assert with_flags(f"give correlated={said}") == f"give {flag}"


def test_b_is_no_column_of_A_in_a_table_with_row_names(solve):
    rows = (f'"{k + 1}",{b},{row[0]},{row[1]}' for k, (b, row) in enumerate(zip(B, A, strict=True)))
    Path("named.csv").write_text("\n".join(['"y","p","q"', *rows]))
    status, _, err = solve("named.csv named.csv --b-columns y --A-columns 2-")
    assert status == 1
    assert "leave it out with --A-columns 3-4" in err
    assert "21 x 2" in solve("named.csv named.csv --b-columns y --A-columns 3-4")[2]
