import hashlib
import json

import numpy as np
import pandas as pd
import pytest

from checkout import Checkout
from stabreg._pipeline.verification.compare_tables import differences, thinned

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


def table(y=1.0, series=("a", "b"), points=200):
    x = np.arange(1.0, points + 1)
    return pd.concat(
        pd.DataFrame({"panel": "A", "series": s, "x": x, "y": y * x**-4}) for s in series
    )


@pytest.mark.parametrize(
    ("found", "judged", "message"),
    [
        (table(1 + 1e-7), "pointwise", None),
        (table(1 + 1e-5), "pointwise", "relative 1.00e-05"),
        (table().assign(y=lambda t: t.y + 1e-9), "height", None),
        (table().assign(y=lambda t: t.y + 1e-9), "pointwise", "y differs"),
        (table(np.nan), "height", "y differs"),
        (table(1e-9), "bound", None),
        (table(30), "bound", None),
        (table(300), "bound", "above the rounding-level bound"),
        (table(series="a"), "height", "series b: is missing"),
        (table(series="abc"), "height", "series c: is missing from the expected"),
        (table(points=199), "height", "x differs"),
        (table(points=10), "height", "has 10 points"),
        (table().assign(rank=3), "height", "columns are"),
    ],
)
def test_what_counts_as_a_difference(found, judged, message):
    faults = list(differences(found, thinned(table()), judged))
    assert any(message in fault for fault in faults) if message else faults == []
