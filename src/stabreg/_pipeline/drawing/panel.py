"""One panel: its curves, axes and title."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes as PlotAxes
from matplotlib.ticker import NullLocator

from stabreg._pipeline.drawing import ticks
from stabreg._pipeline.drawing.layout import Axes, Scale, scientific
from stabreg._pipeline.drawing.series import FIRST_GAMMA, LAST_GAMMA, line_style

# Characters of tick labels that fit along a horizontal axis.
_ROOM = 44


def draw_panel(plot: PlotAxes, letter: str, axes: Axes, rows: pd.DataFrame, palette: str) -> None:
    for name, curve in rows.groupby("series", sort=False):
        plot.plot(curve["x"].to_numpy(), curve["y"].to_numpy(), **line_style(palette, str(name)))
    _set_axis(plot, "x", rows["x"].to_numpy(), axes.xscale, axes.xlabel)
    _set_axis(plot, "y", rows["y"].clip(upper=axes.ceiling).to_numpy(), axes.yscale, axes.ylabel)
    title = axes.title + (_conditioning(rows.iloc[0]) if "rank" in rows else "")
    # A stated height spares Matplotlib measuring the whole panel to place the title.
    plot.set_title(title, y=1.0)
    plot.set_title(letter, loc="left", y=1.0, x=-0.1, fontfamily="cmb10", fontsize="large")
    if axes.marks_ends:
        for end, style in ((0, FIRST_GAMMA), (-1, LAST_GAMMA)):
            plot.plot(rows["x"].iloc[end], rows["y"].iloc[end], **style)


def legend_entries(axes: Axes, rows: pd.DataFrame, palette: str) -> list[dict[str, Any]]:
    """A lone curve needs none: the axis label names it."""
    names = rows["series"].unique()
    entries = [line_style(palette, name) for name in names] if len(names) > 1 else []
    return [*entries, FIRST_GAMMA, LAST_GAMMA] if axes.marks_ends else entries


def _set_axis(plot: PlotAxes, name: str, values: np.ndarray, scale: Scale, label: str) -> None:
    if scale == "ratio":
        return _set_ratio_axis(plot, values, label)
    is_wide = 0 < 10 * values.min() < values.max()
    is_log = bool(values.max() > 0 if scale == "log" else scale == "auto" and is_wide)
    margin = 0.03 if name == "x" and scale != "auto" else 0.06
    low, high = ticks.limits(values, is_log, margin)
    axis = getattr(plot, f"{name}axis")
    if is_log:
        plot.set(**{f"{name}scale": "log"})
        axis.set_minor_locator(NullLocator())
        marks = ticks.decade_ticks(low, high)
    else:
        marks = ticks.linear_ticks(low, high, _ROOM if name == "x" else None)
    axis.set_ticks(marks.positions, marks.labels)
    axis.set_label_text(label + marks.suffix)
    getattr(plot, f"set_{name}lim")(low, high)


def _set_ratio_axis(plot: PlotAxes, values: np.ndarray, label: str) -> None:
    """Logarithmic near 1 and ever more compressed above, so that 1.5 and 1e6 can both be read."""

    def squeeze(ratios: Any) -> np.ndarray:
        return np.arcsinh(np.log10(np.maximum(ratios, 1e-300)) / 0.3)

    def stretch(heights: Any) -> Any:
        return 10 ** (0.3 * np.sinh(heights))

    plot.set_yscale("function", functions=(squeeze, stretch))
    marks = {0.5: "0.5", 1: "1", 2: "2", 4: "4", 10: "10", 100: "100", 1e4: "$10^4$", 1e8: "$10^8$"}
    plot.set_yticks(list(marks), list(marks.values()))
    low, high = squeeze(np.array([min(values.min(), 1), max(values.max(), 10)]))
    plot.set(ylim=(stretch(low - 0.15), stretch(high + 0.15)), ylabel=label)


def _conditioning(row: pd.Series) -> str:
    cond = scientific(row["cond"], 3)
    relation = f"= {cond}"
    if row["cond_is_lower_bound"]:
        relation = f"> 10^{{{math.floor(math.log10(row['cond']))}}}"
    return "\n" + rf"$\mathrm{{cond}}(A) {relation}$,  $\mathrm{{rank}}(A) = {row['rank']}$"
