"""Files by their content."""

import hashlib
from functools import cache
from pathlib import Path

MISSING = "missing"


def checksum(path: str | Path) -> str:
    """The SHA-256, or MISSING. A file is read again only if it was written to."""
    try:
        return _checksum(str(path), now) if (now := state(path)) else MISSING
    except FileNotFoundError:  # Another job has just deleted it.
        return MISSING


def state(path: str | Path) -> tuple[int, ...] | None:
    """It changes with every write, even one that is undone or whose date is set back."""
    if not Path(path).is_file():
        return None
    status = Path(path).stat()
    return status.st_ino, status.st_size, status.st_ctime_ns


@cache
def _checksum(path: str, state: object) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
