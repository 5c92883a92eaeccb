"""Draw a figure from its table."""

from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style

from stabreg._pipeline.drawing.files import save
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.page import Page, draw_page
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import JobError, Task


def run(task: Task) -> None:
    with drawn(task) as page:
        for output in task.outputs:
            save(page.figure, output.path)


@contextmanager
def drawn(task: Task) -> Iterator[Page]:
    path = task.inputs["table"].path
    table = read_table(path)
    panels = {letter: Axes(*axes) for letter, axes in task.settings["panels"].items()}
    if missing := sorted(set(panels) - set(table["panel"].unique())):
        raise JobError(f"{path} has no panel {missing[0]}. Delete it and run again to rebuild it.")
    # Starting from the defaults keeps a personal matplotlibrc out of the figures.
    with matplotlib.style.context(["default", task.inputs["style"].path]):
        options = {key: value for key, value in task.settings.items() if key != "panels"}
        yield draw_page(table, panels, **options)
