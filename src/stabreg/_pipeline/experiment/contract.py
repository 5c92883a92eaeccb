"""Calling a problem, a noise model or a method, ours or a user's, and checking what it returns."""

import copy
import inspect
import math
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, contextmanager
from importlib import import_module, util
from pathlib import Path
from typing import Any

import numpy as np

from stabreg._numerics.for_pipeline.matrices import Array, Matrix, checked_matrix, checks, dense
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.experiment.isolation import FreshLoader, note
from stabreg._pipeline.graph.source_digest import import_roots
from stabreg._pipeline.task import File, JobError


class Function:
    """`call` is the settings of a `Call`, and `files` the inputs of the job."""

    def __init__(self, call: Mapping[str, Any], files: Mapping[str, File] | None = None) -> None:
        home, _, self.name = call["function"].rpartition(":")
        self.takes, self.options, self.is_own = call["takes"], call["options"], home[-3:] == ".py"
        if not self.is_own:
            self._function = getattr(import_module(home), self.name)
            return
        assert files is not None
        self._roles = {str(Path(file.path).resolve()): role for role, file in files.items()}
        path, self._place = Path(files[os.path.normpath(home)].path).resolve(), f"importing {home}"
        with self._attempt(""):
            sys.path += map(str, roots := import_roots(path))
            name = ".".join(path.with_suffix("").relative_to(roots[-1]).parts)
            name += f"_{len(sys.modules)}" * (name in sys.modules)
            spec = util.spec_from_file_location(name, path, loader=FreshLoader(name, str(path)))
            assert spec and spec.loader  # noqa: PT018
            sys.modules[name] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            self._function = getattr(module, self.name)
        self._place = call["function"]
        code = getattr(inspect.unwrap(self._function), "__code__", None)
        if code and (file := self._roles.get(code.co_filename)):
            self._place = f"{self.name} ({file}, line {code.co_firstlineno})"

    def __call__(self, at: str, check: Callable[[Any], Any], offered: Mapping[str, Any]) -> Any:
        """`at` begins an error's message. A user's function gets copies to write into."""
        arguments = {name: offered[name] for name in self.takes} | self.options
        if not self.is_own:
            return check(self._function(**arguments))
        shared = {id(offered.get("rng")): offered.get("rng")}
        with self._attempt(at):
            returned = self._function(**copy.deepcopy(arguments, shared))
            try:
                return check(returned)
            except ValueError as error:
                raise JobError(f"{at}in what {self._place} returned, {error}") from error

    @contextmanager
    def _attempt(self, at: str) -> Iterator[None]:
        note(running=f"{at}{self._place}")
        try:
            with chdir(Path.cwd()):
                yield
        except JobError:
            raise
        except BaseException as error:
            place = self._place
            for frame in traceback.extract_tb(error.__traceback__):
                if frame.filename in self._roles:
                    place = f"{self._roles[frame.filename]}, line {frame.lineno}"
            raise JobError(f"{at}{place}: {type(error).__name__}: {error}") from error
        note(running="The job")


def as_offered(A: Matrix) -> Matrix:
    """An array unless it is too large, so that one function serves every case."""
    return A if math.prod(A.shape) > MAX_DENSE_SIZE**2 else dense(A)


def parts(returned: Any, *names: str) -> list[Any]:
    if all(hasattr(returned, name) for name in names):
        return [getattr(returned, name) for name in names]
    if not (isinstance(returned, tuple | list) and len(returned) == len(names)):
        count = f" of {len(returned)}" if isinstance(returned, tuple | list) else ""
        raise ValueError(f"there is one {type(returned).__name__}{count}, not {', '.join(names)}")
    return list(returned)


def matrix(A: Any, shape: tuple[int, ...] | None = None) -> Matrix:
    return _real("A", checked_matrix("A", A), shape)


def vector(name: str, values: Any, length: int) -> Array:
    """A copy, as the function may use that memory again. A single column will do."""
    if values is None or (isinstance(values, tuple) and len(values) != length):
        raise ValueError(f"{name} is {values and 'a tuple'}, not a vector")
    entries = np.array(checks.array(name, values))
    return _real(name, entries[:, 0] if entries.shape == (length, 1) else entries, (length,))


def _real(name: str, values: Matrix, shape: tuple[int, ...] | None) -> Matrix:
    if np.iscomplexobj(values):
        raise ValueError(f"{name} is complex, and the figures show real numbers only")
    if shape and values.shape != shape:
        raise ValueError(f"{name} has the shape {values.shape}, not {shape}")
    return values
