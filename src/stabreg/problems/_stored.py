"""What the problems without a fast product share: a matrix held entry by entry."""

from collections.abc import Callable

import numpy as np

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array
from stabreg._numerics.operators.structured import StructuredMatrix

# The entries then take 800 MB.
MAX_STORED_N = 10_000
_BLOCK = 64


class StoredMatrix(StructuredMatrix):
    def __init__(self, entries: Array) -> None:
        super().__init__(len(entries))
        self._entries = entries

    def toarray(self) -> Array:
        return self._entries.copy()

    def _adjoint(self) -> "StoredMatrix":
        return StoredMatrix(self._entries.T)

    def _matmat(self, columns: Array) -> Array:
        return self._entries @ columns


def stored_size(problem: str, n: int, minimum: int = 1) -> int:
    n = checks.whole_number("n", n, minimum)
    if n > MAX_STORED_N:
        raise ValueError(
            f"n must be at most {MAX_STORED_N} for {problem}, which stores all n² entries of A, "
            f"not {n}"
        )
    return n


def tabulate(rows: Callable[[Array], Array], s: Array) -> StoredMatrix:
    """`rows` maps a column of some of the `s` to their rows of A, so temporaries stay small."""
    entries = np.empty((len(s),) * 2)
    for start in range(0, len(s), _BLOCK):
        entries[start : start + _BLOCK] = rows(s[start : start + _BLOCK, None])
    return StoredMatrix(entries)
