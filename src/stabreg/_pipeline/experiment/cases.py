"""A case, the limits on its size, and what a figure may ask to have solved."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, field_validator, model_validator

from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.config.values import Label, Model, Name, Range, Size, whole
from stabreg._pipeline.experiment.entries import AnyNoise, AnyProblem, Files, Method, Reading
from stabreg._pipeline.experiment.tables import METHODS, PAPERS_METHODS, PROBLEMS

# In place of n, if a user's files or function set it.
OWN_SIZE = "_own"
Span = Literal["low", "high"]


class Case(Model):
    problem: AnyProblem
    n: Size = 1000
    order: Annotated[int, *whole(0, 4)] = 2
    noise: AnyNoise = Field({"model": "white"}, validate_default=True)
    prior: Literal["zero", "exact"] = "zero"
    solver: Literal["svd", "lu"] = "svd"
    label: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _own_data_get_no_noise(cls, given: Any) -> Any:
        problem = given.get("problem") if isinstance(given, dict) else None
        is_own = isinstance(problem, dict) and problem.get("name") == "files"
        return {"noise": {"model": "none"}, **given} if is_own else given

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
        keys = self.model_dump(mode="json", exclude={"label"}, exclude_defaults=True)
        return {key: value for key, value in keys.items() if value != {"model": "white"}}

    def conflicts(self, key: str) -> Iterator[str]:
        if "n" in self.model_fields_set or self.size != OWN_SIZE:
            yield from self.size_conflicts(f"{key}.n", self.n)
        files = self.problem.given() if isinstance(self.problem, Files) else {}
        if "L" in files and "order" in self.model_fields_set:
            yield f"{key}.order: should be left out, as problem.L is given"
        if self.prior == "exact" and ("g" in files or not self.has_truth):
            yield f"{key}.prior: exact needs the true solution in problem.u_true, and no problem.g"
        if "u_true" in self.noise.call().takes and not self.has_truth:
            yield f"{key}.noise: needs the true solution in problem.u_true"

    def size_conflicts(self, key: str, n: int) -> Iterator[str]:
        problem = self.problem.name
        if self.size == OWN_SIZE:
            cause = "the files set the size" if problem == "files" else f"{problem} takes no n"
            yield f"{key}: should be left out, as {cause}"
        if n <= self.order:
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


class Experiments(Model):
    """The part of a configuration that solutions depend on."""

    version: Annotated[int, *whole(1, 1)]
    seed: Annotated[int, *whole(0)]
    sweeps: Sweeps
    cases: dict[Name, Case]
    methods: dict[Name, Method] = Field({}, validate_default=True)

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

    def method_on(self, case: str, method: str) -> str:
        """`solver: lu` stands for the LU entries of the paper's two methods."""
        is_by_lu = self.cases[case].solver == "lu" and f"{method}_lu" in METHODS
        return f"{method}_lu" if is_by_lu else method


class Data(NamedTuple):
    """A case at one size, under some draws of its noise. `eta` replaces the noise's own."""

    case: str
    n: str
    draws: int = 1
    reading: Reading = "printed"
    eta: float | None = None


class Solve(NamedTuple):
    """A method at some γ, or under one choice. Without a method, the exact solution and data.

    A method that takes no γ may have "" for its choice.
    """

    data: Data
    method: str = ""
    gammas: tuple[float | str, ...] = ()
