"""A case, the limits on its size, and what a figure may ask to have solved."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, ValidationError, ValidationInfo, field_validator, model_validator

from stabreg._pipeline.config.keys import nested
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.config.overlay import PENALTY_KEYS, ConfigurationError, explain, overlay
from stabreg._pipeline.config.values import (
    FaultyKeyError,
    FileNames,
    Label,
    Model,
    Name,
    Range,
    Size,
    folders_of,
    whole,
)
from stabreg._pipeline.experiment.calls import Call, complete_call, data_files
from stabreg._pipeline.experiment.entries import AnyNoise, AnyProblem, Files, Method, Reading
from stabreg._pipeline.experiment.tables import METHODS, PAPERS_METHODS, PROBLEMS
from stabreg._pipeline.graph.job import Source

# In place of n, if a user's files or function set it.
OWN_SIZE = "_own"
Span = Literal["low", "high"]
Order = Annotated[int, *whole(0, 4)]


def penalty_call(function: str, folders: Sequence[Path]) -> Call:
    """For the key `L`."""
    try:
        return complete_call(function, ["shape"], folders)
    except ValueError as error:
        raise FaultyKeyError("L", str(error)) from None


class Case(Model):
    problem: AnyProblem
    n: Size = 1000
    order: Order = 2
    L: str | None = None
    noise: AnyNoise = Field({"model": "white"}, validate_default=True)
    b: Literal["given", "from_A"] = "given"
    prior: Literal["zero", "exact"] = "zero"
    solver: Literal["svd", "lu"] = "svd"
    label: Label | None = None
    # The data files that the function of L reads.
    depends: FileNames = Field([])
    _penalty: Call | None = None

    @model_validator(mode="before")
    @classmethod
    def _own_data_get_no_noise(cls, given: Any) -> Any:
        problem = given.get("problem") if isinstance(given, dict) else None
        is_own = isinstance(problem, dict) and problem.get("name") == "files"
        return {"noise": {"model": "none"}, **given} if is_own else given

    @model_validator(mode="after")
    def _find_penalty(self, info: ValidationInfo) -> Self:
        if self.L:
            files = data_files(self.depends, folders_of(info))
            self._penalty = penalty_call(self.L, folders_of(info)).depending_on(files)
        return self

    @property
    def penalty(self) -> Call | None:
        return self._penalty

    @property
    def has_problem_function(self) -> bool:
        """Whether its problem is a user's function."""
        return not isinstance(self.problem, Files) and self.problem.is_own

    @property
    def is_image(self) -> bool:
        """As far as is known before any job. A user's function may return an image too."""
        return self.problem.name in PROBLEMS and PROBLEMS[self.problem.name].is_image

    def unknowns(self, n: int) -> int:
        return n * n if self.is_image else n

    @property
    def leaves_L_to_problem(self) -> bool:
        """Whether an L that comes with a user's problem would be used."""
        is_own = self.has_problem_function or isinstance(self.problem, Files)
        return is_own and not (self.L or "order" in self.model_fields_set)

    @cached_property
    def size(self) -> str:
        """n as paths spell it."""
        is_set = isinstance(self.problem, Files) or "n" not in self.problem.call().takes
        return OWN_SIZE if is_set else str(self.n)

    @property
    def has_prior(self) -> bool:
        return self.prior != "zero" or (isinstance(self.problem, Files) and bool(self.problem.g))

    @property
    def has_truth(self) -> bool:
        return not isinstance(self.problem, Files) or self.problem.u_true is not None

    @cached_property
    def is_random(self) -> bool:
        """A user's function may draw from NumPy's global generator."""
        return self.noise.is_own or "rng" in self.noise.call().takes

    @cached_property
    def perturbs_matrix(self) -> bool:
        return "A" in self.noise.call().takes

    def departures(self) -> dict[str, Any]:
        """Its keys that differ from their defaults, as the expected numbers record them."""
        keys = self.model_dump(mode="json", exclude={"label", "depends"}, exclude_defaults=True)
        return {key: value for key, value in keys.items() if value != {"model": "white"}}

    def conflicts(self, key: str, origin: "Case | None" = None) -> Iterator[str]:
        """`origin` is the case of which this is a variant, which may have another L."""
        if "n" in self.model_fields_set or self.size != OWN_SIZE:
            yield from self.size_conflicts(f"{key}.n", self.n)
        files = self.problem.given() if isinstance(self.problem, Files) else {}
        penalties = [
            x for x in PENALTY_KEYS if x in self.model_fields_set and getattr(self, x) is not None
        ]
        if len(penalties) > 1:
            yield f"{key}.order: should be left out, as L is given"
        if "L" in files and penalties and not origin:
            yield f"{key}.{penalties[0]}: should be left out, as problem.L is given"
        is_replaced = self.L or (
            origin and penalties and ("L" in files or self.order != origin.order)
        )
        if "g" in files and is_replaced:
            yield f"{key}.{penalties[-1]}: should be left out, as problem.g belongs to another L"
        if self.depends and not self.L and not origin:
            yield f"{key}.depends: is for the function of L; a problem or a noise has its own"
        if self.prior == "exact" and ("g" in files or not self.has_truth):
            yield f"{key}.prior: exact needs the true solution in problem.u_true, and no problem.g"
        if self.b == "from_A" and isinstance(self.problem, Files):
            yield f"{key}.b: should be left out, as problem.b is given"
        if self.is_image and self.perturbs_matrix:
            yield f"{key}.noise: {self.noise.model} perturbs A, which would make an image's A dense"
        if "u_true" in self.noise.call().takes and not self.has_truth:
            yield f"{key}.noise: needs the true solution in problem.u_true"

    def size_conflicts(self, key: str, n: int) -> Iterator[str]:
        problem = self.problem.name
        if self.size == OWN_SIZE:
            cause = "the files set the size" if problem == "files" else f"{problem} takes no n"
            yield f"{key}: should be left out, as {cause}"
        if n <= self.order and not self.L:
            yield f"{key}: should be above the order of the difference, {self.order}; got {n}"
        if n > MAX_DENSE_SIZE and (self.perturbs_matrix or self.solver == "lu"):
            cause = f"{self.noise.model} noise" if self.perturbs_matrix else "the solver lu"
            yield f"{key}: should be at most {MAX_DENSE_SIZE}, as {cause} makes A dense; got {n}"
        elif (line := PROBLEMS.get(problem)) and n % line.multiple:
            yield f"{key}: should be a multiple of {line.multiple} for {problem}; got {n}"
        elif line and not line.least <= n <= line.largest:
            bound = f"least {line.least}" if n < line.least else f"most {line.largest}"
            yield f"{key}: should be at {bound} for {problem}; got {n}"


