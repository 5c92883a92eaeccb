"""The library's messages in the command line's terms: flags, and rows that count from 1."""

import re
from collections.abc import Callable

_FLAGS = (
    "gamma|method|weight|noise|correlated|penalty|nonnegative|bounds|real|shared|ends|boundary|"
    "tolerance"
)
_REWORDINGS: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"\bcorrelated=False\b": "--no-correlated",
    rf"\b({_FLAGS})=(?:True\b|(?![\w'\"(]))": r"--\1",
    rf"\b({_FLAGS}|level)=['\"]?([\w.+-]*\w)['\"]?": r"--\1 \2",
    r"\bbounds=\(([\w.-]+), ([\w.-]+)\)": r"--bounds \1 \2",
    r"\bmax_iterations\b=?": "--max-iterations",
    r"\b(give|leave|needs|use|raise|lower) (gamma|noise|weight|tolerance|interval)\b": r"\1 --\2",
    r"^(?=(gamma|weight|level|tolerance) must)": "--",
    r"\bcolumn (\d+) of (b|A)\b": lambda x: f"column {int(x[1]) + 1} of {x[2]}",
    r"\b(\w+)\[(\d+)\]": lambda x: f"row {int(x[2]) + 1} of {x[1]}",
    r"\b(\w+)\[(\d+), (\d+)\]": lambda x: f"row {int(x[2]) + 1}, column {int(x[3]) + 1} of {x[1]}",
    r"unless its datum is masked in b": "or empty under --skip-empty",
    r"\bis masked\b": "is empty",
}


def with_flags(message: str) -> str:
    for pattern, replacement in _REWORDINGS.items():
        message = re.sub(pattern, replacement, message)
    return message
