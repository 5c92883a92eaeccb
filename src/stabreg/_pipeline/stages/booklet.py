"""One document with the outcome, the provenance, and every figure above its caption."""

from pathlib import Path
from typing import Any

import matplotlib.style
from pypdf import PdfReader, PdfWriter

from stabreg._atomic import atomic_write
from stabreg._pipeline.drawing import typesetting
from stabreg._pipeline.drawing.embedding import embed
from stabreg._pipeline.drawing.typesetting import Paragraph
from stabreg._pipeline.runner.task import Task

_TITLE = "Regularization of Discrete Ill-Conditioned Problems Done Right - I"
_DEPARTURES_NAMED = 6


def run(task: Task) -> None:
    with matplotlib.style.context(["default", {"pdf.fonttype": 42}]):
        writer = _assemble(task)
    with atomic_write(task.output.path) as stream:
        writer.write(stream)


def _assemble(task: Task) -> PdfWriter:
    pages = task.settings["pages"]
    pictures = [PdfReader(task.inputs[name].path).pages[0] for name in pages]
    outcome = Path(task.inputs["the outcome"].path).read_text(encoding="utf-8")
    sheets = [typesetting.text_sheet(_first_page(task.settings, outcome))]
    for page, picture in zip(pages.values(), pictures, strict=True):
        size = float(picture.mediabox.width), float(picture.mediabox.height)
        words = page["heading"], page["section"], page["caption"]
        sheets.append(typesetting.figure_sheet(*words, size))

    writer = PdfWriter(clone_from=typesetting.as_pdf(sheets))
    writer.add_outline_item(title="Outcome and provenance", page_number=0)
    parents: dict[str, Any] = {}
    for number, (page, picture) in enumerate(zip(pages.values(), pictures, strict=True), 1):
        embed(writer, number, picture, *sheets[number].place)
        if (section := page["section"]) not in parents:
            parents[section] = writer.add_outline_item(title=section, page_number=number)
        title = f"{page['heading']}: {page['subtitle']}"
        writer.add_outline_item(title=title, page_number=number, parent=parents[section])
    writer.add_metadata({"/Title": f"The figures of {_TITLE}, reproduced", "/Creator": "stabreg"})
    writer.page_mode = "/UseOutlines"
    return writer


def _first_page(settings: dict[str, Any], outcome: str) -> list[Paragraph]:
    made, departures = settings["provenance"], settings["departures"]
    configuration = "The configuration is the paper's, as we read it."
    if departures:
        more = len(departures) - _DEPARTURES_NAMED
        named = "; ".join(departures[:_DEPARTURES_NAMED]) + f"; and {more} more" * (more > 0)
        named = named.replace("has no expected numbers", "is added")
        configuration = f"The configuration is not the one that the outcome describes: {named}."
    packages = ", ".join(f"{name} {version}" for name, version in made["packages"].items())
    count = len(settings["pages"])
    return [
        Paragraph("The figures, reproduced", "title"),
        Paragraph(f"I. Dione, {_TITLE}", "source"),
        Paragraph(
            f"{count} figure{'s' * (count > 1)} follow{'s' * (count == 1)}, computed by stabreg "
            "from the paper's equations, which numbers in parentheses refer to. The captions are "
            "ours. The paper's images and seeds were not available, so noisy curves can match it "
            "in distribution only."
        ),
        Paragraph("Outcome", "heading"),
        *(Paragraph(" ".join(text.split())) for text in outcome.split("\n\n")),
        Paragraph("The target audit measures each claim; docs/findings.md has the details."),
        Paragraph("Provenance", "heading"),
        Paragraph(f"{configuration} The seed is {settings['seed']}."),
        Paragraph(f"Commit: {made['commit'] or 'not known'}."),
        Paragraph(f"Python {made['python']} on {made['system']}, with {packages}."),
    ]
