"""A test problem under many draws of its noise."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.linalg import norm

from stabreg import noise
from stabreg._numerics.for_pipeline.library import (
    Array,
    Factorization,
    Matrix,
    column_norms,
    difference,
    factorize,
)
from stabreg._numerics.names import Method
from stabreg._pipeline.random_streams import random_stream
from stabreg.problems._gravity import gravity
from stabreg.problems._heat import heat
from stabreg.problems._phillips import phillips
from stabreg.problems._shaw import shaw

_BUILDERS: dict[str, Any] = {"shaw": shaw, "heat": heat, "phillips": phillips, "gravity": gravity}
# Entries in one batch of right-hand sides. Larger arrays are slow to allocate.
_BATCH = 3_000_000


class Trial:
    """One of the paper's cases, with white noise or none. Each column of data is a draw."""

    def __init__(self, settings: dict[str, Any], name: str, n: int | None = None) -> None:
        case = settings["cases"][name]
        options = dict(case["problem"])
        self.name, self.n, self.noise = name, n or case["n"], dict(case["noise"])
        problem = _BUILDERS[options.pop("name")](self.n, **options)
        self.A, self.b, self.u_true = problem.A, problem.b, problem.u_true
        self.L = difference(self.n, case["order"])
        self.draws, self._seed = settings["realizations"], settings["seed"]

    @cached_property
    def factorization(self) -> Factorization:
        """Of the unperturbed A."""
        return factorize(self.A, self.L)

    def random(self) -> np.random.Generator:
        """The same stream at each call."""
        return random_stream(self._seed, "audit", self.name, self.n)

    def batches(self) -> Iterator[Array]:
        rng, width = self.random(), max(1, _BATCH // self.n)
        for start in range(0, self.draws, width):
            shape = (min(width, self.draws - start), self.n)
            yield noise.white(np.broadcast_to(self.b, shape), self.noise["eta"], rng=rng).T

    def over_draws(self, measure: Callable[[Array], dict[Any, Array]]) -> dict[Any, Array]:
        """Measure one batch at a time, which keeps n = 1,000,000 within memory."""
        parts = [measure(b) for b in self.batches()]
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    @cached_property
    def data(self) -> Array:
        return np.hstack(list(self.batches()))

    def solutions(
        self, gammas: Iterable[float], method: Method = "stabilized"
    ) -> dict[float, Array]:
        return {x: self.factorization.solve(self.data, x, method=method).u for x in gammas}

    def residuals(self, u: Array) -> Array:
        """Of the system that was solved."""
        return self.A @ u - self.data

    def sizes(self, changes: Array) -> Array:
        return column_norms(changes) / norm(self.u_true)

    def errors(self, u: Array) -> Array:
        return self.sizes(u - self.u_true[:, None])

    def data_errors(self, u: Array) -> Array:
        return column_norms(self.A @ (u - self.u_true[:, None])) / norm(self.b)


class SmoothedTrial(Trial):
    """Under (58), which is not random, and so has one column."""

    @cached_property
    def _system(self) -> tuple[Matrix, Array]:
        return noise.smoothing(self.A, self.b, self.noise["mu"])

    def batches(self) -> Iterator[Array]:
        yield self._system[1][:, None]

    def solutions(
        self, gammas: Iterable[float], method: Method = "stabilized"
    ) -> dict[float, Array]:
        factorization = factorize(self.matrix(), self.L)
        return {x: factorization.solve(self.data, x, method=method).u for x in gammas}

    def residuals(self, u: Array) -> Array:
        return self.matrix() @ u - self.data

    def matrix(self) -> Array:
        return self._system[0]
