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

from stabreg._pipeline.drawing.layout import WIDTH, Axes
from stabreg._pipeline.drawing.panel import Styles, draw_panel, legend_entries

_LEFT, _RIGHT, _BELOW, _ABOVE = 0.7, 0.14, 0.42, 0.26
_LINE, _DIGIT, _LETTER = 0.17, 0.067, 0.07
# In letters: the line and gaps beside a label in a legend.
_HANDLE = 7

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
    # A lone panel of contestants has the whole width, for its names and its legend.
    is_wide = any(axes.categories or axes.fits_slopes for axes in panels.values())
    cell_width = WIDTH if len(panels) == 1 and is_wide else WIDTH / columns
    columns = min(columns, len(panels))
    width, size = (
        columns * cell_width,
        (cell_width - _LEFT - _RIGHT, min(0.43 * cell_width + 0.08, 1.9)),
    )
    figure, by_panel = Figure(), dict(list(table.groupby("panel")))
    for letter, axes in panels.items():
        draw_panel(figure.add_axes((0, 0, 1, 1)), letter, axes, by_panel[letter], styles, size)
    entries = [legend_entries({x: axes}, by_panel[x], styles) for x, axes in panels.items()]
    together = legend_entries(panels, table, styles)

    headings = {
        10: textwrap.wrap(title, int(12 * width)),
        8.5: textwrap.wrap(subtitle, int(14.5 * width)),
    }
    header = sum(_LINE * len(lines) + 0.06 for lines in headings.values() if lines)
    header += 0.06 * bool(header)
    cells = _arrange(
        figure, columns, (cell_width, size[1]), header, _legend_height(together, width)
    )
    _add_legend(figure, together, width, (width / 2, 0))
    depth = 0.08
    for points, lines in headings.items():
        if lines:
            height = 1 - depth / figure.get_figheight()
            text = figure.text(0.5, height, "\n".join(lines), size=points, ha="center", va="top")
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
        bottom = cell.y0 - _legend_height(entries, cell.width)
        legend = _add_legend(figure, entries, cell.width, (cell.x0 + cell.width / 2, bottom))
        plot.set_visible(True)
        yield Bbox.from_extents(cell.x0, bottom, cell.x1, cell.y1)
        plot.set_visible(False)
        if legend:
            legend.remove()


def _legend_layout(entries: Entries, width: float) -> tuple[list[str], int]:
    """The labels, wrapped to fit this width, and the number of columns they go in."""
    room = int(width / _LETTER)
    labels = [textwrap.fill(entry["label"], room - _HANDLE) for entry in entries]
    lengths = [len(entry["label"]) + _HANDLE for entry in entries]
    for count in range(min(len(entries), 4), 1, -1):
        if sum(map(max, np.array_split(lengths, count))) <= room:
            return labels, count
    return labels, 1


def _legend_height(entries: Entries, width: float) -> float:
    labels, count = _legend_layout(entries, width)
    rows = max(map(sum, np.array_split([label.count("\n") + 1 for label in labels], count)))
    return _LINE * rows + 0.08 * bool(rows)


def _add_legend(
    figure: Figure, entries: Entries, width: float, foot: tuple[float, float]
) -> Legend | None:
    if not entries:
        return None
    labels, count = _legend_layout(entries, width)
    return figure.legend(
        [Line2D([], [], **entry) for entry in entries],
        labels,
        loc="lower center",
        bbox_to_anchor=tuple(foot / figure.get_size_inches()),
        ncols=count,
        borderaxespad=0.1,
        columnspacing=0.2 * width,
        handletextpad=0.4,
    )


def _arrange(
    figure: Figure, columns: int, size: tuple[float, float], header: float, footer: float
) -> list[Bbox]:
    """`size` is the width of a panel with its labels, and the height of its plot."""
    plots, cells, (cell_width, plot_height) = figure.axes, [], size
    left = max(map(_left_margin, plots))
    above = _ABOVE + _LINE * max(plot.get_title().count("\n") for plot in plots)
    feet = [x.get_text() for plot in plots for x in (plot.xaxis.label, *plot.get_xticklabels())]
    below = _BELOW + _LINE * max(foot.count("\n") for foot in feet)
    cell_height, plot_width = above + plot_height + below, cell_width - left - _RIGHT
    width = columns * cell_width
    height = header + math.ceil(len(plots) / columns) * cell_height + footer
    figure.set_size_inches(width, height)
    for index, plot in enumerate(plots):
        row, column = divmod(index, columns)
        x, y = column * cell_width, height - header - (row + 1) * cell_height
        cells.append(Bbox.from_bounds(x, y, cell_width, cell_height))
        corner = (x + left) / width, (y + below) / height
        plot.set_position((*corner, plot_width / width, plot_height / height))
        # Stated places spare Matplotlib measuring every tick label each time that it draws.
        plot.xaxis.set_label_coords(0.5, -0.22 / plot_height)
        plot.yaxis.set_label_coords(-(_DIGIT * _widest_label(plot) + 0.12) / plot_width, 0.5)
    return cells


def _widest_label(plot: PlotAxes) -> int:
    return max(map(len, plot.yaxis.get_major_formatter().format_ticks(list(plot.get_yticks()))))


def _left_margin(plot: PlotAxes) -> float:
    return 0.32 + _DIGIT * max(4, _widest_label(plot)) + _LINE * plot.get_ylabel().count("\n")
