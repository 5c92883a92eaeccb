"""What is asked of a reader, and what it returns."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from stabreg._numerics.arrays import Matrix

MAX_FILE_BYTES = 1_000_000_000
MAX_ENTRIES = 25_000_000
MAX_SIDE = 5_000_000


class InputError(ValueError):
    """A file that cannot be read as asked. The message has the place, the cause and the remedy."""


@dataclass(frozen=True)
class Request:
    """One file, the part that it plays (A, b, L, g or u_true), and the user's word on its form."""

    role: str
    path: Path
    var: str | None = None
    columns: str | None = None
    skip: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    # The configuration key of this file, if it does not come from the command line.
    key: str | None = None

    @property
    def is_vector(self) -> bool:
        return self.role not in ("A", "L")

    def option(self, name: str, value: str) -> str:
        """How the user would spell an option."""
        if self.key:
            return f"{self.key}.{name}: {value}"
        is_per_file = name in ("var", "columns", "skip")
        return f"--{self.role}-{name} {value}" if is_per_file else f"--{name} {value}"

    def error(self, cause: str, place: str = "") -> InputError:
        return InputError(f"{self.path}{', ' if place else ''}{place}: {cause}")

    def check_size(self, shape: tuple[int, ...], stored: int | None = None) -> None:
        """`stored` counts the entries of a sparse matrix."""
        entries = math.prod(shape) if stored is None else stored
        if entries > MAX_ENTRIES or max(shape, default=0) > MAX_SIDE:
            raise self.error(
                f"is too large at {' × '.join(f'{side:,}' for side in shape)}; the limit is "
                f"{MAX_ENTRIES:,} stored entries, and {MAX_SIDE:,} rows or columns"
            )


@dataclass
class Content:
    values: Matrix
    # What the reader decided on its own, for the user to see.
    notes: list[str] = field(default_factory=list)
    # The first row reads 0, 1, 2, …, as pandas labels unnamed columns. Only sizes can tell.
    may_have_header: bool = False
    decimal: str | None = None
