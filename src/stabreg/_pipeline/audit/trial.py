"""A test problem under many draws of its noise, made and solved by the figures' own functions."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.for_pipeline import library
from stabreg._numerics.for_pipeline.library import Array, column_norms
from stabreg._pipeline.experiment import entries
from stabreg._pipeline.experiment.cases import Case
from stabreg._pipeline.experiment.contract import Function
from stabreg._pipeline.experiment.noise import draws
from stabreg._pipeline.experiment.random_streams import random_stream
from stabreg._pipeline.experiment.system import PosedSystem

# What a study is given: its settings, or the records of the studies that it sums up.
Settings = dict[str, Any]
Records = list[dict[str, Any]]


@cache
def method(name: str) -> Function:
    return Function(entries.Method.model_validate({"function": name}).call().settings)


class Trial:
    """One of the cases in `settings`. Each column of data is a draw."""

    reading: entries.Reading = "printed"

    def __init__(self, settings: Settings, name: str, n: int | None = None) -> None:
        self._case = case = Case.model_validate(settings["cases"][name])
        self.name = name
        self.n = n or case.n
        self.noise = case.noise.call().options
        assert isinstance(case.problem, entries.ProblemEntry)
        problem = Function(case.problem.call().settings)("", lambda x: x, {"n": self.n})
        self.A = problem.A
        self.b = problem.b
        self.u_true = problem.u_true
        self.L = library.difference(self.n, case.order)
        self.system = PosedSystem(self.A, self.L)
        self.draws = settings["realizations"] if case.is_random else 1
        self._stream = (settings["seed"], "audit", name, self.n)

    @cached_property
    def factorization(self) -> library.Factorization:
        """Of the unperturbed A."""
        return library.factorization_of(self.A, self.L, self.system.solver.route)

    def batches(self) -> Iterator[tuple[PosedSystem, Array]]:
        """The same at each call, and for each reading."""
        model = Function(self._case.noise.call(self.reading).settings | {"options": self.noise})
        rng = random_stream(*self._stream)
        return self.system.batches(draws(model, self.A, self.b, self.u_true, rng, self.draws))

    def over_draws(
        self, measure: Callable[[PosedSystem, Array], dict[Any, Array]]
    ) -> dict[Any, Array]:
        """Measure one batch at a time, which keeps n = 1,000,000 within memory."""
        parts = [measure(*batch) for batch in self.batches()]
        return {key: np.hstack([part[key] for part in parts]) for key in parts[0]}

    @cached_property
    def data(self) -> Array:
        return np.hstack([b for _, b in self.batches()])

    def solutions(self, gammas: Iterable[float], by: str = "stabilized") -> dict[float, Array]:
        gammas = list(gammas)
        return self.over_draws(
            lambda system, b: {x: system.solve(method(by), b, x) for x in gammas}
        )

    def residuals(self, u: Array) -> Array:
        """Of the systems that were solved."""
        columns = iter(u.T)
        fits = (x.A @ next(columns) for x, b in self.batches() for _ in b.T)
        return np.column_stack(list(fits)) - self.data

    def sizes(self, changes: Array) -> Array:
        return column_norms(changes) / norm(self.u_true)

    def errors(self, u: Array) -> Array:
        return self.sizes(u - self.u_true[:, None])

    def data_errors(self, u: Array) -> Array:
        return column_norms(self.A @ (u - self.u_true[:, None])) / norm(self.b)
