"""One panel: its curves, axes and title."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes as PlotAxes
from matplotlib.ticker import NullLocator

from stabreg._pipeline.drawing import ticks
from stabreg._pipeline.drawing.gamma_marks import RING, mark_gammas
from stabreg._pipeline.drawing.layout import Axes, power_of_ten, scientific
from stabreg._pipeline.drawing.series import line_style

# Characters of tick labels that fit along a horizontal axis.
_ROOM = 42
_BAND_POINTS = 1000
_BAND: dict[str, Any] = {
    "label": "5% to 95% of draws",
    "color": "black",
    "alpha": 0.2,
    "lw": 7,
    "solid_capstyle": "butt",
}


def draw_panel(plot: PlotAxes, letter: str, axes: Axes, rows: pd.DataFrame, palette: str) -> None:
    for name, curve in rows.groupby("series", sort=False):
        style = line_style(palette, str(name))
        plot.plot(curve["x"].to_numpy(), curve["y"].to_numpy(), **style)
        if "p05" in curve and (curve["p05"] < curve["p95"]).any():
            _draw_band(plot, curve, style["color"])
    heights = rows[[column for column in ("y", "p05", "p95") if column in rows]].to_numpy()
    _set_axis(plot, "x", rows["x"].to_numpy(), axes)
    _set_axis(plot, "y", heights.ravel(), axes)
    title = axes.title + (_conditioning(rows.iloc[0]) if "rank" in rows else "")
    # A stated height spares Matplotlib measuring the whole panel to place the title.
    plot.set_title(title, y=1.0)
    plot.set_title(letter, loc="left", y=1.0, x=-0.12, fontsize="x-large")
    if axes.marks_gammas:
        mark_gammas(plot, rows)


def legend_entries(axes: Axes, rows: pd.DataFrame, palette: str) -> list[dict[str, Any]]:
    """A lone curve needs none: the axis label names it."""
    names = rows["series"].unique()
    entries = [line_style(palette, name) for name in names] if len(names) > 1 else []
    return entries + [RING] * axes.marks_gammas + [_BAND] * ("p05" in rows)


def _draw_band(plot: PlotAxes, curve: pd.DataFrame, colour: str) -> None:
    """Matplotlib does not simplify areas as it does lines, so a long band is drawn as its hull."""
    stretches = curve.groupby(np.arange(len(curve)) * _BAND_POINTS // len(curve))
    hull = stretches.agg({"x": "mean", "p05": "min", "p95": "max"})
    plot.fill_between(hull["x"], hull["p05"], hull["p95"], color=colour, alpha=_BAND["alpha"], lw=0)


def _set_axis(plot: PlotAxes, name: str, values: np.ndarray, axes: Axes) -> None:
    scale, label = getattr(axes, f"{name}scale"), getattr(axes, f"{name}label")
    if scale == "ratio":
        return _set_ratio_axis(plot, values, label)
    is_wide = 0 < 10 * values.min() < values.max()
    is_log = bool(values.max() > 0 if scale == "log" else scale == "auto" and is_wide)
    margin = 0.16 if axes.marks_gammas else 0.03 if name == "x" else 0.06
    low, high = ticks.limits(values, is_log, margin)
    if name == "y" and axes.from_zero:
        low, high = 0, 1.08 * values.max() or 1
    axis = getattr(plot, f"{name}axis")
    if is_log:
        plot.set(**{f"{name}scale": "log"})
        axis.set_minor_locator(NullLocator())
        marks = ticks.decade_ticks(low, high)
    else:
        marks = ticks.linear_ticks(low, high, _ROOM if name == "x" else None)
    getattr(plot, f"set_{name}lim")(low, high)
    axis.set_ticks(marks.positions, marks.labels)
    axis.set_label_text(label + marks.suffix)


def _set_ratio_axis(plot: PlotAxes, values: np.ndarray, label: str) -> None:
    """Logarithmic near 1 and ever more compressed above, so that 1.5 and 1e6 can both be read."""

    def squeeze(ratios: Any) -> np.ndarray:
        return np.arcsinh(np.log10(np.maximum(ratios, 1e-300)) / 0.3)

    def stretch(heights: Any) -> Any:
        return 10 ** (0.3 * np.sinh(heights))

    plot.set_yscale("function", functions=(squeeze, stretch))
    marks = {0.5: "0.5", 1: "1", 2: "2", 4: "4", 10: "10", 100: "100", 1e4: "10⁴", 1e8: "10⁸"}
    plot.set_yticks(list(marks), list(marks.values()))
    low, high = squeeze(np.array([min(values.min(), 1), max(values.max(), 10)]))
    plot.set(ylim=(stretch(low - 0.15), stretch(high + 0.15)), ylabel=label)


def _conditioning(row: pd.Series) -> str:
    cond = scientific(row["cond"], 3)
    relation = f"= {cond}"
    if row["cond_is_lower_bound"]:
        relation = f"> {power_of_ten(math.floor(math.log10(row['cond'])))}"
    return f"\ncond(A) {relation},  rank(A) = {row['rank']}"
