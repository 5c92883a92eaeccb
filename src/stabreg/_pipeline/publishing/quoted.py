"""A table's numbers by name, so that a text can quote them and cannot go stale."""

import pandas as pd

from stabreg._pipeline.audit.wording import number
from stabreg._pipeline.drawing.layout import fitted_slope


def quotable(figure: str, table: pd.DataFrame) -> dict[str, dict[str, str]]:
    """By FIGURE.PANEL.SERIES, its y at each case or x, and what follows from them.

    `low_slope` is fitted to the lower half of the x, and `least_at` is the x of the least y.
    """
    found = {}
    for (panel, series), curve in table.groupby(["panel", "series"], sort=False):
        x, y = curve["x"].to_numpy(), curve["y"].to_numpy()
        points = curve["case"] if "case" in curve else (f"{each:g}" for each in x)
        values = dict(zip(points, map(number, y), strict=True))
        if "case" not in curve:
            values["slope"], half = fitted_slope(x, y), len(x) // 2
            values["low_slope"] = fitted_slope(x[:half], y[:half])
            values["least_at"] = f"{x[y.argmin()]:,g}"
        found[f"{figure}.{panel}.{series}"] = values
    return found
