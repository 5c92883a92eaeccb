"""Numbers as people and programs spell them."""

import re

_SPACES = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "})
_MISSING = re.compile(r"[+-]?(nan|inf|infinity|∞)|na|n/a|null|none|-+|#[A-Z/0]+[!?]|#N/A", re.I)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d*)?"),
}
# Fortran drops the letter when an exponent has three digits.
_BARE_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{3})")


def parse_number(cell: str, decimal: str) -> float | complex | None:
    text = cell.translate(_SPACES).strip()
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(rf"[^\d+\-{decimal}]", "", text)
    if "_" in text or (decimal == "," and "." in text):
        return None
    text = text.replace(decimal, ".").replace("D", "e").replace("d", "e")
    if bare := _BARE_EXPONENT.fullmatch(text):
        text = "e".join(bare.groups())
    try:
        return float(text)
    except ValueError:
        pass
    if not re.search(r"\d ?[ij]\)?$", text):
        return None
    try:
        return complex(re.sub(r" ?([+-]) ?", r"\1", text).replace("i", "j").replace("+-", "-"))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_value(cell: str) -> bool:
    """A number, or a word that stands where one should be."""
    return is_number(cell) or is_missing(cell)


def is_gap(cell: str) -> bool:
    """Empty, or a word for "not measured". An infinity is a value, though a bad one."""
    return not cell or (is_missing(cell) and not re.search("inf|∞", cell, re.I))


def is_word(cell: str) -> bool:
    """Text that no slip in a number would give."""
    return bool(re.match(r"\W*[^\W\d]", cell)) and not is_value(cell)


def counts_up(cells: list[str]) -> bool:
    """Whether the cells read 0, 1, 2, … or 1, 2, 3, …"""
    return any(cells == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))


def real_numbers(cells: list[str], decimal: str) -> list[float]:
    """Empty unless every cell holds one."""
    real = [x for cell in cells if isinstance(x := parse_number(cell, decimal), float)]
    return real if len(real) == len(cells) else []


def is_monotonic(values: list[float]) -> bool:
    return len(values) > 2 and sorted(set(values)) in (values, values[::-1])
