"""Digests of the code that a stage runs, so that editing it reruns that stage and no other."""

import hashlib
import re
from functools import cache
from importlib import metadata
from pathlib import Path

_SOURCE_ROOT = Path(__file__).parents[3]
# Enough for this package, whose imports are absolute; a test checks it against Python's own list.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_LIBRARIES = {"matplotlib", "numpy", "pandas", "scipy"}


@cache
def source_digest(module: str) -> str:
    digest = hashlib.sha256()
    for name in sorted(dependencies(module)):
        content = _version(name) if name in _LIBRARIES else _source(name)
        digest.update(f"{name}\0{content}\0".encode())
    return digest.hexdigest()


def dependencies(module: str) -> set[str]:
    """The module, and the modules of ours and numerical libraries that it imports at any depth."""
    found, pending = {module}, [module]
    while pending:
        fresh = _imports(pending.pop()) - found
        found |= fresh
        pending += fresh - _LIBRARIES
    return found


@cache
def _imports(module: str) -> frozenset[str]:
    names = set()
    for parent, children, plain in _IMPORT.findall(_source(module) or ""):
        top = (parent or plain).partition(".")[0]
        if top in _LIBRARIES:
            names.add(top)
        elif top == "stabreg":
            for child in re.findall(r"\w+", children):
                inner = f"{parent}.{child}"
                names.add(parent if _source(parent) or not _source(inner) else inner)
    return frozenset(names)


@cache
def _source(module: str) -> str | None:
    """None for a package: ours only hold a docstring or gather names."""
    path = _SOURCE_ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else None


@cache
def _version(library: str) -> str:
    return metadata.version(library)
