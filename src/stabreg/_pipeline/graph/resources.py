"""The memory and time that a job asks for, from the size of the matrices behind it."""

import math
from pathlib import Path
from typing import NamedTuple

from stabreg._pipeline.config.limits import MAX_BAND_ENTRIES
from stabreg._pipeline.config.schema import Files, Gravity, Heat, Model, Shaw

# Snakemake, a worker and their imports.
_BASE_MEGABYTES = 600
# Arrays of n × rank that a stage holds at its peak, and a slow core's n · rank² per minute.
_COPIES = {"stages.factorize": 12, "stages.diagonalize": 16, "stages.solve_by_lu": 8}
_OTHER_COPIES = 8
_WORK_PER_MINUTE = 5e9


class Extent(NamedTuple):
    """The shape of the factors of A: n by an upper estimate of its rank."""

    n: int = 0
    rank: int = 0


class Cost(NamedTuple):
    megabytes: int = 0
    minutes: int = 0


def extent(problem: Model, size: str) -> Extent:
    if isinstance(problem, Files):  # As if square, at four bytes or more to an entry.
        file = Path(problem.A.path)
        n = min(5000, math.isqrt(file.stat().st_size // 4)) if file.is_file() else 5000
        return Extent(n, n)
    n = rank = int(size)
    if isinstance(problem, Shaw):
        rank = 25
    elif isinstance(problem, Gravity):
        rank = 20 + math.ceil(12 / problem.depth)
    elif isinstance(problem, Heat):
        rank = math.ceil(1000 * max(problem.kappa, 1) ** 2)
    return Extent(n, min(n, rank))


def megabytes(stage: str, size: Extent) -> int:
    return _BASE_MEGABYTES + math.ceil(
        _COPIES.get(stage, _OTHER_COPIES) * 8e-6 * size.n * size.rank
    )


def minutes(stage: str, size: Extent) -> int:
    is_heavy = stage in _COPIES or stage.startswith("audit.")
    return 1 + (
        math.ceil(size.n * size.rank**2 / _WORK_PER_MINUTE) if is_heavy else size.n // 200_000
    )


def cost_of_draws(size: Extent, solves: int, is_dense_work: bool) -> Cost:
    """Solutions are kept for the percentiles. Dense work is a factorization for each."""
    work = solves * size.n * size.rank * (size.rank if is_dense_work else 100)
    return Cost(
        math.ceil(24e-6 * min(solves * size.n, MAX_BAND_ENTRIES)),
        math.ceil(work / _WORK_PER_MINUTE),
    )
