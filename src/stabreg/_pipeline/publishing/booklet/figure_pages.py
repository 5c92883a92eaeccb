"""A figure's page, and its line in the index."""

from collections.abc import Iterator
from typing import NamedTuple

from reportlab.platypus import Flowable

from stabreg._pipeline.audit.verdicts import COLOURS, NOT_CHECKABLE, OURS, PAPER, tally
from stabreg._pipeline.publishing.booklet import typesetting
from stabreg._pipeline.publishing.booklet.claim_tables import Row, claim_table, counted
from stabreg._pipeline.publishing.booklet.measurements import Measurements
from stabreg._pipeline.publishing.booklet.typesetting import faint, join, link, paragraph, table

_PANELS_ACROSS = 6
THESIS = "thesis"


class FigurePage(NamedTuple):
    name: str
    heading: str
    section: str
    shows: str
    case: str
    caption: str
    pdf: str
    measurements: Measurements
    claims: list[Row]
    notes: list[str]
    # Why the record says nothing of this figure, if it does not.
    no_verdict: str

    @property
    def anchor(self) -> str:
        return f"figure.{self.name}"


def figure_page(page: FigurePage, related: list[FigurePage]) -> list[Flowable]:
    heading = paragraph(join(f"{page.heading}: {page.shows}", faint(page.section)), "heading")
    words = [paragraph(page.caption, "small"), *_measurements(page.measurements), *_claims(page)]
    notes = list(page.notes)
    if related:
        links = join(*(link(x.heading, x.anchor) for x in related), between=", ")
        notes.append(join("See also ", links, ".", between=""))
    if notes:
        words.append(paragraph(join(typesetting.bold("Notes."), *notes), "small"))
    anchor = typesetting.Anchor(page.anchor, f"{page.heading}: {page.shows}; {page.case}", 1)
    return [anchor, heading, typesetting.Picture(page.pdf), *words]


def index(pages: list[FigurePage], thesis: Row | None) -> Flowable:
    rows, shading = [["Fig.", "Shows", "Case", "The paper's claims"]], []
    if thesis:
        rows.append(
            [link("All", THESIS), "the main thesis", "on the first page", thesis["verdict"]]
        )
        shading.append((3, 1, COLOURS[thesis["verdict"]]))
    for number, page in enumerate(pages, len(rows)):
        name = link(page.heading.removeprefix("Figure "), page.anchor)
        rows.append([name, page.shows, page.case, _summary(page)])
        # The shade is that of the worst verdict that decides anything.
        decided = [x for x, count in tally(page.claims).items() if count and x != NOT_CHECKABLE]
        shading += [(3, number, COLOURS[verdict]) for verdict in decided[-1:]]
    is_numbered = all(len(page.heading) <= len("Figure 42") for page in pages)
    return table(rows, (0.6 if is_numbered else 2, 2.1, 5, 4.3), shading)


def _summary(page: FigurePage) -> str:
    if page.no_verdict:
        return "no verdict"
    summary = counted(page.claims)
    if readings := [x | {"origin": PAPER} for x in page.claims if x["origin"] not in (PAPER, OURS)]:
        return join(summary, faint(f"(not counted: {counted(readings)})"))
    return summary or "no claim"


def _claims(page: FigurePage) -> Iterator[Flowable]:
    if page.no_verdict:
        yield paragraph(f"No verdict: {page.no_verdict}.", "small")
    elif all(claim["origin"] == OURS for claim in page.claims):
        yield paragraph("No claim: the text says nothing of this figure.", "small")
    if page.claims:
        yield claim_table(
            page.claims, "What the paper claims, and what the audit measures over many draws"
        )


def _measurements(found: Measurements) -> Iterator[Flowable]:
    letters = list(found.cells)
    for start in range(0, len(letters), _PANELS_ACROSS):
        shown = letters[start : start + _PANELS_ACROSS]
        labels = dict.fromkeys(label for letter in shown for label in found.cells[letter])
        rows = [[label, *(found.cells[x].get(label, "") for x in shown)] for label in labels]
        first = max(24, *map(len, labels)) + 2
        others = (max(len(row[k]) for row in rows) + 2 for k in range(1, len(shown) + 1))
        yield table(
            [[f"In this figure, by {found.across.lower()}", *shown], *rows], [first, *others]
        )
    if found.remark:
        yield paragraph(found.remark, "small")
