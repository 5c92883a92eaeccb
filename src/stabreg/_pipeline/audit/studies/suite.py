"""The limit, the classical rules and `auto` on the classical problems, as the mesh is refined."""

from collections.abc import Callable, Iterable, Iterator
from string import ascii_uppercase

import numpy as np

from stabreg._numerics.for_pipeline.library import difference, factorize
from stabreg._pipeline.audit.cases import SUITE, SUITE_TITLES
from stabreg._pipeline.audit.claims import Curve, Finding, Record
from stabreg._pipeline.audit.contest import contest
from stabreg._pipeline.audit.study import study
from stabreg._pipeline.random_streams import random_stream
from stabreg._pipeline.runner.task import Task
from stabreg.problems._baart import baart
from stabreg.problems._deriv2 import deriv2
from stabreg.problems._foxgood import foxgood
from stabreg.problems._gravity import gravity
from stabreg.problems._heat import heat
from stabreg.problems._i_laplace import i_laplace
from stabreg.problems._phillips import phillips
from stabreg.problems._problem import Problem
from stabreg.problems._shaw import shaw
from stabreg.problems._spikes import spikes
from stabreg.problems._wing import wing

_BUILDERS: tuple[Callable[..., Problem], ...] = (
    *(shaw, heat, phillips, gravity),
    *(baart, deriv2, foxgood, i_laplace, spikes, wing),
)
_SIZES = (48, 200, 800, 3200)
# At the last size, each of these would take about as long as the rest of the suite.
_HIGH_RANK = ("heat", "phillips", "deriv2")
# The paper's problems keep its L. Of the others only baart is smooth and curved throughout: the
# rest have jumps, corners, straight lines or an uneven mesh, and take first differences.
_SECOND_ORDER = ("shaw", "heat", "gravity", "baart")
# Of the data's root mean square, since the problems' units differ widely.
_NOISE = 1e-3


@study
def run(task: Task) -> Iterable[Finding]:
    # A quarter of the draws is enough for a median, and there are some sixty points.
    draws = task.settings["realizations"] // 4
    return _findings(task.settings["problem"], task.settings["seed"], draws)


def _findings(name: str, seed: int, draws: int) -> Iterator[Finding]:
    (build,) = (builder for builder in _BUILDERS if builder.__name__ == name)
    sizes = _SIZES[:-1] if name in _HIGH_RANK else _SIZES
    contests: dict[str, list[dict[str, np.ndarray]]] = {title: [] for title in SUITE[name]}
    for n in sizes:
        solver = None
        for title, options in SUITE[name].items():
            problem = build(n, **options)
            solver = solver or factorize(
                problem.A, difference(n, 2 if name in _SECOND_ORDER else 1)
            )
            # Not the problem's own b, whose error of discretization can exceed the noise.
            b = problem.A @ problem.u_true
            eta = _NOISE * float(np.sqrt(np.mean(b**2)))
            noise = eta * random_stream(seed, "suite", title, n).standard_normal((draws, n))
            contests[title].append(contest(solver, (b + noise).T, problem.u_true, eta))
    for title, by_size in contests.items():
        panel = ascii_uppercase[SUITE_TITLES.index(title)]
        for label in by_size[0]:
            yield Curve(panel, label, sizes, [np.median(errors[label]) for errors in by_size])
        yield Record({"title": title, "contests": by_size})
