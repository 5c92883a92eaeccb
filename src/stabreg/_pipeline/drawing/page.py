"""Panels on a page, with a legend beneath them where it can cover nothing.

Margins are worked out in inches: an automatic layout draws everything twice, and would give a
panel a different size in each figure.
"""

import logging
import math
import textwrap
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes as PlotAxes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from stabreg._atomic import atomic_write
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.panel import draw_panel, legend_entries
from stabreg._pipeline.drawing.typesetting import FULL_ALPHABET

_PLOT_WIDTH, _PLOT_HEIGHT = 2.62, 1.9
_RIGHT, _BELOW, _ABOVE = 0.2, 0.48, 0.3
_LINE, _DIGIT = 0.19, 0.062


def draw_page(
    table: pd.DataFrame,
    panels: dict[str, Axes],
    palette: str,
    title: str = "",
    columns: int = 2,
    subtitle: str = "",
) -> Figure:
    figure = Figure()
    legend = {}
    for letter, axes in panels.items():
        rows = table[table["panel"] == letter]
        draw_panel(figure.add_axes((0, 0, 1, 1)), letter, axes, table, palette)
        for entry in legend_entries(axes, rows, palette):
            legend[entry["label"]] = Line2D([], [], **entry)

    columns = min(columns, len(panels))
    is_short = len("".join(legend)) <= 26 * columns**2
    legend_columns = min(
        len(legend), (4 if len(legend) == 4 <= 2 * columns else 3) if is_short else 2
    )
    headings = {
        11.4: textwrap.wrap(title, 45 * columns),
        9.5: textwrap.wrap(subtitle, 56 * columns),
    }
    header = sum(_LINE * len(lines) + 0.06 for lines in headings.values() if lines)
    header += 0.12 * bool(header)
    footer = _LINE * math.ceil(len(legend) / legend_columns) + 0.08 if legend else 0
    _arrange(figure, columns, header, footer)
    if legend:
        figure.legend(
            handles=list(legend.values()),
            loc="lower center",
            ncols=legend_columns,
            borderaxespad=0.1,
            columnspacing=1.0 * columns,
            handletextpad=0.4,
        )
    depth = 0.08
    for size, lines in headings.items():
        if lines:  # It may be the user's text: a dollar sign in it is a dollar sign.
            where, text = (0.5, 1 - depth / figure.get_figheight()), "\n".join(lines)
            style: dict[str, Any] = {"ha": "center", "va": "top", "fontfamily": FULL_ALPHABET}
            figure.text(*where, text, size=size, parse_math=False, **style)
            depth += _LINE * len(lines) + 0.06
    return figure


def _arrange(figure: Figure, columns: int, header: float, footer: float) -> None:
    plots = figure.axes
    left = max(map(_left_margin, plots))
    above = _ABOVE + _LINE * max(plot.get_title().count("\n") for plot in plots)
    below = _BELOW + _LINE * max(plot.get_xlabel().count("\n") for plot in plots)
    cell_width, cell_height = left + _PLOT_WIDTH + _RIGHT, above + _PLOT_HEIGHT + below
    width = columns * cell_width
    height = header + math.ceil(len(plots) / columns) * cell_height + footer
    figure.set_size_inches(width, height)
    for index, plot in enumerate(plots):
        row, column = divmod(index, columns)
        x, y = column * cell_width + left, height - header - (row + 1) * cell_height + below
        plot.set_position((x / width, y / height, _PLOT_WIDTH / width, _PLOT_HEIGHT / height))


def _left_margin(plot: PlotAxes) -> float:
    labels = [] if plot.get_yscale() == "log" else plot.get_yticklabels()
    digits = max([5, *(len(label.get_text().replace("$", "")) for label in labels)])
    return 0.42 + _DIGIT * digits + _LINE * plot.get_ylabel().count("\n")


def save(figure: Figure, path: str | Path) -> None:
    kind = Path(path).suffix.removeprefix(".")
    # It remarks on the age of the Computer Modern files each time that it embeds one.
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    no_date = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    with atomic_write(path) as stream:
        figure.savefig(stream, format=kind, metadata=no_date.get(kind, {}))
