"""How a panel is labelled and scaled. Importable without Matplotlib."""

import math
from typing import Literal, NamedTuple

# "auto" is logarithmic if that axis spans over a decade in any panel of the figure that leaves it
# open. "ratio" is for multiples of a best.
Scale = Literal["linear", "log", "auto", "ratio"]


class Axes(NamedTuple):
    title: str
    xlabel: str
    ylabel: str
    xscale: Scale = "linear"
    yscale: Scale = "linear"
    marks_gammas: bool = False
    # The least range of a linear y axis, as a share of the values: a flat curve should look flat.
    least_range: float = 0.0
    # The panels whose "auto" scales are settled together with this one's.
    peers: str = ""


def scientific(value: float, digits: int = 4) -> str:
    """A number in Matplotlib's mathematical type: 1, 0.25, 10^{5} or 2.5 \\times 10^{-7}."""
    if math.isinf(value):
        return r"\infty"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if abs(int(exponent)) <= 1 or value == 0:
        return f"{value:.{digits}g}"
    power = f"10^{{{int(exponent)}}}"
    return power if float(mantissa) == 1 else rf"{float(mantissa):g} \times {power}"