class Sweeps(Model):
    low: Range
    high: Range
    points_per_decade: Annotated[int, *whole(1, 100)]

    def gammas(self, span: Span) -> tuple[float, ...]:
        ends = getattr(self, span)
        first, last = map(math.log10, ends)
        steps = max(1, math.ceil((last - first) * self.points_per_decade - 1e-9))
        inner = (10 ** (first + (last - first) * step / steps) for step in range(1, steps))
        # Twelve digits give a γ one spelling whatever the platform's pow().
        return (ends[0], *(float(f"{gamma:.12g}") for gamma in inner), ends[1])


class Audit(Model):
    realizations: Annotated[int, *whole(100, 100_000)] = 100


class Experiments(Model):
    """The part of a configuration that solutions depend on."""

    version: Annotated[int, *whole(1, 1)]
    seed: Annotated[int, *whole(0)]
    sweeps: Sweeps
    audit: Audit = Field(default_factory=Audit)
    cases: dict[Name, Case]
    methods: dict[Name, Method] = Field({}, validate_default=True)
    _folders: Sequence[Path] = ()

    @field_validator("methods", mode="before")
    @classmethod
    def _with_ours(cls, given: Any) -> Any:
        """A configuration may change a label or range of ours, and take any key but the paper's."""
        if not isinstance(given, dict):
            return given
        ours = {x: {"function": x, "label": y.label, "range": y.range} for x, y in METHODS.items()}
        for key, entry in given.items():
            is_ours = key in ours and isinstance(entry, dict) and entry.get("function", key) == key
            if key in PAPERS_METHODS and not is_ours:
                raise ValueError(f"{key} is one of the paper's methods; give yours another key")
            ours[key] = ours[key] | entry if is_ours else entry
        return ours

    @model_validator(mode="after")
    def _note_folders(self, info: ValidationInfo) -> Self:
        self._folders = folders_of(info)
        return self

    def case_of(self, data: "Data") -> Case:
        """The case with the changes of `data`. A fault in them is named by its key in the case."""
        if not data.changes:
            return self.cases[data.case]
        if (key := (data.case, data.changes)) not in self._variants:
            self._variants[key] = self._variant(*key)
        return self._variants[key]

    def method_on(self, data: "Data", method: str) -> str:
        """`solver: lu` stands for the LU entries of the paper's two methods."""
        is_by_lu = self.case_of(data).solver == "lu" and f"{method}_lu" in METHODS
        return f"{method}_lu" if is_by_lu else method

    def method_call(self, solve: "Solve") -> Call:
        call = self.methods[self.method_on(solve.data, solve.method)].call()
        return call.with_options(solve.terms.keywords).depending_on(solve.terms.files)

    def not_for_images(self, solve: "Solve") -> str:
        """Why an image cannot be solved in this way, if it cannot."""
        key = self.method_on(solve.data, solve.method)
        rule = solve.terms.rule
        never = "which is never formed for an image"
        function = self.methods[key].function
        gamma = solve.gammas[0]
        is_truncated = function in METHODS and METHODS[function].is_truncated
        if is_truncated or "svd" in self.method_call(solve).takes:
            return f"the method {key} needs the SVD of A, {never}"
        if rule and "svd" in rule.takes:
            return f"the rule {rule.function} needs the SVD of A, {never}"
        if function.endswith("_lu") and function in METHODS:
            return f"the method {key} needs A as a dense matrix, {never}"
        if gamma == math.inf and function in METHODS and function != "stabilized":
            return f"the method {key} at γ = ∞ needs the SVD of A, {never}"
        return ""

    def uses_range(self, solve: "Solve") -> bool:
        is_iterative = self.methods[self.method_on(solve.data, solve.method)].is_iterative
        is_stopped = is_iterative and (solve.gammas[0] == "rule" or solve.terms.records_steps)
        return is_stopped or solve.gammas[0] in ("best", "discrepancy")

    def needs_seed(self, solve: "Solve") -> bool:
        """Whether its method or its rule takes random numbers from us."""
        calls = filter(None, [self.method_call(solve), solve.terms.rule])
        return any("rng" in call.takes for call in calls)

    @cached_property
    def _variants(self) -> dict[tuple[str, tuple[str, ...]], Case]:
        return {}

    def _variant(self, name: str, changes: tuple[str, ...]) -> Case:
        case = self.cases[name]
        keys = case.model_dump(exclude_unset=True)
        keys["noise"] = case.noise.model_dump(exclude_unset=True)
        for layer in changes:
            keys = overlay(keys, json.loads(layer), ("cases", name))
        try:
            return Case.model_validate(keys, context={"folders": self._folders})
        except ValidationError as error:
            raise ConfigurationError([explain(x, keys) for x in error.errors()]) from None


