"""Panels on a page, with a legend beneath them where it can cover nothing.

Margins are worked out in inches: an automatic layout draws everything twice, and would give a
panel a different size in each figure.
"""

import math
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes as PlotAxes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.panel import Styles, draw_panel, legend_entries

_PLOT_WIDTH, _PLOT_HEIGHT = 2.62, 1.8
_RIGHT, _BELOW, _ABOVE = 0.2, 0.46, 0.3
_LINE, _DIGIT = 0.18, 0.067
# In characters: a legend under one panel, and the line and gaps beside a label.
_LEGEND_ROOM, _HANDLE = 48, 7

# The style of each entry of a legend.
Entries = list[dict[str, Any]]


class Page(NamedTuple):
    figure: Figure
    # For each panel, the part of the page that it fills, and what its legend would hold.
    cells: list[Bbox]
    entries: list[Entries]


def draw_page(
    table: pd.DataFrame,
    panels: dict[str, Axes],
    styles: Styles,
    title: str = "",
    columns: int = 2,
    subtitle: str = "",
) -> Page:
    figure, by_panel = Figure(), dict(list(table.groupby("panel")))
    for letter, axes in panels.items():
        draw_panel(figure.add_axes((0, 0, 1, 1)), letter, axes, by_panel[letter], styles)
    entries = [legend_entries({x: axes}, by_panel[x], styles) for x, axes in panels.items()]
    together = legend_entries(panels, table, styles)

    # A dot plot has the width of two panels.
    span = 2 if any(axes.categories for axes in panels.values()) else 1
    columns = min(columns, span * len(panels))
    headings = {10: textwrap.wrap(title, 42 * columns), 8.5: textwrap.wrap(subtitle, 50 * columns)}
    header = sum(_LINE * len(lines) + 0.06 for lines in headings.values() if lines)
    header += 0.06 * bool(header)
    cells = _arrange(figure, columns // span, span, header, _legend_height(together, columns))
    _add_legend(figure, together, columns, (figure.get_figwidth() / 2, 0))
    depth = 0.08
    for size, lines in headings.items():
        if lines:
            height = 1 - depth / figure.get_figheight()
            text = figure.text(0.5, height, "\n".join(lines), size=size, ha="center", va="top")
            # A user's title may need more letters. For all text, a fallback would be slow.
            text.set_fontfamily([*text.get_fontfamily(), "DejaVu Sans"])
            depth += _LINE * len(lines) + 0.06
    return Page(figure, cells, entries)


def single_panels(page: Page) -> Iterator[Bbox]:
    """Show each panel in turn, alone and with a legend of its own, and yield the part to keep."""
    figure = page.figure
    for artist in (*figure.axes, *figure.legends, *figure.texts):
        artist.set_visible(False)
    for plot, cell, entries in zip(figure.axes, page.cells, page.entries, strict=True):
        span = round(cell.width / (_PLOT_WIDTH + 1))
        bottom = cell.y0 - _legend_height(entries, span)
        legend = _add_legend(figure, entries, span, (cell.x0 + cell.width / 2, bottom))
        plot.set_visible(True)
        yield Bbox.from_extents(cell.x0, bottom, cell.x1, cell.y1)
        plot.set_visible(False)
        if legend:
            legend.remove()


def _legend_layout(entries: Entries, columns: int) -> tuple[list[str], int]:
    """The labels, wrapped to fit under this many panels, and the number of columns they go in."""
    room = _LEGEND_ROOM * columns
    labels = [textwrap.fill(entry["label"], room - _HANDLE) for entry in entries]
    lengths = [len(entry["label"]) + _HANDLE for entry in entries]
    for count in range(min(len(entries), 4), 1, -1):
        if sum(map(max, np.array_split(lengths, count))) <= room:
            return labels, count
    return labels, 1


def _legend_height(entries: Entries, columns: int) -> float:
    labels, count = _legend_layout(entries, columns)
    rows = max(map(sum, np.array_split([label.count("\n") + 1 for label in labels], count)))
    return _LINE * rows + 0.08 * bool(rows)


def _add_legend(
    figure: Figure, entries: Entries, columns: int, foot: tuple[float, float]
) -> Legend | None:
    if not entries:
        return None
    labels, count = _legend_layout(entries, columns)
    return figure.legend(
        [Line2D([], [], **entry) for entry in entries],
        labels,
        loc="lower center",
        bbox_to_anchor=tuple(foot / figure.get_size_inches()),
        ncols=count,
        borderaxespad=0.1,
        columnspacing=0.8 * columns,
        handletextpad=0.4,
    )


def _arrange(figure: Figure, columns: int, span: int, header: float, footer: float) -> list[Bbox]:
    plots, cells = figure.axes, []
    left = max(map(_left_margin, plots))
    above = _ABOVE + _LINE * max(plot.get_title().count("\n") for plot in plots)
    labels = [plot.get_xlabel() for plot in plots]
    labels += [x.get_text() for x in plots[0].get_xticklabels()] if span > 1 else []
    below = _BELOW + _LINE * max(label.count("\n") for label in labels)
    cell_width, cell_height = span * (left + _PLOT_WIDTH + _RIGHT), above + _PLOT_HEIGHT + below
    plot_width = cell_width - left - _RIGHT
    width = columns * cell_width
    height = header + math.ceil(len(plots) / columns) * cell_height + footer
    figure.set_size_inches(width, height)
    for index, plot in enumerate(plots):
        row, column = divmod(index, columns)
        x, y = column * cell_width, height - header - (row + 1) * cell_height
        cells.append(Bbox.from_bounds(x, y, cell_width, cell_height))
        corner = (x + left) / width, (y + below) / height
        plot.set_position((*corner, plot_width / width, _PLOT_HEIGHT / height))
        # Stated places spare Matplotlib measuring every tick label each time that it draws.
        plot.xaxis.set_label_coords(0.5, -0.24 / _PLOT_HEIGHT)
        plot.yaxis.set_label_coords(-(_DIGIT * _widest_label(plot) + 0.16) / plot_width, 0.5)
    return cells


def _widest_label(plot: PlotAxes) -> int:
    return max(map(len, plot.yaxis.get_major_formatter().format_ticks(list(plot.get_yticks()))))


def _left_margin(plot: PlotAxes) -> float:
    return 0.4 + _DIGIT * max(4, _widest_label(plot)) + _LINE * plot.get_ylabel().count("\n")
