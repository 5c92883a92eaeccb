"""The values that options take."""

import argparse
import math
from pathlib import Path
from typing import get_args

from stabreg._numerics.names import Rule

_DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}


def _number(text: str, expected: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be {expected}, not {text!r}") from None


def gamma_or_rule(text: str) -> float | str:
    if text in get_args(Rule):
        return text
    if not (gamma := _number(text, f"a number or one of {', '.join(get_args(Rule))}")) > 0:
        raise argparse.ArgumentTypeError(f"must be greater than 0, not {text}")
    return gamma


def positive(text: str) -> float:
    if not 0 < (value := _number(text, "a number")) < math.inf:
        raise argparse.ArgumentTypeError(f"must be finite and greater than 0, not {text}")
    return value


def count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 0, not {text!r}")
    return int(text)


def decimal_mark(text: str) -> str:
    if text not in _DECIMAL_MARKS:
        raise argparse.ArgumentTypeError(f"must be point or comma, not {text!r}")
    return _DECIMAL_MARKS[text]


def level(text: str) -> float:
    if not 0 < (value := _number(text, "a number")) < 1:
        raise argparse.ArgumentTypeError(f"must lie between 0 and 1, as 0.95 does, not {text}")
    return value


def noise(text: str) -> float | Path:
    return value if isinstance(value := number_or_file(text), Path) else positive(text)


def number_or_file(text: str) -> float | Path:
    try:
        return _number(text, "a number or a file that exists")
    except argparse.ArgumentTypeError:
        if Path(text).exists():
            return Path(text)
        raise
