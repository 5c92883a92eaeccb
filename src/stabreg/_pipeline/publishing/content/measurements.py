"""What a figure's own table measures, panel by panel."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.linalg import norm

from stabreg._pipeline.audit.wording import number
from stabreg._pipeline.drawing.layout import fitted_slope

_FALLS = "In this figure the error falls with each finer mesh. A verdict rests on many draws."
_NAMES = {"tikhonov": "Tikhonov"}


class Measurements(NamedTuple):
    # By panel, then by what is measured.
    cells: dict[str, dict[str, str]]
    remark: str
    across: str = "Panel"


def measure(table: pd.DataFrame, kind: str, labels: Mapping[str, str] = {}) -> Measurements:
    """`labels` are those of the contestants, as the legend has them."""
    if labels and len(set(labels.values())) == len(labels):
        table = table.assign(series=table["series"].map(labels))
    panels = {
        str(letter): {_NAMES.get(x, x): curve for x, curve in rows.groupby("series", sort=False)}
        for letter, rows in table.groupby("panel")
    }
    if kind.endswith("_curves"):
        return _of_curves(panels, "Au" if kind == "data_curves" else "u", "p05" in table)
    if kind == "comparison":
        cases = table.groupby("case", sort=False)
        errors = {
            x: dict(zip(rows["series"], map(number, rows["y"]), strict=True)) for x, rows in cases
        }
        return Measurements(errors, "These are the medians of the relative error.", "Case")
    by_kind = {
        "filters": _of_filters,
        "convergence": _of_slopes,
        "agreement": _of_slopes,
        "spectrum": _of_ends,
        "exact_errors": _of_largest,
    }
    of_panel = by_kind.get(kind, _of_sweep)
    return Measurements({letter: of_panel(curves) for letter, curves in panels.items()}, "")


def _of_filters(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    return {
        f"factor at σ = {number(curve['x'].iloc[-1])}, {name}": number(curve["y"].iloc[-1])
        for name, curve in curves.items()
    }


def _of_slopes(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    return {
        f"error of {name}": f"{_ends(x['y'])}, slope {fitted_slope(x['x'], x['y'])}"
        for name, x in curves.items()
    }


def _of_ends(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    return {f"{name}, from left to right": _ends(x["y"]) for name, x in curves.items()}


def _of_largest(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    return {f"largest {name} error": number(x["y"].max()) for name, x in curves.items()}


def _of_sweep(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    cells = {}
    for name, curve in curves.items():
        x, y, whose = curve["x"], curve["y"], f"{name}: " * (len(curves) > 1)
        if np.array_equal(x, curve["gamma"]):
            cells[f"{whose}error, as γ grows"] = _ends(y)
            cells[f"{whose}least and greatest"] = f"{number(y.min(), 3)}, {number(y.max(), 3)}"
        else:
            size = name if name in ("norm", "seminorm") else "size"
            cells[f"{whose}residual, as γ grows"] = _change(x)
            cells[f"{whose}{size}, as γ grows"] = _change(y)
    return cells


def _ends(values: pd.Series) -> str:
    return f"{number(values.iloc[0], 3)} to {number(values.iloc[-1], 3)}"


def _change(values: pd.Series) -> str:
    first, last = values.iloc[[0, -1]]
    change = first and number(100 * abs(last / first - 1))
    return _ends(values) + f" ({'+' if last >= first else '−'}{change}%)" * bool(first)


def _of_curves(panels: dict[str, dict[str, pd.DataFrame]], of: str, is_band: bool) -> Measurements:
    cells: dict[str, dict[str, str]] = {}
    # By γ, the stabilized method's panel and error at each size.
    errors: dict[float, dict[float, tuple[str, float]]] = {}
    of = f"the median {of}" if is_band else of
    for letter, curves in panels.items():
        heights = {name: curve["y"].to_numpy() for name, curve in curves.items()}
        what = "relative error" if "exact" in heights else "relative misfit"
        truth = heights.pop("exact" if "exact" in heights else "measured", np.zeros(1))
        # Without a truth that is known and not zero, this leaves the norm.
        what, scale = (what, norm(truth)) if truth.any() else ("norm", 1)
        sizes = {name: float(norm(y - truth) / scale) for name, y in heights.items()}
        cells[letter] = {f"{what} of {of}, {name}": number(x) for name, x in sizes.items()}
        if "stabilized" in sizes and what == "relative error":
            gamma, n = curves["stabilized"][["gamma", "x"]].iloc[-1]
            errors.setdefault(gamma, {})[n] = letter, sizes["stabilized"]
    steps = [step for by_n in errors.values() for step in pairwise(by_n[n] for n in sorted(by_n))]
    if rises := " and ".join(f"from {a[0]} to {b[0]}" for a, b in steps if b[1] >= a[1]):
        return Measurements(
            cells, f"In this figure a finer mesh is not always better: the error rises {rises}."
        )
    return Measurements(cells, _FALLS * bool(steps))
