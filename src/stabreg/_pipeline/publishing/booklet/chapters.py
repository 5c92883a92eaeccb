"""The pages before the figures, and the appendix after them."""

from collections.abc import Iterator
from typing import Any

from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, PageBreak

from stabreg._pipeline.audit.verdicts import ORIGINS
from stabreg._pipeline.publishing.booklet.claim_tables import claim_table
from stabreg._pipeline.publishing.booklet.figure_pages import FigurePage, index
from stabreg._pipeline.publishing.booklet.typesetting import Anchor, Picture, paragraph, table
from stabreg._pipeline.publishing.booklet.words import Words

# Points that must be left on the page for a heading and the start of its text.
_LEAST_ROOM = 90


def opening(
    words: Words, pages: list[FigurePage], recorded: dict[str, Any] | None, provenance: str
) -> Iterator[Flowable]:
    text = words.text
    yield paragraph(text["title"], "title")
    yield from _prose(text["preface"])
    yield from _heading("The method")
    yield from _prose(text["method"])
    yield from _heading("The outcome")
    if recorded:
        yield from _prose(words.outcome())
        yield PageBreak()
        yield from _heading("How to read a page")
        yield from _prose([x.format(**recorded) for x in text["guide"]])
    else:
        yield paragraph("figures/expected/ has no record of the audit, so there are no verdicts.")
    yield from _heading("Errata")
    yield table([["Place", "Printed", "Correction"], *text["errata"]], (1.1, 2, 3))
    yield from _heading("Provenance")
    yield paragraph(provenance, "small")
    yield PageBreak()
    yield from _heading("The figures and their verdicts")
    yield index(pages)


def audit_figures(words: Words, figures: dict[str, dict[str, str]]) -> Iterator[Flowable]:
    yield PageBreak()
    yield Anchor("audit", "Appendix: the audit's figures", 0)
    for name, figure in figures.items():
        heading = paragraph(f"Audit: {figure['heading']}", "heading")
        below = [paragraph(figure["caption"], "small")]
        if claims := words.rows(words.text["audit"].get(name, {})):
            below.append(claim_table(claims, "Statement, with the audit's measurement"))
        anchor = Anchor(f"audit.{name}", figure["heading"], 1)
        yield KeepTogether([anchor, heading, Picture(figure["pdf"], [heading, *below]), *below])


def all_claims(words: Words) -> Iterator[Flowable]:
    yield PageBreak()
    yield from _heading("Appendix: the table of claims")
    for origin in ORIGINS:
        claims = [claim for claim in words.claims.values() if claim["origin"] == origin]
        yield claim_table(claims, words.text["origins"][origin], with_ids=True)


def _heading(title: str) -> Iterator[Flowable]:
    yield CondPageBreak(_LEAST_ROOM)
    yield Anchor(title, title, 0)
    yield paragraph(title, "heading")


def _prose(entries: list[Any]) -> Iterator[Flowable]:
    for entry in entries:
        yield paragraph(entry) if isinstance(entry, str) else paragraph(entry["formula"], "formula")
