"""Draw a figure whose panels are images, from a table with a row for each pixel."""

import pandas as pd
from matplotlib.axes import Axes as PlotAxes
from matplotlib.figure import Figure

from stabreg._pipeline.drawing.files import save
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.styling import styled
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import JobError, Task

# In inches.
_GAP, _LEFT, _ABOVE, _BELOW, _HEADER = 0.1, 0.25, 0.22, 0.42, 0.35


def run(task: Task) -> None:
    path, columns = task.inputs["table"].path, task.settings["columns"]
    table, panels = read_table(path), task.settings["panels"]
    if {"value", "error"} - set(table) or set(panels) - set(table["panel"]):
        raise JobError(f"{path} lacks some of its images. Delete it and run again to rebuild it.")
    width = task.settings["width"] / 72
    side = (width - _LEFT) / columns - _GAP
    cell = _ABOVE + side + _BELOW
    height = _HEADER + len(panels) // columns * cell
    with styled(task):
        figure = Figure((width, height))
        figure.suptitle(task.settings["title"], y=1 - 0.08 / height)
        for index, (letter, axes) in enumerate(panels.items()):
            row, column = divmod(index, columns)
            x, y = _LEFT + column * (side + _GAP), height - _HEADER - (row + 1) * cell + _BELOW
            plot = figure.add_axes((x / width, y / height, side / width, side / height))
            _draw_image(plot, letter, Axes(*axes), table[table["panel"] == letter])
        save(figure, task.output.path)


def _draw_image(plot: PlotAxes, letter: str, axes: Axes, rows: pd.DataFrame) -> None:
    # Solutions share the exact image's scale, so that their greys can be compared.
    low, high = (None, None) if rows["series"].iloc[0] == "data" else (0, 1)
    pixels = rows.pivot(index="y", columns="x", values="value")
    plot.imshow(pixels, "gray", vmin=low, vmax=high, aspect="auto", interpolation="none")
    error = rows["error"].iloc[0]
    caption = axes.xlabel if pd.isna(error) else f"error {error:.3f}"
    plot.set(xticks=[], yticks=[], xlabel=f"{axes.title}\n{caption}", ylabel=axes.ylabel)
    plot.set_title(letter, loc="left", y=1.0)
