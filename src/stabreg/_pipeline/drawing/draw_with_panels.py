"""Lay out a figure once, for its PNG, its PDF and the PDF of each of its panels."""

from stabreg._atomic import atomic_write
from stabreg._pipeline.drawing.copy_page import copy_page
from stabreg._pipeline.drawing.draw import drawn
from stabreg._pipeline.drawing.files import save, with_its_panels
from stabreg._pipeline.task import Task


def run(task: Task) -> None:
    pdf, png, drawing = (output.path for output in task.outputs)
    with drawn(task) as page:
        save(page.figure, png)
        with atomic_write(drawing) as stream:
            stream.write(with_its_panels(page))
    copy_page(drawing, 0, pdf)
