"""The limit, the classical rules and `auto` on the classical problems, as the mesh is refined."""

from collections.abc import Iterable
from string import ascii_uppercase

import numpy as np

from stabreg._pipeline.audit.cases import SUITE, SUITE_TITLES
from stabreg._pipeline.audit.claims import Curve, Finding, Record
from stabreg._pipeline.audit.contest import contest
from stabreg._pipeline.audit.trial import Settings, Trial

_SIZES = (48, 200, 800, 3200)
# At the last size, each of these would take about as long as the rest of the suite.
_HIGH_RANK = ("heat", "phillips", "deriv2")
# The paper's problems keep its L. Of the others only baart is smooth and curved throughout: the
# rest have jumps, corners, straight lines or an uneven mesh, and take first differences.
_SECOND_ORDER = ("shaw", "heat", "gravity", "baart")
# Of the data's root mean square, since the problems' units differ widely.
_NOISE = 1e-3


def findings(settings: Settings) -> Iterable[Finding]:
    name, seed = settings["problem"], settings["seed"]
    sizes, order = _SIZES[:-1] if name in _HIGH_RANK else _SIZES, 2 if name in _SECOND_ORDER else 1
    cases = {
        x: {"problem": {"name": name, **keys}, "order": order} for x, keys in SUITE[name].items()
    }
    contests: dict[str, list[dict[str, np.ndarray]]] = {title: [] for title in cases}
    for n in sizes:
        system = None
        for title in cases:
            trial = Trial(settings | {"cases": cases}, title, n)
            trial.system = system = system or trial.system
            # Not the problem's own b, whose error of discretization can exceed the noise.
            trial.b, trial.stream = trial.A @ trial.u_true, (seed, "suite", title, n)
            trial.noise["eta"] = _NOISE * float(np.sqrt(np.mean(trial.b**2)))
            # A quarter of the draws is enough for a median, and there are some sixty points.
            trial.draws //= 4
            contests[title].append(contest(trial))
    for title, by_size in contests.items():
        panel = ascii_uppercase[SUITE_TITLES.index(title)]
        for label in by_size[0]:
            yield Curve(panel, label, sizes, [np.median(errors[label]) for errors in by_size])
        yield Record({"title": title, "contests": by_size})
