"""A figure's table: one row for each plotted point."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from stabreg._atomic import atomic_write
from stabreg._pipeline.task import JobError

KEY_COLUMNS = ["panel", "series", "x", "y"]


def write_table(path: str | Path, series: Iterable[Mapping[str, object]]) -> None:
    """Each mapping is one curve: columns to arrays, or to values that hold all along it."""
    table = pd.concat(map(pd.DataFrame, series))
    with atomic_write(path) as stream:
        table.to_csv(stream, index=False, lineterminator="\n")


def read_table(path: str | Path) -> pd.DataFrame:
    try:
        # A user may call a series or a case NA, or 007.
        types = {"panel": str, "series": str, "case": str, "x": float, "y": float}
        table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""])
    except ValueError as error:
        raise JobError(f"{path} is not a figure's table: {error}") from None
    if missing := [column for column in KEY_COLUMNS if column not in table]:
        raise JobError(f"{path} is not a figure's table: it has no column {missing[0]!r}")
    if table[KEY_COLUMNS].isna().any(axis=None):
        raise JobError(f"{path} has an empty or NaN entry in panel, series, x or y")
    return table
