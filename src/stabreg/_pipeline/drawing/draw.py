"""Draw a figure from its table."""

import json

from stabreg._atomic import atomic_write
from stabreg._pipeline.drawing.copy_page import copy_page
from stabreg._pipeline.drawing.files import save, with_its_panels
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.page import draw_page
from stabreg._pipeline.drawing.styling import overruled, styled
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import JobError, Task

_OF_FILES = ("font", "font_size", "with_panels")


def run(task: Task) -> str:
    """With its panels, the last output has them after the figure, and any other has the figure."""
    path, (first, *others) = task.inputs["table"].path, (file.path for file in task.outputs)
    table, options = (
        read_table(path),
        {x: y for x, y in task.settings.items() if x not in _OF_FILES},
    )
    panels = options["panels"] = {letter: Axes(*x) for letter, x in options["panels"].items()}
    if missing := sorted(set(panels) - set(table["panel"].unique())):
        raise JobError(f"{path} has no panel {missing[0]}. Delete it and run again to rebuild it.")
    with styled(task, json.dumps(options, ensure_ascii=False), first.endswith(".pgf")) as lettering:
        page = draw_page(table, lettering=lettering, is_opaque=first.endswith(".eps"), **options)
        if task.settings.get("with_panels"):
            with atomic_write(task.outputs[-1].path) as stream:
                with_its_panels(page).write(stream)
            for drawing in others:
                copy_page(drawing, 0, first)
        else:
            save(page.figure, first)
    return overruled(task)
