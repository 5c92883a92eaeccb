"""The keys of a problem, a noise model and a method. Each entry stands for a `Call`."""

import re
from collections.abc import Mapping
from functools import reduce
from operator import or_
from typing import Annotated, Any, ClassVar, Literal, Self

import pydantic
from pydantic import BeforeValidator, JsonValue, Tag

from stabreg._pipeline.config.values import Label, Model, Range, UnknownKeyError, whole
from stabreg._pipeline.experiment.calls import Call, our_call, own_call, with_options
from stabreg._pipeline.experiment.tables import METHODS, NOISE, PROBLEMS

OWN = "FILE.py:NAME"
# How the filtered noise (57) is read: Ã and b + e; Ã and Ãu* + e; A and b + e.
Reading = Literal["printed", "consistent", "in_b"]
_NUMBER = re.compile(r"[+-]?(\d+|(?P<real>(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?))")


def _as_meant(value: Any) -> Any:
    """YAML leaves 1e-3 as text, and Snakemake all that --config nests."""
    if isinstance(value, list | tuple):
        return list(map(_as_meant, value))
    if isinstance(value, dict):
        return {key: _as_meant(each) for key, each in value.items()}
    if isinstance(value, str) and (number := _NUMBER.fullmatch(value)):
        return float(value) if number["real"] else int(value)
    return {"true": True, "false": False}.get(value, value) if isinstance(value, str) else value


class Entry(Model):
    # The key that names the function, and the arguments that a user's function may name.
    tag: ClassVar[str]
    offered: ClassVar[tuple[str, ...]]
    _own: Call | None = None

    @property
    def is_own(self) -> bool:
        return self._own is not None

    @property
    def options(self) -> dict[str, Any]:
        return self.model_dump(exclude={self.tag})


class _OpenEntry(Entry):
    """Its further keys are the keywords of a user's function."""

    model_config = pydantic.ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Annotated[JsonValue, BeforeValidator(_as_meant)]]

    @pydantic.model_validator(mode="after")
    def _find_function(self, info: pydantic.ValidationInfo) -> Self:
        function, options = getattr(self, self.tag), dict(self.model_extra or {})
        if function in METHODS and options:
            raise UnknownKeyError(min(options), "allowed here: label, range")
        if function not in METHODS:
            folders = info.context["folders"] if info.context else []
            self._own = own_call(function, self.offered, options, folders)
        return self


class Problem(Entry):
    tag, offered = "name", ("n",)
    name: str

    def call(self) -> Call:
        module = f"stabreg.problems._{self.name}"
        return self._own or with_options(our_call(module, self.name), self.options)


class Noise(Entry):
    tag, offered = "model", ("b", "rng", "u_true", "A")
    model: str

    def call(self, reading: Reading = "printed") -> Call:
        if self._own:
            return self._own
        options = self.options
        reading = reading if options.pop("in_matrix", True) else "in_b"
        name = self.model if reading == "printed" else f"{self.model}_{reading}"
        return with_options(our_call("stabreg._pipeline.experiment.noise", name), options)


class OwnProblem(Problem, _OpenEntry):
    pass


class OwnNoise(Noise, _OpenEntry):
    pass


class Method(_OpenEntry):
    tag, offered = "function", ("A", "L", "b", "g", "gamma", "svd")
    function: str
    label: Label | None = None
    range: Range = (1e-12, 1e12)

    def call(self) -> Call:
        if self._own:
            return self._own
        module = METHODS[self.function].module
        return our_call(f"stabreg._pipeline.experiment.{module}", self.function)


class OwnFile(Model):
    """The keys after `path` mean what the options of `stabreg solve` do."""

    path: str
    var: str | None = None
    columns: str | None = None
    skip: Annotated[int, *whole(0)] | None = None
    delimiter: str | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None


_File = Annotated[OwnFile, BeforeValidator(lambda v: {"path": v} if isinstance(v, str) else v)]


class Files(Model):
    name: Literal["files"]
    A: _File
    b: _File
    u_true: _File | None = None
    L: _File | None = None
    g: _File | None = None

    def given(self) -> dict[str, OwnFile]:
        return {role: file for role, file in self if isinstance(file, OwnFile)}


def _one_of(base: type[Entry], table: Mapping[str, Any], others: dict[str, Any]) -> Any:
    """A line of the table, or one of the `others`, by the value of the entry's tag."""

    def tag_of(given: Any) -> str | None:
        tag = given.get(base.tag) if isinstance(given, dict) else getattr(given, base.tag, None)
        return None if tag is None else OWN if re.search(r":|\.py", str(tag)) else str(tag)

    tag_of.__name__ = base.tag  # By which an error names the key.
    keys = {name: {base.tag: (Literal[name], ...), **line.keys} for name, line in table.items()}
    models = {x: pydantic.create_model(x.title(), __base__=base, **keys[x]) for x in table} | others
    union = reduce(or_, (Annotated[model, Tag(tag)] for tag, model in models.items()))
    return pydantic.GetPydanticSchema(
        lambda _, build: build(Annotated[union, pydantic.Discriminator(tag_of)])
    )


AnyProblem = Annotated[
    Problem | Files, _one_of(Problem, PROBLEMS, {"files": Files, OWN: OwnProblem})
]
AnyNoise = Annotated[Noise, _one_of(Noise, NOISE, {OWN: OwnNoise})]
