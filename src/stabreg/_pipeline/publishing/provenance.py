"""Which code a run used."""

import json
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

from stabreg._pipeline.graph.source_digest import LIBRARIES

_PACKAGES = ("stabreg", "snakemake", *sorted(set().union(*LIBRARIES.values())))


@cache
def provenance(root: Path) -> dict[str, object]:
    return {
        "commit": _commit(root),
        "packages": {name: metadata.version(name) for name in _PACKAGES},
    }


def _commit(root: Path) -> str | None:
    if not (root / ".git").exists():  # Installed: pip records the commit of a git URL.
        origin = json.loads(metadata.distribution("stabreg").read_text("direct_url.json") or "{}")
        return origin.get("vcs_info", {}).get("commit_id")
    command = [
        "git",
        "-C",
        str(root),
        "describe",
        "--always",
        "--abbrev=40",
        "--dirty",
        "--exclude=*",
    ]
    try:
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
