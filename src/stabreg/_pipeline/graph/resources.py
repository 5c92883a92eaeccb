"""The memory and time that a job asks for, from the size of the matrices behind it."""

import math
from typing import NamedTuple

from stabreg._pipeline.config.limits import MAX_ENTRIES

# Snakemake, a worker and their imports.
_BASE_MEGABYTES = 600
# Arrays of n × rank that a stage holds at its peak, and a slow core's n · rank² per minute.
_COPIES = {"experiment.stages.factorize": 12, "experiment.stages.diagonalize": 16}
_OTHER_COPIES = 8
_WORK_PER_MINUTE = 5e9


class Extent(NamedTuple):
    """The shape of the factors of A: n by an upper estimate of its rank."""

    n: int = 0
    rank: int = 0


class Cost(NamedTuple):
    megabytes: int = 0
    minutes: int = 0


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
        math.ceil(24e-6 * min(solves * size.n, MAX_ENTRIES)),
        math.ceil(work / _WORK_PER_MINUTE),
    )
