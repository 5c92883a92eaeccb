"""What to add when Snakemake cannot find a target or a user's file."""

import os
import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from pathlib import Path

from stabreg._pipeline.experiment.entries import Files
from stabreg._pipeline.figures.catalogue import Catalogue


def on_unknown_target(error: str, arguments: Iterable[str], targets: Iterable[str]) -> str:
    """The target is the longest of the command's arguments that the error names."""
    named = (x for x in map(os.path.normpath, arguments) if f" {x} " in f" {error} ")
    missed = Path(max(named, key=len, default=""))
    wanted = _normalized(missed.name)

    def likeness(target: str) -> tuple[bool, float, bool]:
        # Another figure's name may be nearer in spelling, but is never what was meant.
        has_number = re.findall(r"\d+", target)[:1] == re.findall(r"\d+", wanted)[:1]
        ratio = SequenceMatcher(None, wanted, Path(target).name.lower()).ratio()
        return has_number, ratio, Path(target).parent == missed.parent

    nearest = max(targets, key=likeness)
    has_number, ratio, _ = likeness(nearest)
    if has_number and ratio > 0.6:
        return f"Did you mean {nearest}?"
    return "Targets are such as fig06 or figures/fig06.pdf; --list-target-rules names the others."


def on_missing_files(error: str, catalogue: Catalogue) -> str:
    return "\n".join(
        f"cases.{name}.problem.{role}: there is no file {file.path!r} in the working directory, "
        "and no rule makes it"
        for name, case in catalogue.cases.items()
        if isinstance(case.problem, Files) and f"files-{name}/" in error
        for role, file in case.problem.given().items()
        if str(Path(file.path)) in error and not Path(file.path).is_file()
    )


def _normalized(target: str) -> str:
    return re.sub(r"fig(?:ure)?[ _-]?(\d+)", lambda x: f"fig{int(x[1]):02}", target.lower())
