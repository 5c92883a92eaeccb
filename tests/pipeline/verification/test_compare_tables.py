import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stabreg._pipeline.verification.compare_tables import differences
from stabreg._pipeline.verification.expected_rows import expected_rows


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
    faults = list(differences(found, expected_rows(table(), judged), judged))
    assert any(message in fault for fault in faults) if message else faults == []


@settings(max_examples=60)
@given(
    st.integers(0, 999),
    st.sampled_from(["x", "y", "p05", "gamma"]),
    st.sampled_from(["height", "pointwise"]),
    st.sampled_from([1 + 3e-6, -1, np.nan, np.inf]),
)
def test_every_entry_of_every_row_counts(row, column, judged, factor):
    x = np.arange(1.0, 1001)
    heights = {"y": 5 + np.sin(x / 90), "p05": 4 + np.sin(x / 90)}
    found = pd.DataFrame({"panel": "A", "series": "a", "x": x, **heights, "gamma": 10.0})
    expected = expected_rows(found, judged)
    assert list(differences(found, expected, judged)) == []
    found.loc[row, column] *= factor
    assert [x.split()[4] for x in differences(found, expected, judged)] == [column]


def test_two_rows_cannot_change_places():
    found = table(series="a")
    expected = expected_rows(found, "pointwise")
    found.loc[[1, 2], "y"] = found.y[[2, 1]].to_numpy()
    assert "y differs" in next(differences(found, expected, "pointwise"))
