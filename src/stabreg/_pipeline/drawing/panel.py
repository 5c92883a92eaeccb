"""One panel: its curves, axes and title."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes as PlotAxes
from matplotlib.ticker import NullLocator

from stabreg._pipeline.drawing import ticks
from stabreg._pipeline.drawing.gamma_marks import RING, mark_gammas
from stabreg._pipeline.drawing.layout import Axes, fitted_slope, power_of_ten, scientific
from stabreg._pipeline.drawing.series import Style, line_style

# In inches: a letter of a tick label and of any other text, and the least step between ticks.
_DIGIT, _LETTER, _STEP = 0.0625, 0.068, 0.17
# Points of width for all the dots of a dot plot.
_DOT_ROOM = 300
_BAND_POINTS = 1000
_BAND: dict[str, Any] = {
    "label": "5% to 95% of draws",
    "color": "black",
    "alpha": 0.2,
    "lw": 7,
    "solid_capstyle": "butt",
}
_AT_END: Style = RING | {"label": "chosen at an end of its range, in some draws", "ms": 10}

Styles = dict[str, Style]


def draw_panel(
    plot: PlotAxes,
    letter: str,
    axes: Axes,
    rows: pd.DataFrame,
    styles: Styles,
    size: tuple[float, float],
) -> None:
    """`size` is about that of the plot, in inches."""
    curves = dict(list(rows.groupby("series", sort=False)))
    for position, (name, curve) in enumerate(curves.items()):
        style, (x, y) = _style(styles, name, axes), curve[["x", "y"]].to_numpy().T
        if axes.categories:
            x = x + (position - (len(curves) - 1) / 2) * min(0.8 / len(curves), 0.16)
            style["ms"] = dot = min(style["ms"], _DOT_ROOM / len(rows))
            plot.vlines(x, curve["p05"], curve["p95"], style["color"], lw=dot, alpha=_BAND["alpha"])
        elif _has_band(curve):
            _draw_band(plot, curve, style["color"])
        plot.plot(x, y, **style)
        if "at_end" in curve:
            plot.plot(
                x[curve["at_end"] > 0],
                y[curve["at_end"] > 0],
                **_AT_END | {"ms": 2.2 * style["ms"]},
            )
    heights = rows[[column for column in ("y", "p05", "p95") if column in rows]].to_numpy()
    if axes.categories:
        _set_categories(plot, axes, size[0])
    else:
        _set_axis(plot, "x", rows["x"].to_numpy(), axes, size[0])
    _set_axis(plot, "y", heights.ravel(), axes, size[1])
    title = _wrapped(axes.title, size[0]) + (_conditioning(rows.iloc[0]) if "rank" in rows else "")
    # A stated height spares Matplotlib measuring the whole panel to place the title.
    plot.set_title(title, y=1.0)
    plot.set_title(letter, loc="left", y=1.0, x=-0.36 / size[0], fontsize="x-large")
    if axes.marks_gammas:
        mark_gammas(plot, rows, [styles[name].get("color", "black") for name in curves], size)


def legend_entries(panels: dict[str, Axes], table: pd.DataFrame, styles: Styles) -> list[Style]:
    """For these panels of the table."""
    rows, entries = table[table["panel"].isin(panels)], []
    for name, curves in rows.groupby("series", sort=False):
        entry = _style(styles, name, panels[curves["panel"].iloc[0]])
        fitted = [(x, y) for x, y in curves.groupby("panel") if panels[x].fits_slopes]
        if slopes := [f"{fitted_slope(y['x'], y['y'])} ({letter})" for letter, y in fitted]:
            entry["label"] += f": slope {', '.join(slopes)}"
        entries += [entry] * bool(entry["label"])
    entries += [RING] * any(axes.marks_gammas for axes in panels.values())
    is_at_end = "at_end" in rows and bool(rows["at_end"].any())
    return entries + [_BAND] * _has_band(rows) + [_AT_END] * is_at_end


def _style(styles: Styles, name: str, axes: Axes) -> Style:
    return line_style(styles, name) | ({"ls": "none"} if axes.categories else {})


def _has_band(rows: pd.DataFrame) -> bool:
    return "p05" in rows and bool((rows["p05"] < rows["p95"]).any())


def _wrapped(text: str, length: float) -> str:
    """Text may reach a little beyond the side that it labels."""
    return textwrap.fill(text, int((length + 0.3) / _LETTER))


def _set_categories(plot: PlotAxes, axes: Axes, width: float) -> None:
    count = len(axes.categories)
    names = [textwrap.fill(name, int(width / count / _DIGIT) - 1) for name in axes.categories]
    plot.set_xticks(range(1, count + 1), names)
    plot.set_xlim(0.5, count + 0.5)
    plot.xaxis.grid(False)
    for between in range(1, count):
        plot.axvline(between + 0.5, color="0.8", lw=0.5)


def _draw_band(plot: PlotAxes, curve: pd.DataFrame, colour: str) -> None:
    """Matplotlib does not simplify areas as it does lines, so a long band is drawn as its hull."""
    stretches = curve.groupby(np.arange(len(curve)) * _BAND_POINTS // len(curve))
    hull = stretches.agg({"x": "mean", "p05": "min", "p95": "max"})
    plot.fill_between(hull["x"], hull["p05"], hull["p95"], color=colour, alpha=_BAND["alpha"], lw=0)


def _set_axis(plot: PlotAxes, name: str, values: np.ndarray, axes: Axes, length: float) -> None:
    scale, label = getattr(axes, f"{name}scale"), getattr(axes, f"{name}label")
    if scale == "ratio":
        return _set_ratio_axis(plot, values, _wrapped(label, length))
    is_wide = 0 < 10 * values.min() < values.max()
    is_log = bool(values.max() > 0 if scale == "log" else scale == "auto" and is_wide)
    margin = 0.16 if axes.marks_gammas else 0.03 if name == "x" else 0.06
    low, high = ticks.limits(values, is_log, margin)
    if name == "y" and axes.from_zero and not is_log:
        low, high = 0, 1.08 * values.max() or 1
    most = min(int(length / _STEP / (2 if name == "x" else 1)), 8)
    axis = getattr(plot, f"{name}axis")
    if is_log:
        plot.set(**{f"{name}scale": "log"})
        axis.set_minor_locator(NullLocator())
        marks = ticks.log_ticks(low, high, most)
    else:
        marks = ticks.linear_ticks(low, high, int(length / _DIGIT) if name == "x" else None, most)
    getattr(plot, f"set_{name}lim")(low, high)
    axis.set_ticks(marks.positions, marks.labels)
    axis.set_label_text("\n".join(_wrapped(x, length) for x in (label + marks.suffix).split("\n")))


def _set_ratio_axis(plot: PlotAxes, values: np.ndarray, label: str) -> None:
    """Logarithmic near 1 and ever more compressed above, so that 1.5 and 1e6 can both be read."""

    def squeeze(ratios: Any) -> np.ndarray:
        return np.arcsinh(np.log10(np.maximum(ratios, 1e-300)) / 0.3)

    def stretch(heights: Any) -> Any:
        return 10 ** (0.3 * np.sinh(heights))

    plot.set_yscale("function", functions=(squeeze, stretch))
    marks = {1: "1", 2: "2", 10: "10", 1e3: "10³", 1e8: "10⁸"}
    plot.set_yticks(list(marks), list(marks.values()))
    low, high = squeeze(np.array([min(values.min(), 1), max(values.max(), 10)]))
    plot.set(ylim=(stretch(low - 0.15), stretch(high + 0.15)), ylabel=label)


def _conditioning(row: pd.Series) -> str:
    cond = scientific(row["cond"], 3)
    relation = f"= {cond}"
    if row["cond_is_lower_bound"]:
        relation = f"> {power_of_ten(math.floor(math.log10(row['cond'])))}"
    return f"\ncond(A) {relation},  rank(A) = {row['rank']}"
