"""Each kind of figure as a list of panels: which numbers they hold, and how they are labelled."""

import math
from dataclasses import dataclass, field, replace
from itertools import product
from string import ascii_uppercase
from typing import Literal

from stabreg._pipeline.config.schema import Case, Catalogue, Curves, Filters, LCurves, Sweep
from stabreg._pipeline.drawing.layout import Axes, scientific

_Span = Literal["low", "high"]

_LEAST_RANGE = 0.05
_LABELS = {
    "gamma": r"$\gamma$",
    "absolute_solution_error": r"error $\|u^\star - u_\gamma\|$",
    "relative_solution_error": r"relative error of $u_\gamma$",
    "absolute_data_error": r"error $\|Au^\star - Au_\gamma\|$",
    "relative_data_error": r"relative error of $Au_\gamma$",
    "seminorm": r"seminorm $\|Lu_\gamma\|$",
    "norm": r"norm $\|u_\gamma\|$",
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
    lettered = dict(zip(ascii_uppercase, panels, strict=False))
    peers = "".join(letter for letter, panel in lettered.items() if panel.axes.marks_gammas)
    return {x: replace(each, axes=each.axes._replace(peers=peers)) for x, each in lettered.items()}


def _filter_panel(gamma: float) -> Panel:
    title = rf"$\gamma = {scientific(gamma)}$"
    axes = Axes(title, r"singular value $\sigma$", "filter factor", "log", "log")
    # The limit is shown where the paper speaks of over-regularizing.
    names = ["tikhonov", "stabilized", "limit"] if gamma > 1 else ["tikhonov", "stabilized"]
    if math.isinf(gamma):
        names.remove("tikhonov")  # Its factors are zero, which a log axis cannot show.
    return Panel(axes, (gamma,), series={name: name for name in names})


def _curve_panels(catalogue: Catalogue, figure: Curves) -> list[Panel]:
    label = "data $Au$" if figure.kind == "data_curves" else "solution $u$"
    panels = []
    for n, gamma in product(figure.sizes_of(catalogue.cases[figure.case]), figure.gammas):
        title = rf"$\gamma = {scientific(gamma)}$"
        if figure.sizes:
            title = f"$n = {n}$,  {title}"
        panels.append(Panel(Axes(title, "index $i$", label), (gamma,), n, tuple(figure.methods)))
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
    title = rf"$\gamma \in [{scientific(gammas[0])},\ {scientific(gammas[-1])}]$"
    first = quantities[0]
    if len(quantities) > 1:
        x, axes = (
            "gamma",
            Axes(title, _LABELS["gamma"], f"{first.split('_')[1]} error", "log", "log"),
        )
    elif first.endswith("_error"):
        x, axes = (
            "gamma",
            Axes(title, _LABELS["gamma"], _LABELS[first], "log", least_range=_LEAST_RANGE),
        )
    else:
        label = _LABELS[first]
        if case.has_prior:
            label = label.replace(r"Lu_\gamma", r"Lu_\gamma - g")
        x, axes = "residual_norm", Axes(title, _residual_label(case), label, "auto", "auto", True)
    series = {quantity.split("_")[0]: quantity for quantity in quantities}
    return Panel(axes, gammas, case.size, (figure.method,), x, series)


def _residual_label(case: Case) -> str:
    """A tilde marks what the noise has perturbed."""
    A = r"\tilde{A}" if case.perturbs_matrix else "A"
    b = "b" if case.noise.model == "none" else r"\tilde{b}"
    return rf"residual $\|{A}u_\gamma - {b}\|$"
