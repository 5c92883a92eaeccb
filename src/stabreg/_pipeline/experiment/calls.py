"""What a function takes and which files it needs, read from its source without running it."""

import ast
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from stabreg._pipeline.config.values import UnknownKeyError, find_file
from stabreg._pipeline.graph.job import Source
from stabreg._pipeline.graph.source_digest import import_roots, imported_names, source_of


class Call(NamedTuple):
    """A function, the arguments of the contract that it names, and its entry's keywords."""

    # FILE.py:NAME for a user's, and MODULE:NAME for ours.
    function: str
    takes: list[str]
    options: dict[str, Any]
    # A user's file, and the local modules that it imports.
    sources: dict[str, Source]
    # Whether it takes the keyword eta, which a figure may vary.
    has_eta: bool

    @property
    def settings(self) -> dict[str, Any]:
        return {"function": self.function, "takes": self.takes, "options": self.options}

    @property
    def plugins(self) -> tuple[str, ...]:
        return () if self.sources else (self.function.partition(":")[0],)


@cache
def our_call(module: str, name: str) -> Call:
    """`takes` has all its parameters, until `with_options` has taken the keywords out."""
    tree = ast.parse(source_of(module) or "")
    (found,) = (x for x in tree.body if isinstance(x, ast.FunctionDef) and x.name == name)
    names = [each.arg for each in found.args.args]
    return Call(f"{module}:{name}", names, {}, {}, "eta" in names)


def with_options(call: Call, options: Mapping[str, Any]) -> Call:
    return call._replace(takes=[x for x in call.takes if x not in options], options=dict(options))


def own_call(
    function: str, offered: Sequence[str], options: dict[str, Any], folders: Sequence[Path]
) -> Call:
    typed, _, name = function.rpartition(":")
    if not (typed.endswith(".py") and name.isidentifier()):
        raise ValueError(f"a function is written FILE.py:NAME, not {function!r}")
    files = _with_local_imports(file := find_file(typed, folders))
    spec = _definition(file, name, files).args
    positional = [x.arg for x in (*spec.posonlyargs, *spec.args)]
    names = positional + [x.arg for x in spec.kwonlyargs]
    for key in options:
        if key in offered or not (key in names or spec.kwarg):
            given = f"; the workflow gives {key}" * (key in offered)
            raise UnknownKeyError(key, f"{function} takes {', '.join(names) or 'nothing'}{given}")
    required = positional[: len(positional) - len(spec.defaults)]
    required += [x.arg for x, y in zip(spec.kwonlyargs, spec.kw_defaults, strict=True) if not y]
    if unmet := [x for x in required if x not in (*offered, *options)]:
        raise ValueError(
            f"{function} needs {unmet[0]!r}, which is neither a key of this entry nor one of "
            f"{', '.join(offered)}"
        )
    sources = {}
    for path in files:  # By its path from where the typed one starts.
        beside = Path(typed).parent / os.path.relpath(path, file.parent)
        role = os.path.normpath(typed if path == file else beside)
        sources[role] = Source(os.path.relpath(path), role)
    takes = [x for x in names if x in offered]
    return Call(function, takes, options, sources, "eta" in (*names, *options))


def _with_local_imports(file: Path) -> dict[Path, ast.Module]:
    trees, roots = dict[Path, ast.Module](), import_roots(file)
    pending = [file, *_local_files(roots, ".".join(file.parent.relative_to(roots[-1]).parts))]
    for each in (x for x in pending if x not in trees):
        try:
            trees[each] = ast.parse(each.read_bytes())
        except SyntaxError as error:
            raise ValueError(
                f"{each.name}, line {error.lineno}: SyntaxError: {error.msg}"
            ) from None
        for module in imported_names(trees[each], each.parent.relative_to(roots[-1]).parts):
            pending += _local_files(roots, module)
    return trees


def _local_files(roots: list[Path], module: str) -> Iterator[Path]:
    """The module's, after those of its packages."""
    for folder in roots:
        for part in filter(None, module.split(".")):
            folder /= part
            yield from (x for x in (Path(f"{folder}.py"), folder / "__init__.py") if x.is_file())


def _definition(file: Path, name: str, trees: Mapping[Path, ast.Module]) -> ast.FunctionDef:
    """The last in the file, or else in the local module from which the file imports the name."""
    nodes, defined = list[ast.AST](trees[file].body), {}
    for node in nodes:
        if isinstance(node, ast.FunctionDef):
            defined[node.name] = node
        elif not isinstance(node, ast.ClassDef):
            nodes += ast.iter_child_nodes(node)
    if name in defined:
        return defined[name]
    others = {path: tree for path, tree in trees.items() if path != file}
    for node in (x for x in nodes if isinstance(x, ast.ImportFrom)):
        homes = [x for x in _local_files(import_roots(file), node.module or "") if x in others]
        for alias in (x for x in node.names if homes and (x.asname or x.name) == name):
            return _definition(homes[-1], alias.name, others)
    raise ValueError(f"{file.name} has no `def {name}`; it defines {', '.join(defined) or 'none'}")
