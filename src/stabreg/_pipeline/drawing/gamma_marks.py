"""An L-curve has no axis for γ, so the powers of ten are marked along it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes as PlotAxes

from stabreg._pipeline.drawing.layout import scientific

RING: dict[str, Any] = {
    "label": r"$\gamma$ as labelled",
    "marker": "o",
    "color": "black",
    "ls": "none",
    "ms": 6,
    "mfc": "none",
    "mew": 0.7,
}
# Rings nearer than this share of the panel have one label, which gives their range.
_CROWDED = 0.13


def mark_gammas(plot: PlotAxes, curve: pd.DataFrame) -> None:
    gammas, points = curve["gamma"].to_numpy(), curve[["x", "y"]].to_numpy()
    is_marked = np.abs(np.log10(gammas) - np.round(np.log10(gammas))) < 1e-9
    is_marked[[0, -1]] = True
    plot.plot(*points[is_marked].T, **RING)
    spots = (plot.transScale + plot.transLimits).transform(points)
    crowds: list[list[int]] = []
    for index in np.flatnonzero(is_marked).tolist():
        if not crowds or np.hypot(*(spots[index] - spots[crowds[-1][0]])) > _CROWDED:
            crowds.append([])
        crowds[-1].append(index)
    taken = _along(spots)
    for crowd in crowds:
        ends = dict.fromkeys(scientific(gammas[index]) for index in (crowd[0], crowd[-1]))
        label = " to ".join(f"${end}$" for end in ends)
        half = np.array([0.11 if len(ends) > 1 else 0.04, 0.04])
        centre = _clearest_place(spots[crowd], half, taken)
        plot.text(
            centre[0], centre[1], label, transform=plot.transAxes, ha="center", va="center", size=8
        )
        taken = np.vstack([taken, centre + half * np.linspace(-1, 1, 5)[:, None] * [1, 0]])


def _along(spots: np.ndarray) -> np.ndarray:
    steps = np.linspace(0, len(spots) - 1, 10 * len(spots))
    return np.column_stack([np.interp(steps, np.arange(len(spots)), x) for x in spots.T])


def _clearest_place(rings: np.ndarray, half: np.ndarray, taken: np.ndarray) -> np.ndarray:
    """For a label of half this size: beside the rings, inside the panel, and far from all ink."""
    sides = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    centres = rings.mean(axis=0) + sides * (half + 0.03 + np.ptp(rings, axis=0) / 2)
    centres = centres.clip(half + 0.01, 0.99 - half)
    clearances = (np.abs(centres[:, None] - taken) - half).max(axis=2).min(axis=1)
    return centres[np.argmax(clearances.clip(max=0.02))]
