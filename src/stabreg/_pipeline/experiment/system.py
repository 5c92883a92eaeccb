"""A, L and g, with all that a method may ask of them. Each part is made when first needed."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from typing import Any

import numpy as np

from stabreg._numerics.for_pipeline.factors import svd_of
from stabreg._numerics.for_pipeline.matrices import Array, Arrays, Matrix
from stabreg._numerics.for_pipeline.solving import FactoredSolver
from stabreg._pipeline.experiment.contract import Function, as_offered, vector
from stabreg._pipeline.experiment.noise import Draw
from stabreg._pipeline.experiment.stages.factorize import factors_of

# Entries in one batch of right-hand sides. Larger arrays are slow to allocate.
_BATCH = 3_000_000


class System:
    def __init__(self, A: Matrix, L: Matrix, g: Array | None = None) -> None:
        self.A, self.L, self.g = A, L, g
        self.pencils: dict[Any, Arrays] = {}
        self._offered: dict[str, Any] = {}

    @cached_property
    def factors(self) -> Arrays:
        return factors_of(self.A, self.L)

    @cached_property
    def solver(self) -> FactoredSolver:
        return FactoredSolver(self.factors, self.pencils, self.g)

    def batches(self, draws: Iterable[Draw]) -> Iterator[tuple["System", Array]]:
        """Draws that share A go together, as columns, in batches that keep to bounded memory."""
        pending, others = iter(draws), _BATCH // max(self.A.shape)
        for A, b in pending:
            if A is None:
                yield self, np.array([b, *(x for _, x in islice(pending, others))]).T
            else:
                yield System(A, self.L, self.g), b[:, None]

    def solve(self, method: Function, b: Array, gamma: float) -> Array:
        """Our methods take all the columns of b at once, and a user's one vector at a time."""
        offered, n = self._arguments(method.takes) | {"gamma": float(gamma)}, self.A.shape[1]
        at = f"with γ = {gamma:g}, " * ("gamma" in method.takes)

        if not method.is_own:
            return method(at, np.asarray, offered | {"b": b})
        check = partial(vector, "u", length=n)
        return np.array([method(at, check, offered | {"b": column}) for column in b.T]).T

    def _arguments(self, names: list[str]) -> dict[str, Any]:
        makers: dict[str, Callable[[], Any]] = {
            "A": lambda: as_offered(self.A),
            "L": lambda: as_offered(self.L),
            "g": lambda: np.zeros(self.L.shape[0]) if self.g is None else self.g,
            "svd": lambda: svd_of(self.factors),
            "solver": lambda: self.solver,
        }
        self._offered |= {x: makers[x]() for x in names if x in makers and x not in self._offered}
        return self._offered
