"""The colour, line style and legend entry of each series. The paper's are kept where it has any."""

from typing import Any

_GREEN, _RED, _BLUE = "#1fae3a", "#e01b1b", "#1546d6"

# Where curves coincide they can still be told apart: on a pale band, the dots fall between the
# dashes. Both repeat every 8 points, as patterns count in line widths.
_BAND: dict[str, Any] = {"color": "#86e096", "lw": 3.6}
_DASHES: dict[str, Any] = {"color": "black", "ls": (0, (4, 4)), "lw": 1}
_DOTS: dict[str, Any] = {"color": _RED, "ls": (1, (0.1, 3.9)), "lw": 2, "dash_capstyle": "round"}

_PALETTES: dict[str, dict[str, dict[str, Any]]] = {
    "filters": {
        "tikhonov": {"label": "Tikhonov (28)", "color": _BLUE, "lw": 1.2},
        "stabilized": {"label": "stabilized (26)", "color": _GREEN, "ls": (0, (3, 2.5)), "lw": 2.0},
        "limit": {"label": "limit (29)", "color": _RED, "ls": ":", "lw": 1.6},
    },
    "solutions": {
        "exact": _BAND,
        "stabilized": _DASHES,
        "tikhonov": {"label": "Tikhonov", **_DOTS},
        "measured": {"color": "0.6", "ls": "none", "marker": "."},
        "absolute": {"color": _BLUE, "marker": "o"},
        "relative": {"color": _RED, "marker": "s"},
        "seminorm": {"color": _BLUE, "marker": "o"},
        "norm": {"color": _RED, "marker": "s"},
    },
    "audit": {
        "stabilized, γ = ∞": {"color": "black", "lw": 2},
        "auto (ours)": {"color": _GREEN, "lw": 2},
        "best Tikhonov γ": {"color": "0.75", "lw": 4, "zorder": 1.9},
        "α = 1, as in the paper": {"color": "black", "marker": "o"},
        "α by BIC": {"color": _GREEN, "marker": "s", "lw": 2},
        "Tikhonov, γ by BIC": {"color": _RED, "ls": ":", "marker": "^"},
        "best α": {"color": _BLUE, "ls": "--", "lw": 1},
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
    },
}


def line_style(palette: str, series: str) -> dict[str, Any]:
    return {"label": series, **_PALETTES[palette][series]}
