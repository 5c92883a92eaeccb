"""A contest as a booktabs table: a row for each case, size or noise level."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from stabreg._pipeline.drawing.layout import fitted_slope, scientific
from stabreg._pipeline.drawing.tex import to_tex
from stabreg._pipeline.publishing.latex.numbers import in_math
from stabreg._pipeline.publishing.quoted import key_of

# In points: the least width of a column of decimals and of any other, and the part between columns.
_PLAIN, _COLUMN, _BETWEEN = 47, 60, 6


def caption_of(figure: dict[str, Any], table: pd.DataFrame) -> str:
    dagger = r" $\dagger$: in some draws the choice of $\gamma$ lay at an end of its range."
    has_dagger = bool(table[table["panel"] == "A"]["at_end"].any())
    return f"Relative error of the solution: {to_tex(figure['subtitle'])}.{dagger * has_dagger}"


def tabulars(table: pd.DataFrame, figure: dict[str, Any]) -> Iterator[list[str]]:
    """The lines of each. There are several if the contestants do not fit the figure's width."""
    curves = dict(list(table[table["panel"] == "A"].groupby("series", sort=False)))
    x = next(iter(curves.values()))["x"]
    names = figure["cases"] or [key_of(y) if figure["across"] == "n" else scientific(y) for y in x]
    is_plain = all(x["y"].between(1e-3, 999).all() for x in curves.values())
    most = max(1, int(figure["width"] / (_PLAIN if is_plain else _COLUMN)) - 1)
    blocks = np.array_split(list(curves), -(-len(curves) // most))
    width = min(figure["width"] / (1 + len(blocks[0])), 1.5 * _COLUMN) - _BETWEEN

    def row(first: str, cells: Any) -> str:
        return "  " + " & ".join([_label(first), *cells]) + r" \\"

    first, other = (rf">{{\ragged{x}\arraybackslash}}p{{{width:.1f}pt}}" for x in ("right", "left"))
    for keys in blocks:
        head = row(figure["across"], (_label(figure["labels"][key]) for key in keys))
        rows = [row(x, (_cell(curves[key].iloc[k]) for key in keys)) for k, x in enumerate(names)]
        if not figure["cases"]:
            slopes = (to_tex(fitted_slope(curves[key]["x"], curves[key]["y"])) for key in keys)
            rows += [r"  \midrule", row("slope", slopes)]
        begin = rf"\begin{{tabular}}{{@{{}}{first}*{{{len(keys)}}}{{{other}}}@{{}}}}"
        yield [begin, r"  \toprule", head, r"  \midrule", *rows, r"  \bottomrule", r"\end{tabular}"]


def _cell(point: pd.Series) -> str:
    return r"$\dagger$\," * bool(point["at_end"]) + f"${in_math(point['y'])}$"


def _label(text: str) -> str:
    """A word that may be wider than its column can break anywhere, as a last resort."""
    words = re.split(r"(\S{11,})", text)
    pieces = (
        re.findall(r"(?:.[\u0300-\u036f]*){1,3}", x) if index % 2 else [x]
        for index, x in enumerate(words)
    )
    return "".join(r"\penalty900{}".join(map(to_tex, each)) for each in pieces)
