"""Draw a figure, or one of its panels, from its table."""

import matplotlib.style

from stabreg._pipeline.drawing.formulas import remember_formulas
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.page import draw_page, save
from stabreg._pipeline.runner.task import JobError, Task
from stabreg._pipeline.storage.tables import read_table


def run(task: Task) -> None:
    path = task.inputs["table"].path
    table = read_table(path)
    panels = {letter: Axes(*axes) for letter, axes in task.settings["panels"].items()}
    if missing := sorted(set(panels) - set(table["panel"].unique())):
        raise JobError(f"{path} has no panel {missing[0]}. Delete it and run again to rebuild it.")
    remember_formulas()
    # Starting from the defaults keeps a personal matplotlibrc out of the figures.
    with matplotlib.style.context(["default", task.inputs["style"].path]):
        options = {key: value for key, value in task.settings.items() if key != "panels"}
        figure = draw_page(table, panels, **options)
        for output in task.outputs:
            save(figure, output.path)
