"""A note on each output that says which recipe made it, and from what.

Snakemake's own records cannot be trusted for that: `--touch` rewrites them, and
`--rerun-triggers mtime` ignores them. A stamp gets its recipe only when its job has ended.
"""

import hashlib
import json
from pathlib import Path
from typing import NamedTuple

from stabreg._atomic import write_text

FORMAT_VERSION = 1
_FOLDER = Path(".snakemake/stamps")


class Stamp(NamedTuple):
    recipe: str
    # None for results, which prove themselves when they are read.
    sha256: str | None
    # The recipe of each input, by path.
    inputs: dict[str, str]


def read_stamp(output: str) -> Stamp | None:
    """None if there is none that this version can read, which only costs a rebuild."""
    try:
        content = json.loads(_place(output).read_bytes())
        return Stamp(**content) if content.pop("format_version") == FORMAT_VERSION else None
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def write_stamp(output: str, stamp: Stamp) -> None:
    _FOLDER.mkdir(parents=True, exist_ok=True)
    write_text(_place(output), json.dumps({"format_version": FORMAT_VERSION, **stamp._asdict()}))


def is_made_by(output: str, recipe: str) -> bool:
    stamp = read_stamp(output)
    return stamp is not None and stamp.recipe == recipe


def _place(output: str) -> Path:
    return _FOLDER / hashlib.sha256(output.encode()).hexdigest()[:32]
