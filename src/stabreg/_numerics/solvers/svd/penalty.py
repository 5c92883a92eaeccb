"""The null space and pseudoinverse of L."""

from dataclasses import dataclass

import numpy as np

from stabreg._numerics.arrays import EPS, Array, Matrix, adjoint, dense, thin_svd
from stabreg._numerics.operators.differences import DifferencePenalty


@dataclass(frozen=True, eq=False)
class GeneralPenalty:
    """Any L, as the full-row-rank matrix Σ Vᴴ of its SVD, with g rotated to match."""

    left: Array
    values: Array
    right: Array
    null: Array

    @staticmethod
    def of(L: Matrix) -> "GeneralPenalty":
        left, values, right = thin_svd(dense(L), full=L.shape[0] < L.shape[1])
        if values[0] == 0:
            raise ValueError("L is zero, so it regularizes nothing")
        rank = np.count_nonzero(values > max(L.shape) * EPS * values[0])
        return GeneralPenalty(left[:, :rank], values[:rank, None], right[:, :rank], right[:, rank:])

    @property
    def norm(self) -> float:
        return float(self.values[0, 0])

    def rows(self) -> Array:
        return self.values * adjoint(self.right)

    def apply(self, u: Array) -> Array:
        return self.values * (adjoint(self.right) @ u)

    def target(self, g: Array) -> Array:
        return adjoint(self.left) @ g

    def invert(self, target: Array) -> Array:
        return self.right @ (target / self.values)

    def invert_adjoint(self, vectors: Array) -> Array:
        return adjoint(self.right) @ vectors / self.values


Penalty = DifferencePenalty | GeneralPenalty
