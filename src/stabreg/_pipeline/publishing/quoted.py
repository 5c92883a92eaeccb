"""A table's numbers by name, so that a text can quote them and cannot go stale."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.linalg import norm

from stabreg._pipeline.audit.wording import number
from stabreg._pipeline.drawing.layout import fitted_slope

Writer = Callable[[float], str]


def quotable(
    figure: str, table: pd.DataFrame, kind: str = "", written: Writer = number
) -> dict[str, dict[str, str]]:
    """By FIGURE.PANEL.SERIES and then by key. docs/manuscript.md lists the keys."""
    found = {}
    for (panel, series), curve in table.groupby(["panel", "series"], sort=False):
        if kind.endswith("_curves"):
            exact = table[(table["panel"] == panel) & (table["series"] == "exact")]["y"].to_numpy()
            is_error = series != "exact" and exact.any()
            error = norm(curve["y"].to_numpy() - exact) / norm(exact) if is_error else None
            values = {} if error is None else {"error": written(float(error))}
        elif kind in ("lcurves", "summary") or kind.endswith("_errors"):
            values = dict(_points(curve, [number(x, 4) for x in curve["gamma"]], written))
        elif "case" in curve:
            values = dict(_points(curve, list(curve["case"]), written))
        else:
            values = {} if kind == "filters" else _along_x(curve, written)
        found[f"{figure}.{panel}.{series}"] = values
    return found


def key_of(x: float) -> str:
    return str(int(x)) if x == int(x) else number(x, 12)


def _points(curve: pd.DataFrame, keys: list[str], written: Writer) -> Iterator[tuple[str, str]]:
    yield from zip(keys, map(written, curve["y"]), strict=True)
    # Only a contest has weights, and only there is γ a result.
    more = ["p05", "p95"] * ("p05" in curve) + ["gamma", "weight"] * ("weight" in curve)
    for column in more:
        pairs = zip(keys, curve[column], strict=True)
        yield from ((f"{key}.{column}", written(x)) for key, x in pairs if not np.isnan(x))


def _along_x(curve: pd.DataFrame, written: Writer) -> dict[str, str]:
    x, y, half = curve["x"].to_numpy(), curve["y"].to_numpy(), len(curve) // 2
    least = x[y.argmin()]
    return dict(_points(curve, list(map(key_of, x)), written)) | {
        "slope": fitted_slope(x, y),
        "low_slope": fitted_slope(x[:half], y[:half]),
        "least_at": f"{least:,.0f}" if least >= 1 and least == int(least) else key_of(least),
    }
