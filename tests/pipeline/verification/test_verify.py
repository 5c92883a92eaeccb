import hashlib
import json

import numpy as np
import pandas as pd
import pytest

from checkout import Checkout

ONE_FIGURE = {"config": "only: [fig06]", "small": False}


@pytest.fixture(scope="module")
def verified(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("verified"))
    assert "1 of 42 figures compared, and all match" in checkout.run("verify", **ONE_FIGURE)
    return checkout


def test_the_manifest_has_the_checksum_of_each_output(verified):
    manifest = json.loads((verified / "figures/manifest.json").read_text())
    assert len(manifest["sha256"]) == 3 + 4
    for name, digest in manifest["sha256"].items():
        assert hashlib.sha256((verified / name).read_bytes()).hexdigest() == digest
    assert manifest["packages"]["numpy"] == np.__version__
    assert manifest["configuration"]["only"] == ["fig06"]


@pytest.mark.parametrize(
    ("file", "old", "new", "panel"),
    [
        (
            "_numerics/solvers/svd/solver.py",
            "gammas * weights**2",
            "gammas**2 * weights**2",
            "C, series tikhonov",
        ),
        (
            "problems/_shaw.py",
            "np.sin(s) + np.sin(x)",
            "np.sin(s) + np.cos(x)",
            "B, series stabilized",
        ),
        (
            "_numerics/solvers/svd/diagonal_form.py",
            "self.space.svd.values[:, None] * data.beta",
            "0 * data.beta",
            "D, series stabilized",
        ),
    ],
    ids=["gamma squared", "misprinted kernel", "no stabilizing term"],
)
def test_a_wrong_formula_is_caught(verified, tmp_path, file, old, new, panel):
    copy = Checkout(tmp_path, verified)
    copy.edit(f"src/stabreg/{file}", old, new)
    if file.endswith("form.py"):
        copy.edit(f"src/stabreg/{file}", "[space.svd.values[:, None] * fit,", "[0 * fit,")
    said = copy.run("verify", succeeds=False, **ONE_FIGURE)
    assert f"fig06: panel {panel}: y differs by a relative" in said


def test_a_changed_expectation_is_rechecked_and_updating_is_explicit(verified, tmp_path):
    copy = Checkout(tmp_path, verified)
    path = copy / "figures/expected/fig06.csv"
    table = pd.read_csv(path)
    table.loc[30, "y"] += 1e-4
    table.to_csv(path, index=False)
    assert "panel A, series exact: y differs" in copy.run("verify", succeeds=False, **ONE_FIGURE)
    copy.run("update_expected", **ONE_FIGURE)
    assert pd.read_csv(path).y[30] == pytest.approx(table.y[30] - 1e-4, abs=1e-12)
    path.unlink()
    assert "fig06: its expected numbers" in copy.run("verify", succeeds=False, **ONE_FIGURE)


def test_another_seed_is_said_to_be_so(fresh):
    said = fresh.run(
        "verify",
        "update_expected",
        "--keep-going",
        "--config",
        "seed=7",
        succeeds=False,
        small=False,
    )
    assert all(
        words in said
        for words in ("Nothing was verified", "Nothing was updated", "seed is 7, not 1")
    )
    assert "differs" not in said
    assert not (fresh / "results").exists()


def test_a_spike_between_the_kept_rows_is_caught(verified, tmp_path):
    copy = Checkout(tmp_path, verified)
    path = copy / "figures/fig06.csv"
    table = pd.read_csv(path, dtype=str)
    table.loc[1007, "y"] = "50"
    table.to_csv(path, index=False)
    said = copy.run("verify", "update_expected", "--keep-going", succeeds=False, **ONE_FIGURE)
    assert "panel A, series stabilized: y differs" in said
    assert "between x = 1 and 16" in said
    assert "Nothing was updated:\n  figures/fig06.csv was changed after" in said


@pytest.mark.parametrize("trick", ["--touch", "--rerun-triggers=mtime", "--allowed-rules=verify"])
def test_no_option_lets_stale_tables_pass(verified, tmp_path, trick):
    copy = Checkout(tmp_path, verified)
    copy.edit("src/stabreg/noise.py", "data + eta *", "data + 2 * eta *")
    if trick == "--touch":
        copy.run("verify", trick, **ONE_FIGURE)
    said = copy.run("verify", *[trick] * (trick != "--touch"), succeeds=False, **ONE_FIGURE)
    assert ("was not made by this code" if "allowed" in trick else "y differs") in said
