"""Claims with their verdicts, as tables."""

from collections.abc import Iterable, Iterator, Sequence

from reportlab.platypus import Flowable

from stabreg._pipeline.audit import verdicts
from stabreg._pipeline.audit.verdicts import COLOURS, NOT_CHECKABLE, PAPER, tally
from stabreg._pipeline.publishing.booklet import typesetting
from stabreg._pipeline.publishing.booklet.typesetting import bold, faint, join, paragraph, table

Row = dict[str, str]

# After a count of one, and of more.
_SINGULARS = ("holds", "holds with conditions", "is borderline", "fails", "cannot be checked")
_PLURALS = ("hold", "hold with conditions", "are borderline", "fail", "cannot be checked")
_UNCOUNTED = {
    verdicts.READING: "under this reading; not counted",
    verdicts.REPEAT: "its cause is counted once, elsewhere",
    verdicts.ERRATUM: "an erratum; not counted",
    verdicts.OURS: "our statement; not counted",
}
_SHARES = (6, 1)


def claim_table(claims: Sequence[Row], head: str, with_ids: bool = False) -> Flowable:
    """Only the verdicts that are counted are shaded."""
    rows: list[list[object]] = [[head, "Verdict"]]
    shading = []
    for index, claim in enumerate(claims, 1):
        source = join(f"[{claim['paper']}]", faint(claim["id"]) if with_ids else "")
        condition = claim["condition"] and join(bold("Condition:"), claim["condition"])
        why = "Why not checkable" if claim["verdict"] == NOT_CHECKABLE else "Criterion"
        statement = paragraph(join(claim["claim"], source, condition), "cell")
        criterion = paragraph(faint(f"{why}: {claim['criterion']}"), "cell")
        if claim["origin"] == PAPER:
            verdict = bold(claim["verdict"])
            shading.append((1, index, COLOURS[claim["verdict"]]))
        else:
            verdict = join(claim["verdict"], faint(_UNCOUNTED[claim["origin"]]), between="<br/>")
        rows.append([[statement, *_measured(claim["measured"]), criterion], verdict])
    return table(rows, _SHARES, shading)


def _measured(text: str) -> Iterator[Flowable]:
    """A sentence of the form `label: value; label: value` becomes a table."""
    words, room = [], typesetting.WIDTH * _SHARES[0] / sum(_SHARES) - 8
    for sentence in text.split(". ") if text != "not measured" else []:
        labels, _, values = zip(*(x.rpartition(": ") for x in sentence.split("; ")), strict=True)
        if len(labels) < 2 or not all(labels):
            words.append(
                sentence[0].upper() + sentence[1:] if sentence[1:2].isalpha() else sentence
            )
            continue
        yield from [paragraph(". ".join(words) + ":", "cell")] * bool(words)
        yield typesetting.value_table(labels, values, room)
        words = []
    yield from [paragraph(". ".join(words) + ".", "cell")] * bool(words)


def counted(claims: Iterable[Row]) -> str:
    """As in: 3 hold, 1 fails."""
    forms = zip(tally(claims).values(), _SINGULARS, _PLURALS, strict=True)
    return ", ".join(f"{count} {many if count > 1 else one}" for count, one, many in forms if count)
