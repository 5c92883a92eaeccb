"""Which files the workflow may delete or replace: those that are as it made them."""

from pathlib import Path

from stabreg._atomic import atomic_write
from stabreg._pipeline.storage.checksum import checksum
from stabreg._pipeline.storage.stamps import read_stamp

KEPT = "figures/kept"


def is_ours(path: str) -> bool:
    stamp = read_stamp(path)
    return bool(stamp and Path(path).is_file() and stamp.sha256 == checksum(path))


def keep(path: str) -> str:
    """Copy a file that is not ours to where no job writes. Says so, unless it is there already."""
    file = Path(path)
    if not file.is_file() or is_ours(path):
        return ""
    copy = Path(KEPT, f"{file.stem}.{checksum(path)[:8]}{file.suffix}")
    if copy.exists():
        return ""
    copy.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(copy) as stream:
        stream.write(file.read_bytes())
    if (stamp := read_stamp(path)) and stamp.sha256:
        return f"{path} was edited after the workflow made it. Your version is kept as {copy}."
    return f"Files that this run may replace, and that no stamp shows it made, are kept in {KEPT}/."
