"""Copy one panel out of a figure's drawing, which has a page for each."""

from pypdf import PdfReader, PdfWriter
from pypdf.errors import PyPdfError

from stabreg._atomic import atomic_write
from stabreg._pipeline.task import JobError, Task


def run(task: Task) -> None:
    copy_page(task.inputs["drawing"].path, task.settings["page"], task.output.path)


def copy_page(source: str, number: int, target: str) -> None:
    writer = PdfWriter()
    try:
        writer.add_page(PdfReader(source).pages[number])
    except (PyPdfError, IndexError):
        raise JobError(f"{source} is damaged. Delete it and run again to rebuild it.") from None
    with atomic_write(target) as stream:
        writer.write(stream)
