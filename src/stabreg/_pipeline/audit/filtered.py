"""The filtered noise (57), under each of its readings."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, Literal

import numpy as np
from scipy import linalg

from stabreg import noise
from stabreg._numerics.for_pipeline.library import Array, Matrix, factorize
from stabreg._numerics.names import Method
from stabreg._pipeline.audit.trial import Trial

# With Ã = A + e 1ᵀ: Ã and b + e; Ã and Ãu* + e; A and b + e.
Reading = Literal["printed", "consistent", "in-b"]


class FilteredTrial(Trial):
    """All readings draw the same errors e."""

    def __init__(self, settings: dict[str, Any], name: str, reading: Reading) -> None:
        super().__init__(settings, name)
        self.reading = reading

    @cached_property
    def e(self) -> Array:
        rng, zero = self.random(), np.zeros(self.n)
        eta, a = self.noise["eta"], self.noise["a"]
        return np.column_stack(
            [noise.filtered(zero[:, None], zero, eta, a, rng=rng)[1] for _ in range(self.draws)]
        )

    def matrices(self) -> Iterator[Array]:
        entries = self.A.toarray()
        return (entries + e[:, None] for e in self.e.T)

    def batches(self) -> Iterator[Array]:
        if self.reading == "consistent":
            yield (self.A @ self.u_true)[:, None] + self.e * (self.u_true.sum() + 1)
        else:
            yield self.b[:, None] + self.e

    def residuals(self, u: Array) -> Array:
        return super().residuals(u) + (0 if self.reading == "in-b" else self.e * u.sum(axis=0))

    def solutions(
        self, gammas: Iterable[float], method: Method = "stabilized"
    ) -> dict[float, Array]:
        if self.reading == "in-b":
            return super().solutions(gammas, method)
        gammas = list(gammas)
        if method == "stabilized" and self.name == "phillips_filtered":
            # Of full rank, so that factoring each draw would take a second.
            return _by_updating(self.A.toarray(), self.L, self.e, self.data, gammas)
        paths = [
            factorize(A, self.L).path(b, gammas, method=method)
            for A, b in zip(self.matrices(), self.data.T, strict=True)
        ]
        return {x: np.column_stack([path[k].u for path in paths]) for k, x in enumerate(gammas)}


def _by_updating(
    A: Array, L: Matrix, e: Array, b: Array, gammas: list[float]
) -> dict[float, Array]:
    """The stabilized solutions for A + e 1ᵀ and b, for each pair of columns of e and b.

    That changes (22) by a matrix of rank 4, which Woodbury's formula absorbs. It forms (22), and so
    suits only a problem as mild as phillips, where about five digits remain.
    """
    gram = A.T @ A
    penalty = gram.T @ gram + L.T @ L
    # By draw: the new AᵀA is gram + U C Uᵀ, and the new (22) is the old one plus W K Wᵀ.
    U = np.stack(np.broadcast_arrays(e.T @ A, 1.0), axis=-1)
    C = np.array([[[0, 1], [1, size]] for size in (e**2).sum(axis=0)])
    W = np.concatenate([U, np.tensordot(U, gram, (1, 0)).mT], axis=-1)
    normal = (b.T @ A + (e * b).sum(axis=0)[:, None])[..., None]
    stabilizing = (normal[..., 0] @ gram)[..., None] + U @ (C @ (U.mT @ normal))
    solutions = {}
    for gamma in gammas:
        K = np.block([[C + gamma * C @ (U.mT @ U) @ C, gamma * C], [gamma * C, 0 * C]])
        sides = np.concatenate([normal + gamma * stabilizing, W], axis=-1).mT
        factors = linalg.cho_factor(gram + gamma * penalty)
        solved = linalg.cho_solve(factors, sides.reshape(-1, len(gram)).T).T.reshape(sides.shape).mT
        plain, moved = solved[..., :1], solved[..., 1:]
        shift = np.linalg.solve(np.eye(4) + K @ (W.mT @ moved), K @ (W.mT @ plain))
        solutions[gamma] = (plain - moved @ shift)[..., 0].T
    return solutions