class Data(NamedTuple):
    """A case at one size, under some draws of its noise."""

    case: str
    n: str
    draws: int = 1
    reading: Reading = "printed"
    # Mappings that are laid over the case in turn. They are JSON, so that this can be a key.
    changes: tuple[str, ...] = ()

    def changed(self, dotted: Mapping[str, Any]) -> "Data":
        """With these keys of the case, such as noise.eta, set to other values."""
        if not dotted:
            return self
        layer: dict[str, Any] = {}
        for key, value in dotted.items():
            layer = overlay(layer, nested(key, value))
        return self._replace(changes=(*self.changes, json.dumps(layer)))


@dataclass(frozen=True)
class Terms:
    """What a contestant sets for its solves, beside γ and L."""

    # Contestants with the same name here can share their jobs.
    name: str = ""
    tau: float | None = field(default=None, compare=False)
    keywords: Mapping[str, Any] = field(default_factory=dict, compare=False)
    rule: Call | None = field(default=None, compare=False)
    files: Sequence[Source] = field(default=(), compare=False)
    # Whether an iteration runs on to the end of its range, and every step is measured.
    records_steps: bool = False


class Solve(NamedTuple):
    """A method at some γ, or under one choice. Without a method, the exact solution and data.

    A method that takes no γ may have "" for its choice. That of a user's rule is "rule".
    """

    data: Data
    method: str = ""
    gammas: tuple[float | str, ...] = ()
    terms: Terms = Terms()
