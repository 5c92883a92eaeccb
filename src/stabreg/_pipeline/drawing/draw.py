"""Draw a figure from its table."""

import matplotlib.style

from stabreg._atomic import atomic_write
from stabreg._pipeline.drawing.copy_page import copy_page
from stabreg._pipeline.drawing.files import save, with_its_panels
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.page import draw_page
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import JobError, Task


def run(task: Task) -> None:
    path = task.inputs["table"].path
    table = read_table(path)
    panels = {letter: Axes(*axes) for letter, axes in task.settings["panels"].items()}
    if missing := sorted(set(panels) - set(table["panel"].unique())):
        raise JobError(f"{path} has no panel {missing[0]}. Delete it and run again to rebuild it.")
    # Starting from the defaults keeps a personal matplotlibrc out of the figures.
    with matplotlib.style.context(["default", task.inputs["style"].path]):
        options = {key: value for key, value in task.settings.items() if key != "panels"}
        page, outputs = draw_page(table, panels, **options), [x.path for x in task.outputs]
        if len(outputs) < 3:
            for output in outputs:
                save(page.figure, output)
            return
        # The figure is laid out once, for its PNG, its PDF and the PDF of each of its panels.
        pdf, png, drawing = outputs
        save(page.figure, png)
        with atomic_write(drawing) as stream:
            stream.write(with_its_panels(page))
    copy_page(drawing, 0, pdf)
