"""Alone, `--report` shows whatever files it finds. We start Snakemake again to build them first."""

import os
import sys
from pathlib import Path

_RESTARTED = "STABREG_BUILDS_REPORT"


def is_for_report() -> bool:
    return _RESTARTED in os.environ or _position("--report") is not None


def restart_for_report(start: Path, *, is_dry_run: bool) -> None:
    """`start` is the folder in which the user stood. Returns only if there is no need."""
    arguments, at = sys.argv[1:], _position("--report")
    if at is None or (_position("--report-after-run") is not None and not is_dry_run):
        return
    if is_dry_run:  # Show the jobs. A report of files that were never made would fail.
        has_name = arguments[at] == "--report" and not [*arguments, "-"][at + 1].startswith("-")
        del arguments[at : at + 1 + has_name]
        arguments = [argument for argument in arguments if argument != "--report-after-run"]
    else:
        arguments.insert(at, "--report-after-run")
    os.chdir(start)
    command = [sys.executable, "-m", "snakemake", *arguments]
    os.execve(sys.executable, command, os.environ | {_RESTARTED: "1"})


def _position(option: str) -> int | None:
    names = [argument.partition("=")[0] for argument in sys.argv[1:]]
    return names.index(option) if option in names else None
