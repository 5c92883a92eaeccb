"""Right-hand sides, one at a time."""

from collections.abc import Iterator
from typing import Generic, TypeVar

import numpy as np

from stabreg._numerics.arrays import Array

Work = TypeVar("Work")


def each_column(b: Array, g: Array | None) -> Iterator[tuple[Array, Array | None]]:
    """As vectors. One column of g serves all of b's."""
    for j in range(b.shape[1]):
        yield b[:, j], None if g is None else g[:, j % g.shape[1]]


class Latest(Generic[Work]):
    """What was worked out for the latest b and g, since a rule and the solve after it share it."""

    def __init__(self) -> None:
        self._kept: tuple[Array, Work] | None = None

    def get(self, b: Array, g: Array | None) -> Work | None:
        kept = self._kept
        return kept[1] if kept and np.array_equal(kept[0], _joined(b, g)) else None

    def keep(self, b: Array, g: Array | None, work: Work) -> Work:
        self._kept = _joined(b, g), work
        return work


def _joined(b: Array, g: Array | None) -> Array:
    """Always a copy: the caller may write new data into the same arrays."""
    return np.concatenate([b.ravel(), [] if g is None else g.ravel()])
