"""Digests of the code that a stage runs, so that editing it reruns that stage and no other."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

_SOURCE_ROOT = Path(__file__).parents[3]
_LIBRARIES = {"matplotlib", "numpy", "pandas", "scipy"}


@cache
def snapshot() -> dict[str, str]:
    """Our source by file, read once. Digests and workers both use it, so they cannot disagree."""
    files = (_SOURCE_ROOT / "stabreg").rglob("*.py")
    return {str(file): file.read_text(encoding="utf-8") for file in files if file.is_file()}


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
    imported = set(_imported_names(_source(module) or ""))
    libraries = {name.partition(".")[0] for name in imported} & _LIBRARIES
    return frozenset(libraries | {x for x in imported if x.startswith("stabreg.") and _source(x)})


def _imported_names(source: str) -> Iterator[str]:
    """Whatever may be a module: in `from a import b`, both a and a.b."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _source(module: str) -> str | None:
    """None for a package: ours only hold a docstring or gather names."""
    return snapshot().get(str(_SOURCE_ROOT.joinpath(*module.split("."))) + ".py")


@cache
def _version(library: str) -> str:
    return metadata.version(library)
