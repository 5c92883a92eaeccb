"""Words, tables and pictures on A4 pages, set by ReportLab. Lengths are in points."""

import io
import re
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, Literal

import matplotlib
from pypdf import PdfReader, PdfWriter
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Paragraph, Table

from stabreg._pipeline.publishing.booklet.embedding import embed

Style = Literal["title", "heading", "subheading", "body", "formula", "small", "cell"]

_MARGIN, _FOOT = 48, 36
# About the width of a letter in a cell.
_LETTER = 4.6
WIDTH, HEIGHT = A4[0] - 2 * _MARGIN, A4[1] - 2 * _FOOT
# The font of the figures, which Matplotlib ships.
_FONTS = ("DejaVuSerif", "DejaVuSerif-Bold")
_STYLES: dict[Style, dict[str, Any]] = {
    "title": {"fontSize": 19, "fontName": _FONTS[1], "spaceAfter": 8},
    "heading": {"fontSize": 13, "fontName": _FONTS[1], "spaceBefore": 10, "spaceAfter": 4},
    "subheading": {"fontSize": 9, "fontName": _FONTS[1], "spaceBefore": 7, "spaceAfter": 2},
    "body": {"fontSize": 9.2, "spaceAfter": 5},
    "formula": {"fontSize": 10, "spaceAfter": 6, "leftIndent": 28},
    "small": {"fontSize": 8.2, "spaceAfter": 2},
    "cell": {"fontSize": 7.5},
}


class Markup(str):
    """Text with ReportLab's tags. Any other string is set as it stands, so a user's may hold <."""


def join(*parts: str, between: str = " ") -> Markup:
    return Markup(between.join(map(_markup, filter(None, parts))))


def bold(text: str) -> Markup:
    return Markup(f'<font name="{_FONTS[1]}">{_markup(text)}</font>')


def faint(text: str) -> Markup:
    return Markup(f'<font color="#505050" size="7">{_markup(text)}</font>')


def link(text: str, anchor: str) -> Markup:
    return Markup(f'<a href="#{anchor}" color="#1546d6">{_markup(text)}</a>')


def paragraph(text: str, style: Style = "body") -> Paragraph:
    return Paragraph(_markup(text), _style(style))


def table(
    rows: Sequence[Sequence[Any]],
    shares: Sequence[float],
    shading: Iterable[tuple[int, int, str]] = (),
) -> Table:
    """The first row is the head. `shading` has a column, a row and a colour for some cells."""
    cells = [[paragraph(bold(x), "cell") for x in rows[0]]]
    cells += [[paragraph(x, "cell") if isinstance(x, str) else x for x in row] for row in rows[1:]]
    style = [
        ("FONTNAME", (0, 0), (-1, -1), _FONTS[0]),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, "#b0b0b0"),
        ("LINEBELOW", (0, 0), (-1, 0), 0.6, "#000000"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
        *(("BACKGROUND", (x, y), (x, y), colour) for x, y, colour in shading),
    ]
    widths = [WIDTH * share / sum(shares) for share in shares]
    return Table(cells, widths, style=style, repeatRows=1, spaceBefore=3, spaceAfter=4)


def value_table(labels: Sequence[str], values: Sequence[str], width: float) -> Table:
    """Values under their labels, small enough to stand in a cell of another table."""
    lengths = [max(len(x), len(y)) + 2 for x, y in zip(labels, values, strict=True)]
    widths = [x * min(_LETTER, width / sum(lengths)) for x in lengths]
    style = [
        ("FONTNAME", (0, 0), (-1, -1), _FONTS[0]),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("GRID", (0, 0), (-1, -1), 0.3, "#c8c8c8"),
        ("BACKGROUND", (0, 0), (-1, 0), "#f3f3f3"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0.5) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 3) for side in ("LEFT", "RIGHT")),
    ]
    cells = [[paragraph(x, "cell") for x in row] for row in (labels, values)]
    return Table(cells, widths, style=style, hAlign="LEFT", spaceBefore=1, spaceAfter=1)


class Anchor(Flowable):
    """A place that links lead to, and its entry in the PDF's outline."""

    def __init__(self, name: str, title: str, level: int) -> None:
        super().__init__()
        self._name, self._title, self._level = name, title, level

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(self._name, 0, _MARGIN / 2)
        self.canv.addOutlineEntry(self._title, self._name, self._level)


class Picture(Flowable):
    """The page of another PDF, at its own size if that fits a page."""

    def __init__(self, path: str) -> None:
        super().__init__()
        self.page, self.hAlign = PdfReader(path).pages[0], "CENTER"
        width, height = float(self.page.mediabox.width), float(self.page.mediabox.height)
        self._scale = min(1, WIDTH / width, (HEIGHT - 32) / height)
        self.width, self.height = self._scale * width, self._scale * height

    def draw(self) -> None:
        pictures = self.canv.pictures
        name = f"Picture{len(pictures)}"
        self.canv.scale(self._scale, self._scale)
        self.canv.addLiteral(f"/{name} Do")
        pictures.append((self.canv.getPageNumber() - 1, name, self.page))


def typeset(story: list[Flowable], title: str) -> PdfWriter:
    stream, pictures = io.BytesIO(), list[Any]()

    def begin_page(canvas: Any, _: object) -> None:
        canvas.pictures = pictures
        canvas.setFont(_FONTS[0], 8)
        canvas.drawRightString(A4[0] - _MARGIN, _FOOT / 1.7, str(canvas.getPageNumber()))

    frame = Frame(_MARGIN, _FOOT, WIDTH, HEIGHT, 0, 0, 0, 0)
    BaseDocTemplate(
        stream,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=begin_page)],
        initialFontName=_style("body").fontName,
        invariant=True,
    ).build(story)
    writer = PdfWriter(clone_from=stream)
    for placement in pictures:
        embed(writer, *placement)
    # In place of ReportLab's, which has a made-up date.
    writer.metadata = {"/Title": title, "/Creator": "stabreg"}
    writer.page_mode = "/UseOutlines"
    return writer


def _markup(text: str) -> str:
    if isinstance(text, Markup):
        return text
    # "γ = 1" stays on one line.
    return re.sub(r" ([=≥≤−]|&gt;|&lt;) ", "\xa0\\1\xa0", escape(text, quote=False))


@cache
def _style(name: Style) -> ParagraphStyle:
    for font in set(_FONTS) - set(pdfmetrics.getRegisteredFontNames()):
        file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{font}.ttf")
        pdfmetrics.registerFont(TTFont(font, str(file)))
    options = {"fontName": _FONTS[0], **_STYLES[name]}
    return ParagraphStyle(name, leading=1.3 * options["fontSize"], **options)
