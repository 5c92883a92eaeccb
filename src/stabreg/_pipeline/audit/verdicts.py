"""The verdicts, and how they are counted."""

from collections import Counter
from collections.abc import Iterable, Mapping

HOLDS, CONDITIONAL, BORDERLINE, FAILS, NOT_CHECKABLE = VERDICTS = (
    "holds",
    "holds with conditions",
    "borderline",
    "fails",
    "not checkable",
)
# Whose statement a row is. Only the first are tallied: the second are the paper's words under a
# reading that may not be the author's, so their verdicts are no evidence about the paper.
PAPER, READING, OURS = ORIGINS = ("paper", "reading", "ours")
COLOURS = dict(zip(VERDICTS, ("#d7f2dc", "#fdf0c4", "#dfe7fb", "#fbd9d9", "#e8e8e8"), strict=True))


def tally(claims: Iterable[Mapping[str, str]]) -> dict[str, int]:
    """Of the paper's claims alone. In a table without origins, all count as the paper's."""
    counts = Counter(claim["verdict"] for claim in claims if claim.get("origin", PAPER) == PAPER)
    return {verdict: counts[verdict] for verdict in VERDICTS}
