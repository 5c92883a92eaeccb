"""The picture that shows why a solution can be trusted, or not."""

import io
from typing import NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from stabreg import rules
from stabreg._numerics.arrays import Array, Matrix
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.solution import Solution

_BLUE, _RED, _GREY = "#1546d6", "#e01b1b", "0.55"


class Evidence(NamedTuple):
    A: Matrix
    L: Matrix
    b: Array
    g: Array | None
    factorization: Factorization
    solution: Solution
    # Standard deviations, or the reason why there are none.
    band: Array | str


def render(evidence: Evidence, kind: str) -> bytes:
    """With several right-hand sides, it shows the first."""
    b, u = _first(evidence.b), _first(evidence.solution.u)
    with matplotlib.style.context(["default", {"font.size": 9, "pdf.fonttype": 42}]):
        figure = Figure(figsize=(9.5, 7), layout="constrained")
        plots = figure.subplots(2, 2).ravel()
        _solution(plots[0], u, evidence.band)
        _fit(plots[1], b, evidence.A @ u)
        _lcurve(plots[2], evidence, b, u)
        _picard(plots[3], evidence.factorization, b)
        for plot in plots:
            plot.grid(color="0.92")
            plot.set_axisbelow(True)
            if plot.get_legend_handles_labels()[0]:
                plot.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3, frameon=False)
        figure.suptitle(_title(evidence))
        stream = io.BytesIO()
        figure.savefig(stream, format=kind, dpi=130)
    return stream.getvalue()


def _first(values: Array) -> Array:
    return values[:, 0] if values.ndim > 1 else values


def _title(evidence: Evidence) -> str:
    solution = evidence.solution
    gamma, weight = np.ravel(solution.gamma)[0], np.ravel(solution.weight)[0]
    parts = [
        solution.method.capitalize(),
        f"γ = {gamma:.3g}".replace("inf", "∞"),
        f"weight {weight:.3g}",
    ]
    parts += ["ℓ1 penalty"] * (solution.penalty == "l1") + ["u ≥ 0"] * solution.nonnegative
    parts += ["first right-hand side"] * (evidence.b.ndim > 1)
    parts += ["see the warning printed"] * bool(solution.warnings)
    return ", ".join(parts)


def _solution(plot: Axes, u: Array, band: Array | str) -> None:
    index = np.arange(1, len(u) + 1)
    if isinstance(band, str):
        plot.set_title(f"Solution (no band: {band})")
    else:
        width = 2 * _first(band)
        label = "± 2 standard deviations; bias left out"
        plot.fill_between(
            index, u.real - width, u.real + width, color=_BLUE, alpha=0.2, lw=0, label=label
        )
        plot.set_title("Solution")
    plot.plot(index, u.real, color=_BLUE, label="u")
    if np.iscomplexobj(u):
        plot.plot(index, u.imag, color=_RED, ls="--", label="imaginary part")
    plot.set(xlabel="index", ylabel="u")


def _fit(plot: Axes, b: Array, fitted: Array) -> None:
    index = np.arange(1, len(b) + 1)
    plot.plot(index, b.real, ".", color=_GREY, ms=3, label="b", rasterized=len(b) > 5000)
    plot.plot(index, fitted.real, color=_BLUE, label="Au")
    if np.iscomplexobj(b):
        plot.plot(index, b.imag, ".", color=_GREY, ms=3)
        plot.plot(index, fitted.imag, color=_RED, ls="--", label="imaginary part")
    size = np.linalg.norm(fitted - b) / np.sqrt(len(b))
    plot.set(title=f"Fit (root mean square residual {size:.3g})", xlabel="index", ylabel="data")


def _lcurve(plot: Axes, evidence: Evidence, b: Array, u: Array) -> None:
    """Tikhonov's curve is the best trade-off between the two norms, so it suits every method."""
    g = None if evidence.g is None else _first(evidence.g)
    plot.set(title="L-curve", xlabel="residual ‖Au − b‖", ylabel="seminorm ‖Lu − g‖")
    here = (
        np.linalg.norm(evidence.A @ u - b),
        np.linalg.norm(evidence.L @ u - (0 if g is None else g)),
    )
    try:
        curve = rules.lcurve(evidence.factorization, b, g=g, method="tikhonov")
    except ValueError:
        return _explain(plot, "The iteration converges too slowly to trace it.")
    x, y = np.asarray(curve.residual_norms), np.asarray(curve.penalty_norms)
    if not (min(here) > 0 and y.max() > 0):
        return _explain(plot, "The residual or the seminorm is zero.")
    # The ends of the curve run on for many decades, and would hide the part that matters.
    near = (np.abs(np.log10(y / here[1])) < 4) & (x > here[0] / 1e3)
    shown = near if near.sum() > 2 else y > 0
    plot.loglog(x[shown], y[shown], color=_GREY, label="Tikhonov, all γ")
    plot.loglog(*here, "o", color=_BLUE, label="this solution")
    if x[shown].max() > 10 * x[shown].min():
        plot.xaxis.set_minor_formatter(NullFormatter())
    else:
        plot.set_xscale("linear")


def _picard(plot: Axes, factorization: Factorization, b: Array) -> None:
    plot.set(title="Picard plot", xlabel="index $i$", ylabel="size")
    if factorization.is_iterative:
        return _explain(plot, "A is too large for the SVD that this needs.")
    sigma, coefficients = factorization.picard(b)
    index = np.arange(1, len(sigma) + 1)
    plot.semilogy(index, sigma, color="black", label=r"$\sigma_i$")
    plot.semilogy(index, coefficients, ".", color=_BLUE, ms=4, label=r"$|u_i^H b|$")
    plot.semilogy(
        index, coefficients / sigma, "x", color=_RED, ms=3, label=r"$|u_i^H b| / \sigma_i$"
    )


def _explain(plot: Axes, reason: str) -> None:
    plot.text(0.5, 0.5, reason, ha="center", transform=plot.transAxes)
    plot.set(xticks=[], yticks=[])
