"""Rows of the audit's record, as a reader gets them."""

from collections.abc import Iterable, Iterator

from stabreg._pipeline.audit import verdicts
from stabreg._pipeline.audit.verdicts import NOT_CHECKABLE, tally
from stabreg._pipeline.publishing.content.blocks import Claim, Claims, Span, Values, text

Row = dict[str, str]

# After a count of one, and of more.
_SINGULARS = ("holds", "holds with conditions", "is borderline", "fails", "cannot be checked")
_PLURALS = ("hold", "hold with conditions", "are borderline", "fail", "cannot be checked")
_UNCOUNTED = {
    verdicts.PAPER: "",
    verdicts.READING: "under this reading; not counted",
    verdicts.REPEAT: "its cause is counted once, elsewhere",
    verdicts.ERRATUM: "an erratum; not counted",
    verdicts.OURS: "our statement; not counted",
}


def claim_table(rows: Iterable[Row], head: str, with_ids: bool = False) -> Claims:
    return Claims(head, [_claim(row, with_ids) for row in rows])


def counted(claims: Iterable[Row]) -> str:
    """As in: 3 hold, 1 fails."""
    forms = zip(tally(claims).values(), _SINGULARS, _PLURALS, strict=True)
    return ", ".join(f"{count} {many if count > 1 else one}" for count, one, many in forms if count)


def _claim(row: Row, with_id: bool) -> Claim:
    condition = row["condition"] and text(Span("Condition:", "bold"), row["condition"])
    why = "Why not checkable" if row["verdict"] == NOT_CHECKABLE else "Criterion"
    return Claim(
        text(row["claim"], f"[{row['paper']}]", Span(row["id"] * with_id, "faint"), condition),
        list(_measured(row["measured"])),
        f"{why}: {row['criterion']}",
        row["verdict"],
        _UNCOUNTED[row["origin"]],
    )


def _measured(measured: str) -> Iterator[str | Values]:
    """A sentence of the form `label: value; label: value` becomes a table."""
    words = []
    for sentence in measured.split(". ") if measured != "not measured" else []:
        labels, _, values = zip(*(x.rpartition(": ") for x in sentence.split("; ")), strict=True)
        if len(labels) < 2 or not all(labels):
            is_word = sentence[1:2].isalpha()
            words.append(sentence[0].upper() + sentence[1:] if is_word else sentence)
            continue
        yield from [". ".join(words) + ":"] * bool(words)
        yield Values(labels, values)
        words = []
    yield from [". ".join(words) + "."] * bool(words)
