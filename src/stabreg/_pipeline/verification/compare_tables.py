"""Comparing a figure's table with its expected numbers. docs/verification.md has the reasons."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import pandas as pd

# How y is judged: against each expected value, against the curve's height, or as a bound.
Judged = Literal["pointwise", "height", "bound"]

TOLERANCE = 1e-6
BOUND_FACTOR = 100
_POINTS_KEPT = 64


def thinned(table: pd.DataFrame) -> pd.DataFrame:
    """Evenly spread rows of each series, the first and last among them."""
    kept = []
    for _, curve in table.groupby(["panel", "series"], sort=False):
        count = min(len(curve), _POINTS_KEPT)
        kept.append(curve.iloc[np.arange(count) * (len(curve) - 1) // max(count - 1, 1)])
    return pd.concat(kept) if kept else table


def differences(found: pd.DataFrame, expected: pd.DataFrame, judged: Judged) -> Iterator[str]:
    if set(found) != set(expected):
        yield f"columns are {', '.join(found.columns)}; expected {', '.join(expected.columns)}"
        return
    ours, theirs = (dict(list(t.groupby(["panel", "series"]))) for t in (thinned(found), expected))
    for key in sorted(ours | theirs):
        if key not in ours:
            faults = ["is missing"]
        elif key not in theirs:
            faults = ["is missing from the expected numbers"]
        elif len(ours[key]) != len(theirs[key]):
            faults = [f"has {len(ours[key])} points to compare; expected {len(theirs[key])}"]
        else:
            faults = list(_series_differences(ours[key], theirs[key], judged))
        yield from (f"panel {key[0]}, series {key[1]}: {fault}" for fault in faults)


def _series_differences(
    found: pd.DataFrame, expected: pd.DataFrame, judged: Judged
) -> Iterator[str]:
    for column in expected.columns.drop(["panel", "series"]):
        ours, theirs = (
            pd.to_numeric(t[column], errors="coerce").to_numpy(float) for t in (found, expected)
        )
        if column == "y" and judged == "bound":
            bound = BOUND_FACTOR * theirs.max()
            if not ours.max() <= bound < np.inf:
                yield f"y reaches {ours.max():.2e}, above the rounding-level bound {bound:.2e}"
            continue
        scale = np.abs(theirs).max() if column == "y" and judged == "height" else np.abs(theirs)
        with np.errstate(all="ignore"):
            sizes = np.where(ours == theirs, 0, np.abs(ours - theirs) / scale)
        worst = int(np.argmax(np.nan_to_num(sizes, nan=np.inf)))
        if not sizes[worst] <= TOLERANCE:
            yield (
                f"{column} differs by a relative {sizes[worst]:.2e} (tolerance {TOLERANCE:g}) at "
                f"x = {expected['x'].iloc[worst]:.6g}: {ours[worst]:.10g}, "
                f"expected {theirs[worst]:.10g}"
            )
