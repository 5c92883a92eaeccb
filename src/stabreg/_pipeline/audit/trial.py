"""One of the paper's cases under many realizations of its noise."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.linalg import norm

from stabreg import noise
from stabreg._numerics.doors.library import (
    Array,
    Factorization,
    Functional,
    Matrix,
    column_norms,
    difference,
    factorize,
    minimizers,
)
from stabreg._numerics.names import Method
from stabreg._pipeline.random_streams import random_stream
from stabreg.problems._gravity import gravity
from stabreg.problems._heat import heat
from stabreg.problems._phillips import phillips
from stabreg.problems._shaw import shaw

_BUILDERS: dict[str, Any] = {"shaw": shaw, "heat": heat, "phillips": phillips, "gravity": gravity}
# Entries in one batch of right-hand sides.
_BATCH = 5_000_000


class Trial:
    def __init__(self, settings: dict[str, Any], name: str, n: int | None = None) -> None:
        case = settings["cases"][name]
        options = dict(case["problem"])
        self.name, self.n, self.noise = name, n or case["n"], dict(case["noise"])
        self.model = self.noise.pop("model")
        problem = _BUILDERS[options.pop("name")](self.n, **options)
        self.A, self.b, self.u_true = problem.A, problem.b, problem.u_true
        self.L = difference(self.n, case["order"])
        self._seed, self._count = settings["seed"], settings["realizations"]

    @cached_property
    def factorization(self) -> Factorization:
        """Of the unperturbed A."""
        return factorize(self.A, self.L)

    def realizations(self) -> Iterator[tuple[Matrix, Array]]:
        """A and columns b, the same at each call. White noise leaves A alone, and comes batched."""
        rng = random_stream(self._seed, "audit", self.name, self.n)
        if self.model == "white":
            width = max(1, _BATCH // self.n)
            for start in range(0, self._count, width):
                shape = (min(width, self._count - start), self.n)
                yield self.A, noise.white(np.broadcast_to(self.b, shape), **self.noise, rng=rng).T
        elif self.model == "filtered":
            entries = self.A.toarray()
            for _ in range(self._count):
                A, b = noise.filtered(entries, self.b, **self.noise, rng=rng)
                yield A, b[:, None]
        elif self.model == "smoothing":
            A, b = noise.smoothing(self.A, self.b, **self.noise)
            yield A, b[:, None]
        else:
            yield self.A, self.b[:, None]

    @cached_property
    def data(self) -> Array:
        return np.hstack([b for _, b in self.realizations()])

    def solutions(
        self, gammas: Sequence[float], method: Method = "stabilized"
    ) -> dict[float, Array]:
        found = []
        for A, b in self.realizations():
            factorization = self.factorization if A is self.A else factorize(A, self.L)
            found.append([factorization.solve(b, gamma, method=method).u for gamma in gammas])
        return {gamma: np.hstack([each[k] for each in found]) for k, gamma in enumerate(gammas)}

    def errors_at(self, gamma: float) -> Array:
        """For white noise, one batch at a time, which keeps n = 1,000,000 within memory."""
        functionals = [Functional("stabilized", gamma)]
        return np.concatenate([self.errors_of(functionals, b) for _, b in self.realizations()])

    def errors_of(self, functionals: Sequence[Functional], b: Array) -> Array:
        return self.errors(minimizers(self.factorization, b, functionals))

    def errors(self, u: Array) -> Array:
        return column_norms(u - self.u_true[:, None]) / norm(self.u_true)

    def data_errors(self, u: Array) -> Array:
        return norm(self.A @ (u - self.u_true[:, None]), axis=0)
