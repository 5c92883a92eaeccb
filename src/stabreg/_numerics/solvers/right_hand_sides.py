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
        self._kept: tuple[Array, Array | None, Work] | None = None

    def get(self, b: Array, g: Array | None) -> Work | None:
        kept = self._kept
        return kept[2] if kept and _are_same(kept[0], b) and _are_same(kept[1], g) else None

    def keep(self, b: Array, g: Array | None, work: Work) -> Work:
        # Copies, as the caller may write new data into the same arrays.
        self._kept = b.copy(), None if g is None else g.copy(), work
        return work


def _are_same(one: Array | None, other: Array | None) -> bool:
    if one is None or other is None:
        return one is other
    return one.dtype == other.dtype and np.array_equal(one.ravel(), other.ravel())
