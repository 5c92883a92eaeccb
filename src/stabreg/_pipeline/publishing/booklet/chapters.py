"""The pages before the figures, and the appendix after them."""

from collections.abc import Iterator
from typing import Any

from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, PageBreak

from stabreg._pipeline.audit.verdicts import ORIGINS
from stabreg._pipeline.publishing.booklet.claim_tables import claim_table
from stabreg._pipeline.publishing.booklet.figure_pages import THESIS, FigurePage, index
from stabreg._pipeline.publishing.booklet.typesetting import (
    Anchor,
    Picture,
    join,
    link,
    paragraph,
    table,
)
from stabreg._pipeline.publishing.booklet.words import Words

# Points that must be left on the page for a heading and the start of its text.
_LEAST_ROOM = 90
# By name, the figures that are drawn from a record: each one's heading, caption and PDF.
Pictures = dict[str, dict[str, str]]


def opening(words: Words, pages: list[FigurePage], pictures: Pictures) -> Iterator[Flowable]:
    """The verdict on the main thesis, and the index."""
    text, thesis = words.text, words.claims.get("headline")
    yield Anchor(THESIS, "The outcome", 0)
    yield paragraph(text["title"], "title")
    yield from _prose(text["preface"])
    if thesis:
        yield claim_table([thesis], "The paper's main thesis")
        yield from _captioned(pictures["headline"]) if "headline" in pictures else ()
    if words.claims and words.is_current:
        yield from _prose(words.outcome())
    else:
        yield paragraph(text["older record" if words.claims else "no record"])
    yield PageBreak()
    yield from _heading("The figures and their verdicts")
    yield index(pages, thesis)
    parts = [x["heading"] for x in text["followup"] if _is_drawn(x, pictures)]
    links = (link(x, x) for x in (*parts, "The method", "How to read a page", "Errata"))
    yield paragraph(join("After the figures:", join(*links, between="; ")), "small")


def followup(words: Words, pictures: Pictures) -> Iterator[Flowable]:
    for position, part in enumerate(x for x in words.text["followup"] if _is_drawn(x, pictures)):
        yield PageBreak()
        yield from [Anchor("followup", "Follow-up", 0)] * (not position)
        yield from _heading(part["heading"], 1)
        yield from _prose([words.filled(x) if isinstance(x, str) else x for x in part["text"]])
        if rows := [list(map(words.filled, row)) for row in part.get("table", [])]:
            yield table(rows, part["shares"])
        yield from (KeepTogether(list(_captioned(pictures[x]))) for x in part["figures"])


def method(words: Words, recorded: dict[str, Any] | None, provenance: str) -> Iterator[Flowable]:
    yield PageBreak()
    yield Anchor("appendix", "Appendix", 0)
    yield from (*_heading("The method", 1), *_prose(words.text["method"]))
    yield from _heading("How to read a page", 1)
    yield from _prose([x.format(**recorded) for x in words.text["guide"]] if recorded else [])
    yield from _heading("Errata", 1)
    yield table([["Place", "Printed", "Correction"], *words.text["errata"]], (1.1, 2, 3))
    yield from (*_heading("Provenance", 1), paragraph(provenance, "small"))


def audit_figures(words: Words, pictures: Pictures) -> Iterator[Flowable]:
    yield PageBreak()
    yield Anchor("audit", "Appendix: the audit's figures", 0)
    for name in (x for x in words.text["audit"] if x in pictures):
        title = pictures[name]["heading"]
        heading = Anchor(f"audit.{name}", title, 1), paragraph(f"Audit: {title}", "heading")
        picture, caption = _captioned(pictures[name])
        yield from (KeepTogether([*heading, picture]), caption)
        if claims := words.rows(words.text["audit"][name]):
            yield claim_table(claims, "Statement, with the audit's measurement")


def all_claims(words: Words) -> Iterator[Flowable]:
    yield PageBreak()
    yield from _heading("Appendix: the table of claims")
    for origin in ORIGINS:
        claims = [claim for claim in words.claims.values() if claim["origin"] == origin]
        yield from [claim_table(claims, words.text["origins"][origin], True)] * bool(claims)


def _is_drawn(part: dict[str, Any], pictures: Pictures) -> bool:
    return all(name in pictures for name in part["figures"])


def _captioned(picture: dict[str, str]) -> tuple[Flowable, Flowable]:
    return Picture(picture["pdf"]), paragraph(picture["caption"], "small")


def _heading(title: str, level: int = 0) -> Iterator[Flowable]:
    yield CondPageBreak(_LEAST_ROOM)
    yield Anchor(title, title, level)
    yield paragraph(title, "heading")


def _prose(entries: list[Any]) -> Iterator[Flowable]:
    for entry in entries:
        yield paragraph(entry) if isinstance(entry, str) else paragraph(entry["formula"], "formula")
