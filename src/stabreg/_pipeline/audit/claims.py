"""A claim with its verdict, and the file in which a study leaves them."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from stabreg._pipeline.runner.task import File
from stabreg._pipeline.storage import results

HOLDS, CONDITIONAL, FAILS, NOT_CHECKABLE = VERDICTS = (
    "holds",
    "holds with conditions",
    "fails",
    "not checkable",
)


class Claim(NamedTuple):
    id: str
    claim: str
    paper: str
    measured: str
    criterion: str
    verdict: str


class Curve(NamedTuple):
    """A series of the study's supporting figure."""

    panel: str
    series: str
    x: ArrayLike
    y: ArrayLike


def verdict(*checks: object) -> str:
    """Holds if every check passes, holds with conditions if some do, and fails if none does."""
    passed = np.concatenate([np.ravel(np.asarray(check, dtype=bool)) for check in checks])
    return HOLDS if passed.all() else CONDITIONAL if passed.any() else FAILS


def number(value: SupportsFloat, digits: int = 2) -> str:
    rounded = float(f"{float(value):.{digits}g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e4 or not np.isfinite(rounded):
        return f"{rounded:g}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def spread(sample: ArrayLike, digits: int = 2) -> str:
    """The median, then the 5th and 95th percentiles. A single value stands alone."""
    values = np.ravel(sample)
    low, median, high = (number(x, digits) for x in np.percentile(values, [5, 50, 95]))
    return median if len(values) == 1 else f"{median} [{low}, {high}]"


def listing(name: str, samples: Mapping[Any, ArrayLike]) -> str:
    return "; ".join(f"{name} = {number(key, 3)}: {spread(x)}" for key, x in samples.items())


def medians(samples: Mapping[Any, ArrayLike]) -> np.ndarray:
    return np.array([np.median(np.asarray(sample)) for sample in samples.values()])


def band(panel: str, samples: Mapping[Any, ArrayLike]) -> list[Curve]:
    levels = np.array([np.percentile(np.asarray(x), [50, 5, 95]) for x in samples.values()])
    names = ("median", "5th percentile", "95th percentile")
    return [Curve(panel, name, list(samples), y) for name, y in zip(names, levels.T, strict=True)]


def save_study(file: File, findings: Iterable[Claim | Curve]) -> None:
    found = list(findings)
    content = {
        "claims": [item._asdict() for item in found if isinstance(item, Claim)],
        "curves": [item._asdict() for item in found if isinstance(item, Curve)],
    }
    results.save(file, {"findings": json.dumps(content, default=np.ndarray.tolist)})


def load_study(file: File) -> dict[str, list[dict[str, Any]]]:
    return json.loads(str(results.load(file)["findings"]))
