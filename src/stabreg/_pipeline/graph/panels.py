"""Each kind of figure as a list of panels: which numbers they hold, and how they are labelled."""

import math
from dataclasses import dataclass, field
from itertools import product
from string import ascii_uppercase
from typing import Literal

from stabreg._pipeline.config.schema import Case, Catalogue, Curves, Filters, LCurves, Sweep
from stabreg._pipeline.drawing.layout import Axes, scientific

_Span = Literal["low", "high"]

_LABELS = {
    "absolute_solution_error": "error ‖u* − uᵧ‖",
    "relative_solution_error": "relative error of uᵧ",
    "absolute_data_error": "error ‖Au* − Auᵧ‖",
    "relative_data_error": "relative error of Auᵧ",
    "seminorm": "seminorm ‖Luᵧ‖",
    "norm": "norm ‖uᵧ‖",
}


@dataclass(frozen=True)
class Panel:
    """`series` maps each name in the table to the quantity that it holds."""

    axes: Axes
    gammas: tuple[float, ...]
    n: str = ""
    methods: tuple[str, ...] = ()
    x: str = ""
    series: dict[str, str] = field(default_factory=dict)


def figure_panels(catalogue: Catalogue, name: str) -> dict[str, Panel]:
    figure = catalogue.figures[name]
    if isinstance(figure, Filters):
        panels = [_filter_panel(gamma) for gamma in figure.gammas]
    elif isinstance(figure, Curves):
        panels = _curve_panels(catalogue, figure)
    else:
        panels = [
            _sweep_panel(catalogue, figure, span, quantities)
            for quantities, span in _sweep_contents(figure)
        ]
    return dict(zip(ascii_uppercase, panels, strict=False))


def _filter_panel(gamma: float) -> Panel:
    title = f"γ = {scientific(gamma)}"
    axes = Axes(title, "singular value σ", "filter factor", "log", "log")
    # The limit is shown where the paper speaks of over-regularizing.
    names = ["tikhonov", "stabilized", "limit"] if gamma > 1 else ["tikhonov", "stabilized"]
    if math.isinf(gamma):
        names.remove("tikhonov")  # Its factors are zero, which a log axis cannot show.
    return Panel(axes, (gamma,), series={name: name for name in names})


def _curve_panels(catalogue: Catalogue, figure: Curves) -> list[Panel]:
    label = "data Au" if figure.kind == "data_curves" else "solution u"
    panels = []
    for n, gamma in product(figure.sizes_of(catalogue.cases[figure.case]), figure.gammas):
        title = f"γ = {scientific(gamma)}"
        if figure.sizes:
            title = f"n = {n},  {title}"
        panels.append(Panel(Axes(title, "index i", label), (gamma,), n, tuple(figure.methods)))
    return panels


def _sweep_contents(figure: Sweep | LCurves) -> list[tuple[list[str], _Span]]:
    if isinstance(figure, LCurves):
        return [([norm], span) for norm, span in product(figure.norms, figure.ranges)]
    if figure.kind == "summary":
        shown = ("relative_solution_error", "relative_data_error", "seminorm", "norm")
        return [([quantity], "high") for quantity in shown]
    if figure.kind == "exact_errors":
        rows = [[f"absolute_{of}_error", f"relative_{of}_error"] for of in ("solution", "data")]
    else:
        of = figure.kind.removesuffix("_errors")
        rows = [[f"relative_{of}_error"], [f"absolute_{of}_error"]]
    spans: tuple[_Span, ...] = ("low", "high")
    return list(product(rows, spans))


def _sweep_panel(
    catalogue: Catalogue, figure: Sweep | LCurves, span: _Span, quantities: list[str]
) -> Panel:
    case = catalogue.cases[figure.case]
    gammas = catalogue.sweeps.gammas(span)
    title = f"γ ∈ [{scientific(gammas[0])}, {scientific(gammas[-1])}]"
    first, x = quantities[0], "gamma"
    if len(quantities) > 1:
        axes = Axes(title, "γ", f"{first.split('_')[1]} error", "log", "log")
    elif first.endswith("_error"):
        axes = Axes(title, "γ", _LABELS[first], "log", from_zero=True)
    else:
        label = _LABELS[first].replace("Luᵧ", "Luᵧ − g" if case.has_prior else "Luᵧ")
        x, axes = "residual_norm", Axes(title, _residual_label(case), label, "auto", "auto", True)
    series = {quantity.split("_")[0]: quantity for quantity in quantities}
    return Panel(axes, gammas, case.size, (figure.method,), x, series)


def _residual_label(case: Case) -> str:
    """A tilde marks what the noise has perturbed."""
    A = "Ã" if case.perturbs_matrix else "A"
    b = "b" if case.noise.model == "none" else "b̃"
    return f"residual ‖{A}uᵧ − {b}‖"
