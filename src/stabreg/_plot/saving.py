"""The picture as the command line writes it: the same, whatever the user's style."""

from pathlib import Path

import matplotlib.style

from stabreg._atomic import atomic_write
from stabreg._numerics.arrays import Array
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.solution import Solution
from stabreg._plot.coordinates import Coordinate
from stabreg._plot.figure import draw
from stabreg._plot.shown import Interval


def save(
    path: Path,
    factorization: Factorization,
    b: Array,
    solution: Solution,
    axes: dict[str, tuple[str, Array]],
    interval: tuple[Array, Array, float] | None,
) -> None:
    """A column's name may hold any character, so its dollar signs are not mathematics."""
    named = {role: Coordinate(x, name.replace("$", r"\$")) for role, (name, x) in axes.items()}
    known = Interval(*interval) if interval else None
    with matplotlib.style.context(["default", {"pdf.fonttype": 42}]):
        figure = draw(factorization, b, solution, named.get("u_axis"), named.get("b_axis"), known)
        with atomic_write(path) as stream:
            figure.savefig(stream, format=path.suffix.lower()[1:], dpi=120)
