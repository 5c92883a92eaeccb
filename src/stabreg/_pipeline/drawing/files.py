"""Pictures as files, with no date in them."""

import io
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from stabreg._atomic import atomic_write
from stabreg._pipeline.drawing.page import Page, single_panels

_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def save(figure: Figure, path: str | Path) -> None:
    kind = Path(path).suffix.removeprefix(".")
    with atomic_write(path) as stream:
        figure.savefig(stream, format=kind, metadata=_NO_DATE.get(kind, {}))


def with_its_panels(page: Page) -> bytes:
    """A PDF of the whole figure and then of each panel, for which the font is embedded once."""
    stream = io.BytesIO()
    with PdfPages(stream, metadata=_NO_DATE["pdf"]) as document:
        document.savefig(page.figure)  # type: ignore[no-untyped-call, unused-ignore]
        for part in single_panels(page):
            document.savefig(page.figure, bbox_inches=part)  # type: ignore[no-untyped-call, unused-ignore]
    return stream.getvalue()
