"""What a figure's own table measures, panel by panel."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.linalg import norm

from stabreg._pipeline.audit.wording import number

_NAMES = {"tikhonov": "Tikhonov"}


class Measurements(NamedTuple):
    # By panel, then by what is measured.
    cells: dict[str, dict[str, str]]
    remark: str


def measure(table: pd.DataFrame, kind: str) -> Measurements:
    panels = {
        str(letter): {_NAMES.get(x, x): curve for x, curve in rows.groupby("series", sort=False)}
        for letter, rows in table.groupby("panel")
    }
    if kind.endswith("_curves"):
        return _of_curves(panels, "Au" if kind == "data_curves" else "u", "p05" in table)
    of_panel = _of_filters if kind == "filters" else _of_sweep
    return Measurements({letter: of_panel(curves) for letter, curves in panels.items()}, "")


def _of_filters(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    return {
        f"factor at σ = {number(curve['x'].iloc[-1])}, {name}": number(curve["y"].iloc[-1])
        for name, curve in curves.items()
    }


def _of_sweep(curves: dict[str, pd.DataFrame]) -> dict[str, str]:
    if len(curves) > 1:
        return {f"largest {name} error": number(x["y"].max()) for name, x in curves.items()}
    ((name, curve),) = curves.items()
    if name.endswith("norm"):
        return {
            "residual, as γ grows": _change(curve["x"]),
            f"{name}, as γ grows": _change(curve["y"]),
        }
    errors = curve["y"]
    return {
        "error, as γ grows": f"{number(errors.iloc[0], 3)} to {number(errors.iloc[-1], 3)}",
        "least and greatest": f"{number(errors.min(), 3)}, {number(errors.max(), 3)}",
    }


def _change(values: pd.Series) -> str:
    first, last = values.iloc[[0, -1]]
    ends = f"{number(first, 3)} to {number(last, 3)}"
    if not first:
        return ends
    return f"{ends} ({'+' if last >= first else '−'}{number(100 * abs(last / first - 1))}%)"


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
            cells, f"Here a finer mesh is not always better: the error rises {rises}."
        )
    return Measurements(cells, "Here the error falls with each finer mesh." if steps else "")
