"""Words on A4 pages, set by Matplotlib so that no LaTeX is needed. Lengths are in points."""

import io
import logging
from functools import cache
from typing import Any, Literal, NamedTuple

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

Style = Literal["title", "source", "heading", "body", "margin"]

FULL_ALPHABET = ["STIXGeneral", "DejaVu Sans"]
_WIDTH, _HEIGHT, _MARGIN = 595.3, 841.9, 54.0
_MEASURE = _WIDTH - 2 * _MARGIN
_LEADING = 1.35
_FONTS: dict[Style, dict[str, Any]] = {
    "title": {"size": 22, "weight": "bold"},
    "source": {"size": 13, "style": "italic"},
    "heading": {"size": 14, "weight": "bold"},
    "body": {"size": 11},
    "margin": {"size": 9},
}


class Paragraph(NamedTuple):
    text: str
    style: Style = "body"


class Line(NamedTuple):
    text: str
    style: Style
    baseline: float
    align: Literal["left", "right"] = "left"


class Sheet(NamedTuple):
    lines: list[Line]
    # The lower left corner of its picture, and the scale.
    place: tuple[float, float, float] = (0, 0, 1)


def text_sheet(paragraphs: list[Paragraph]) -> Sheet:
    lines, top = list[Line](), _HEIGHT - 1.5 * _MARGIN
    for paragraph in paragraphs:
        lines += _set(paragraph, top - 12 * (paragraph.style == "heading"))
        top = lines[-1].baseline - 9
    return Sheet(lines)


def figure_sheet(heading: str, section: str, caption: str, size: tuple[float, float]) -> Sheet:
    """With room for a picture of this size, which is shrunk if need be."""
    head = _set(Paragraph(heading, "heading"), _HEIGHT - _MARGIN)
    top = head[-1].baseline - 12
    room = _set(Paragraph(caption), top - 6)[-1].baseline - _MARGIN
    scale = min(1.0, _MEASURE / size[0], room / size[1])
    bottom = top - scale * size[1]
    corner = Line(section, "margin", _HEIGHT - _MARGIN / 1.5, "right")
    lines = [*head, corner, *_set(Paragraph(caption), bottom - 6)]
    return Sheet(lines, ((_WIDTH - scale * size[0]) / 2, bottom, scale))


def as_pdf(sheets: list[Sheet]) -> io.BytesIO:
    stream = io.BytesIO()
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with PdfPages(stream, metadata={"CreationDate": None}) as document:
        for number, sheet in enumerate(sheets, 1):
            page = Figure((_WIDTH / 72, _HEIGHT / 72), frameon=False)
            for line in [*sheet.lines, Line(str(number), "margin", _MARGIN / 1.5, "right")]:
                page.text(
                    (_MARGIN if line.align == "left" else _WIDTH - _MARGIN) / _WIDTH,
                    line.baseline / _HEIGHT,
                    line.text,
                    fontproperties=_font(line.style),
                    horizontalalignment=line.align,
                    parse_math=False,
                )
            document.savefig(page)  # type: ignore[no-untyped-call, unused-ignore]
    return stream


def _set(paragraph: Paragraph, top: float) -> list[Line]:
    text, style = paragraph
    rows, used = list[list[str]](), _MEASURE
    space = _width("a a", style) - _width("aa", style)
    # A formula stays on one line.
    for sign in "=+":
        text = text.replace(f" {sign} ", f"\xa0{sign}\xa0")
    for word in text.split(" "):
        used += space + _width(word, style)
        if used > _MEASURE:
            rows.append([])
            used = _width(word, style)
        rows[-1].append(word.replace("\xa0", " "))
    step = _LEADING * _FONTS[style]["size"]
    return [Line(" ".join(row), style, top - k * step) for k, row in enumerate(rows, 1)]


@cache
def _width(word: str, style: Style) -> float:
    return text_to_path.get_text_width_height_descent(word, _font(style), ismath=False)[0]


def _font(style: Style) -> FontProperties:
    return FontProperties(FULL_ALPHABET, **_FONTS[style])
