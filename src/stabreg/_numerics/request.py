"""The arguments of one solve, checked."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array
from stabreg._numerics.names import Method, Norm
from stabreg._numerics.solvers.protocol import System


@dataclass(frozen=True, eq=False)
class Request:
    """`b` and `g` hold right-hand sides as columns, whatever shape the caller gave them."""

    b: Array
    g: Array | None
    is_one_vector: bool
    method: Method
    weight: float
    noise: float | None
    penalty: Norm
    nonnegative: bool

    @staticmethod
    def checked(
        system: System,
        b: ArrayLike,
        g: ArrayLike | None,
        method: Method,
        weight: float,
        noise: float | None = None,
        penalty: Norm = "l2",
        nonnegative: bool = False,
    ) -> "Request":
        checks.method(method)
        checks.positive("weight", weight)
        if noise is not None:
            checks.positive("noise", noise)
        data, prior = checks.right_sides(b, g, system.A.shape[0], system.L.shape[0])
        checks.one_of("penalty", penalty, get_args(Norm))
        return Request(
            data, prior, np.ndim(b) == 1, method, weight, noise, penalty, bool(nonnegative)
        )

    @property
    def is_constrained(self) -> bool:
        return self.penalty == "l1" or self.nonnegative

    def sides(self) -> list[tuple[Array, Array | None]]:
        """Each column of b with its g."""
        b, g = self.b, self.g
        return [
            (b[:, j : j + 1], None if g is None else g[:, [j % g.shape[1]]])
            for j in range(b.shape[1])
        ]

    def only_one(self) -> "Request":
        if self.b.shape[1] > 1:
            raise ValueError(f"b must be one vector here, not {self.b.shape[1]} columns")
        return self
