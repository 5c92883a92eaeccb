"""What each mechanism of `auto` is worth: switch it off, and vary each tuned constant."""

import math
from types import ModuleType
from unittest.mock import patch

import numpy as np
import pandas as pd

from stabreg._numerics.statistics import automatic, estimate, model
from study import cases
from study.accuracy import header, row
from study.real_signals import STRIDE, by_noise, series
from study.trials import percentages

# For each constant: the value that switches its mechanism off, if one does, and then others.
_CHANGES: list[tuple[ModuleType, str, list[object]]] = [
    (model, "EXPONENTS", [(1.5, 2.0, 3.0), (1.0, 2.0)]),
    (model, "PRIOR_SLOPE", [0.0, 0.8]),
    (model, "LEAST_COMPONENTS", [10**9, 10]),
    (model, "ROUGH_SHARE", [0.0, 0.2]),
    (model, "WINDOW_RATIO", [1.0, 1000.0]),
    (model, "SIGNAL_PRICE", [0.0, 4.0]),
    (
        model,
        "NOISE_SHAPES",
        [model.NOISE_SHAPES[:1], model.NOISE_SHAPES[:2]],
    ),
    (model, "NOISE_LENGTHS", [model.NOISE_LENGTHS[::2]]),
    (estimate, "LEAST_EVIDENCE", [math.inf, 0.01]),
    (estimate, "THRESHOLD", [-math.inf, -5.4, -7.4]),
    (estimate, "SHARE_PRICE", [0.0, 20.0]),
    (estimate, "KURTOSIS_PRICE", [0.0, 4.0]),
    (estimate, "UNSETTLED", [0.0, 3.0]),
    (automatic, "LIMIT_FACTOR", [1.0, 0.2]),
]
_SHOWN = ("Over twice the best", "Ruined", "Ruined silently", "Good, but warned")


def of_each_constant() -> None:
    """Each cell has the percentages of `_SHOWN`; the last two, geometric means of the error."""
    groups = ("Real, white", "Real, correlated", "Smooth, white", "Smooth, correlated")
    header("Change", *groups, "Classical, white", "Classical, correlated")
    problems = [*list(cases.of_the_release())[6:], *cases.classical()]
    row("None", *_measure(problems))
    for module, name, values in _CHANGES:
        for value in values:
            with patch.object(module, name, value):
                row(f"{name} = {value}", *_measure(problems))


def _measure(problems: list[cases.Case]) -> list[str]:
    estimate.model_of.cache_clear()
    cells = []
    for kind, stride in (("real", STRIDE), ("smooth", 1)):
        tables = dict(iter(by_noise(pd.concat(x.run("SVD", True) for x in series(kind, stride)))))
        shares = (percentages(tables[noise]) for noise in ("white", "correlated"))
        cells += [" / ".join(f"{each[key]:.1f}" for key in _SHOWN) for each in shares]
    noises = list((cases.NOISES | cases.HARDER_NOISES).values())
    for chosen, draws in ((noises[:1], 20), (noises[1:], 4)):
        data = ((x, x.data(noise, 3e-3, draws)) for x in problems for noise in chosen)
        errors = [x.errors(x.solver.solve(b).u) / np.linalg.norm(x.problem.u_true) for x, b in data]
        cells.append(f"{np.exp(np.log(errors).mean()):.4f}")
    return cells
