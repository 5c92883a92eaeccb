"""Slips in a command that Snakemake would pass over in silence, or answer with a traceback."""

from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from stabreg._pipeline.config.files import faults_in
from stabreg._pipeline.graph.paths import FIGURES


def slips(parser: ArgumentParser, arguments: Sequence[str], root: Path) -> Iterator[str]:
    """`parser` is Snakemake's, and `root` the folder that holds our profiles/."""
    yield from _repeated(parser, arguments)
    options, _ = parser.parse_known_args(list(arguments))
    if (profile := options.workflow_profile) and profile != "none":
        beside = Path(options.snakefile).parent if options.snakefile else Path()
        places = (Path(), Path("profiles"), beside / "profiles", Path("workflow/profiles"))
        if not any((place / profile).exists() for place in places):
            ours = ", ".join(sorted(x.name for x in root.glob("profiles/*")))
            yield f"--workflow-profile: there is no profile {profile}. Ours are {ours}."
    for position, file in enumerate(map(Path, options.configfile or [])):
        if position and (not file.exists() or file.is_relative_to(FIGURES)):
            yield (
                f"--configfile takes every word after it, so {file} was taken for a file. If it is "
                f"a target, put it first: {file} --configfile {options.configfile[0]}"
            )
        elif file.is_dir() or not file.exists():
            yield f"--configfile: there is no file {file}"
        else:
            yield from faults_in(file)


def _repeated(parser: ArgumentParser, arguments: Sequence[str]) -> Iterator[str]:
    """Of an option that takes a list, Snakemake keeps only the last."""
    actions, seen = getattr(parser, "_option_string_actions", {}), []
    for word in takewhile(lambda x: x != "--", arguments):
        name = word.partition("=")[0] if word.startswith("--") else word[:2]
        meant = {x for key, x in actions.items() if name.startswith("--") and key.startswith(name)}
        action = actions.get(name) or (meant.pop() if len(meant) == 1 else None)
        if action and action.nargs in ("+", "*") and type(action).__name__ == "_StoreAction":
            if action in seen:
                yield f"{name} is given twice, and the first would be lost. Give all its values after one."
            seen.append(action)
