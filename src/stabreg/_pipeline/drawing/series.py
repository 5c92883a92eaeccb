"""The colour, line style and legend entry of each series. The paper's are kept where it has any."""

from typing import Any

Style = dict[str, Any]

_GREEN, _RED, _BLUE = "#1fae3a", "#e01b1b", "#1546d6"

# Where curves coincide they can still be told apart: on a pale band, the dots fall between the
# dashes. Both repeat every 8 points, as patterns count in line widths.
TRUTHS: dict[str, Style] = {
    "exact": {"label": "exact", "color": "#86e096", "lw": 3.6, "solid_capstyle": "butt"},
    "measured": {"color": "0.6", "ls": "none", "marker": "."},
}
_OURS: dict[str, Style] = {
    "stabilized": {"color": "black", "ls": (0, (4, 4)), "lw": 1},
    "tikhonov": {
        "color": _RED,
        "ls": (1, (0.1, 3.9)),
        "lw": 2,
        "dash_capstyle": "round",
        "zorder": 2.1,
    },
    "weighted_limit": {"color": "#0b7d2b", "ls": "-."},
    "scaled_limit": {"color": "#4d4d00", "ls": (0, (6, 1.5, 1, 1.5, 1, 1.5, 1, 1.5))},
    "iterated_tikhonov": {"color": "#e08a00", "ls": (0, (7, 2))},
    "truncated_gsvd": {"color": "#006d77", "ls": (0, (9, 1.5))},
    "matched_lasso_limit": {"color": "#7b3294", "ls": (0, (3, 1))},
    "truncated_svd": {"color": "#5aa9e6", "ls": "-"},
    "conjugate_gradients": {"color": "#6a3d9a", "ls": (0, (4, 1.2, 1, 1.2, 1, 1.2))},
    "lasso": {"color": "#a6761d", "ls": (0, (1, 1))},
    "lasso_limit": {"color": "#c51b8a", "ls": (0, (5, 1))},
    "stabilized_lu": {"color": "0.5", "ls": (0, (2, 2))},
    "tikhonov_lu": {"color": "#f08c8c", "ls": ":"},
}
_COLOURS = (_BLUE, "#e08a00", "#8e3bbf", "#00a2b0", "#8c564b", "#e06bb5", "#8f8f00")
_LINES = ("-", "-.", (0, (7, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
MARKERS = "os^DvP<X>*hp"
# For a method's second contestant and further ones. Each pattern differs from the others in grey.
_SPARE_COLOURS = (*_COLOURS[1:], "#0b7d2b", "#5aa9e6", "0.45", "#7a0f3a", "#003f5c", _BLUE)
_SPARE_LINES = (
    *_LINES,
    *((0, x) for x in ((2.5, 2.5), (1, 1), (10, 2, 1, 2), (3, 1, 3, 5), (1, 1, 1, 5))),
    *((0, x) for x in ((14, 3), (6, 1.2, 3, 1.2), (1, 1, 1, 1, 1, 5), (6, 6))),
)
# A line whose first marker would come after its last point.
ONLY_IN_LEGEND: Style = {"markevery": (10**9, 1)}

FILTERS: dict[str, Style] = {
    "tikhonov": {"label": "Tikhonov (28)", "color": _BLUE, "lw": 1.2},
    "stabilized": {"label": "stabilized (26)", "color": _GREEN, "ls": (0, (3, 2.5)), "lw": 2.0},
    "limit": {"label": "limit (29)", "color": _RED, "ls": ":", "lw": 1.6},
}
QUANTITIES: dict[str, Style] = {
    **{name: {"color": _BLUE, "marker": "o"} for name in ("absolute", "seminorm")},
    **{name: {"color": _RED, "marker": "s"} for name in ("relative", "norm")},
}
SPECTRUM: dict[str, Style] = {
    "measured": {"color": "black", "marker": "o", "lw": 1},
    "derived": {"label": "σ⁴ / (σ⁴ + ‖Lv‖²)", "color": _BLUE, "ls": "--", "marker": "x", "ms": 5},
    "printed": {"label": "σ⁴ / (σ⁴ + 1), as in (29)", "color": _RED, "ls": ":"},
    "predicted": {"label": "predicted error", "color": _GREEN, "ls": "-.", "marker": "+", "ms": 6},
}
AUDIT: dict[str, Style] = {
    "stabilized, γ = ∞": {"color": "black", "lw": 2},
    "auto (ours)": {"color": _GREEN, "lw": 2},
    "best Tikhonov γ": {"color": "0.75", "lw": 4, "zorder": 1.9},
    "α = 1, as in the paper": {"color": "black", "marker": "o"},
    "α by BIC": {"color": _GREEN, "marker": "s", "lw": 2},
    "Tikhonov, γ by BIC": {"color": _RED, "ls": ":", "marker": "^"},
    "best α": {"color": _BLUE, "ls": "--", "lw": 1},
    "iterated Tikhonov, best γ": {"color": "#e08a00", "ls": (0, (7, 2)), "lw": 1},
    "truncated GSVD, best cut": {"color": "#006d77", "ls": (0, (1, 1)), "lw": 1},
    "shaw50": {"label": "shaw (50)", "color": _BLUE, "marker": "o"},
    "shaw50_noisier": {"label": "shaw (50), η = 10⁻²", "color": _BLUE, "ls": "--", "marker": "x"},
    "heat": {"color": "#e08a00", "marker": "D"},
    "gravity_deep": {"label": "gravity at depth 1", "color": "#8e3bbf", "marker": "v"},
    "gravity_deep_noisier": {
        "label": "gravity at depth 1, η = 10⁻²",
        "color": "#8e3bbf",
        "ls": "--",
        "marker": "+",
    },
    "GCV": {"color": _RED, "ls": ":"},
    "L-curve": {"color": _BLUE, "ls": "--"},
    "discrepancy": {"color": "#e08a00", "ls": "-."},
    "quasi-optimality": {"color": "#8e3bbf", "lw": 0.9},
    "median": {"color": "black", "marker": "o"},
    "5th percentile": {"color": _BLUE, "ls": ":"},
    "95th percentile": {"color": _RED, "ls": ":"},
    "g = Lu*": {"label": "stabilized, g = Lu*", "color": _GREEN, "marker": "o"},
    "g = 0": {"label": "stabilized, g = 0", "color": "black", "ls": "--", "marker": "s"},
    "Tikhonov, g = Lu*": {"color": _RED, "ls": ":"},
    "2-norm, which is (31)": {"color": _BLUE},
    "1-norm": {"color": "#e08a00", "ls": "-."},
    "stabilized": {"color": "black", "ls": "--"},
    "tikhonov": {"label": "Tikhonov", "color": _RED, "ls": ":"},
}


def method_style(method: str, position: int | None) -> Style:
    """`position` is that of a user's method among theirs."""
    if position is None:
        return _OURS.get(method, {"color": "0.3"})
    return {"color": _COLOURS[position % len(_COLOURS)], "ls": _LINES[position % len(_LINES)]}


def told_apart(styles: list[Style]) -> list[Style]:
    """A style that has come before gets a colour and a pattern that no other has."""
    colours = [x for x in _SPARE_COLOURS if all(x != style["color"] for style in styles)]
    lines = [x for x in _SPARE_LINES if all(x != style.get("ls", "-") for style in styles)]
    return [
        {"color": colours.pop(0), "ls": lines.pop(0)} if style in styles[:index] else style
        for index, style in enumerate(styles)
    ]


def threshold_style(position: int) -> Style:
    return {"color": "0.35", "lw": 0.7, "ls": _SPARE_LINES[position], "zorder": 1.9}


def line_style(styles: dict[str, Style], series: str) -> Style:
    """An empty label keeps a lone curve out of the legend. JSON has made dashes a list."""
    style = {"label": series, **styles[series]}
    return {key: tuple(x) if isinstance(x, list) else x for key, x in style.items()}
