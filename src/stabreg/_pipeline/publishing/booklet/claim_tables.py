"""Claims with their verdicts, as tables."""

from collections.abc import Iterable, Sequence

from reportlab.platypus import Flowable

from stabreg._pipeline.audit.verdicts import COLOURS, NOT_CHECKABLE, OURS, PAPER, READING, tally
from stabreg._pipeline.publishing.booklet.typesetting import bold, faint, join, table

Row = dict[str, str]

# After a count of one, and of more.
_SINGULARS = ("holds", "holds with conditions", "is borderline", "fails", "cannot be checked")
_PLURALS = ("hold", "hold with conditions", "are borderline", "fail", "cannot be checked")
_UNCOUNTED = {READING: "under this reading; not counted", OURS: "our statement; not counted"}


def claim_table(claims: Sequence[Row], head: str, with_ids: bool = False) -> Flowable:
    """Only the verdicts that are counted are shaded."""
    rows, shading = [[head, "Verdict"]], []
    for index, claim in enumerate(claims, 1):
        is_unchecked = claim["verdict"] == NOT_CHECKABLE
        details = join(
            "" if claim["measured"] == "not measured" else f"Measured: {claim['measured']}.",
            f"{'Why not checkable' if is_unchecked else 'Criterion'}: {claim['criterion']}",
        )
        lines = [
            join(claim["claim"], f"[{claim['paper']}]", faint(claim["id"]) if with_ids else ""),
            claim["condition"] and join(bold("Condition:"), claim["condition"]),
            faint(details),
        ]
        if claim["origin"] == PAPER:
            verdict = bold(claim["verdict"])
            shading.append((1, index, COLOURS[claim["verdict"]]))
        else:
            verdict = join(claim["verdict"], faint(_UNCOUNTED[claim["origin"]]), between="<br/>")
        rows.append([join(*lines, between="<br/>"), verdict])
    return table(rows, (5.4, 1), shading)


def counted(claims: Iterable[Row]) -> str:
    """As in: 3 hold, 1 fails."""
    forms = zip(tally(claims).values(), _SINGULARS, _PLURALS, strict=True)
    return ", ".join(f"{count} {many if count > 1 else one}" for count, one, many in forms if count)
