"""What a catalogue may contain. config/README.md describes each key."""

import math
import unicodedata
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from stabreg._numerics.names import Method

MAX_PANELS = 12


class UnknownKeyError(ValueError):
    def __init__(self, key: object, allowed: list[str]) -> None:
        super().__init__(f"unknown key; allowed here: {', '.join(allowed)}")
        self.key = key


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _distinct(values: list[Any]) -> list[Any]:
    if len(set(values)) < len(values):
        raise ValueError("should not repeat a value")
    return values


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise ValueError("should be [from, to] with from below to")
    return ends


def _safe_name(name: str) -> str:
    plain = name.replace("-", "").replace("_", "")
    if not (plain.isascii() and plain.isalnum() and name[0].isalnum() and len(name) <= 64):
        raise ValueError(
            "a name becomes a file name, so it should be up to 64 of A-Z, a-z, 0-9, - and _, "
            "and start with a letter or digit"
        )
    return name


def _printable(text: str) -> str:
    text = " ".join(text.split())
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text):
        raise ValueError("should hold no control characters")
    return text


_Number = BeforeValidator(_not_boolean)
Name = Annotated[str, AfterValidator(_safe_name)]
Text = Annotated[str, AfterValidator(_printable)]
Size = Annotated[int, _Number, Field(ge=4, le=1_000_000)]
Positive = Annotated[float, _Number, Field(gt=0, allow_inf_nan=False)]
Level = Annotated[float, _Number, Field(ge=0, allow_inf_nan=False)]
Gamma = Annotated[float, _Number, Field(gt=0)]
Range = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]
_Several = (BeforeValidator(_as_list), AfterValidator(_distinct), Field(min_length=1))


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True, ser_json_inf_nan="strings", defer_build=True, coerce_numbers_to_str=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: object) -> object:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    raise UnknownKeyError(key, list(cls.model_fields))
        return given


class Shaw(Model):
    name: Literal["shaw"]
    parameters: Annotated[
        Literal[49, 50], BeforeValidator(lambda v: int(v) if v in ("49", "50") else v)
    ] = 49


class Heat(Model):
    name: Literal["heat"]
    kappa: Positive = 1.0


class Phillips(Model):
    name: Literal["phillips"]


class Gravity(Model):
    name: Literal["gravity"]
    depth: Positive = 0.25


class Classical(Model):
    name: Literal["baart", "foxgood", "spikes", "wing"]


class Deriv2(Model):
    name: Literal["deriv2"]
    example: Annotated[int, _Number, Field(ge=1, le=3)] = 1


class InverseLaplace(Model):
    name: Literal["i_laplace"]
    example: Annotated[int, _Number, Field(ge=1, le=4)] = 1


class OwnFile(Model):
    """The keys after `path` mean what the options of `stabreg solve` do."""

    path: str
    var: str | None = None
    columns: str | None = None
    skip: Annotated[int, _Number, Field(ge=0)] | None = None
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


class NoNoise(Model):
    model: Literal["none"]


class White(Model):
    model: Literal["white"]
    eta: Level = 1e-3


class Filtered(Model):
    model: Literal["filtered"]
    eta: Level = 1e-3
    a: Annotated[Level, Field(le=1)] = 0.5
    in_matrix: bool = True


class Smoothing(Model):
    model: Literal["smoothing"]
    mu: Level = 0.01


class Case(Model):
    problem: Annotated[
        Shaw | Heat | Phillips | Gravity | Classical | Deriv2 | InverseLaplace | Files,
        Field(discriminator="name"),
    ]
    n: Size = 1000
    order: Annotated[int, _Number, Field(ge=0, le=4)] = 2
    noise: Annotated[NoNoise | White | Filtered | Smoothing, Field(discriminator="model")] = White(
        model="white"
    )
    prior: Literal["zero", "exact"] = "zero"
    solver: Literal["svd", "lu"] = "svd"

    @model_validator(mode="before")
    @classmethod
    def _own_data_get_no_noise(cls, given: Any) -> Any:
        problem = given.get("problem") if isinstance(given, dict) else None
        is_own = isinstance(problem, dict) and problem.get("name") == "files"
        return {"noise": {"model": "none"}, **given} if is_own else given

    @property
    def size(self) -> str:
        """n as paths spell it. That of a user's files is not known until they are read."""
        return "_own" if isinstance(self.problem, Files) else str(self.n)

    @property
    def has_prior(self) -> bool:
        return self.prior != "zero" or getattr(self.problem, "g", None) is not None

    @property
    def is_random(self) -> bool:
        return isinstance(self.noise, White | Filtered)

    @property
    def perturbs_matrix(self) -> bool:
        noise = self.noise
        return noise.in_matrix if isinstance(noise, Filtered) else isinstance(noise, Smoothing)


class Sweeps(Model):
    low: Range
    high: Range
    points_per_decade: Annotated[int, _Number, Field(ge=1, le=100)]

    def gammas(self, span: Literal["low", "high"]) -> tuple[float, ...]:
        ends = getattr(self, span)
        first, last = map(math.log10, ends)
        steps = max(1, math.ceil((last - first) * self.points_per_decade - 1e-9))
        inner = (10 ** (first + (last - first) * step / steps) for step in range(1, steps))
        # Twelve digits give a γ one spelling whatever the platform's pow().
        return (ends[0], *(float(f"{gamma:.12g}") for gamma in inner), ends[1])


class Audit(Model):
    realizations: Annotated[int, _Number, Field(ge=100, le=100_000)] = 100


class BaseFigure(Model):
    section: Literal["main", "annex", "supplement", "companion", "extra"] = "extra"
    title: Annotated[Text, Field(max_length=200)] | None = None


class Filters(BaseFigure):
    kind: Literal["filters"]
    gammas: Annotated[list[Gamma], *_Several, Field(max_length=MAX_PANELS)]
    sigma: Range = (1e-4, 1.0)


class CaseFigure(BaseFigure):
    case: Name
    filtered_data: Literal["printed", "consistent"] = "printed"
    realizations: Annotated[int, _Number, Field(ge=1, le=1000)] = 1

    def sizes_of(self, case: Case) -> list[str]:
        return [case.size]

    def draws_of(self, case: Case) -> int:
        return self.realizations if case.is_random else 1

    def reads_consistently(self, case: Case) -> bool:
        """Whether the filtered noise (57) is read as b̃ = Ãu* + e."""
        is_in_matrix = isinstance(case.noise, Filtered) and case.perturbs_matrix
        return self.filtered_data == "consistent" and is_in_matrix


class Sweep(CaseFigure):
    kind: Literal["exact_errors", "data_errors", "solution_errors", "summary"]
    method: Method = "stabilized"


class LCurves(CaseFigure):
    kind: Literal["lcurves"]
    method: Method = "stabilized"
    norms: Annotated[list[Literal["seminorm", "norm"]], *_Several] = ["seminorm", "norm"]
    ranges: Annotated[list[Literal["low", "high"]], *_Several] = ["high"]


class Curves(CaseFigure):
    kind: Literal["data_curves", "solution_curves"]
    gammas: Annotated[list[Gamma], *_Several]
    sizes: Annotated[list[Size], *_Several] | None = None
    methods: Annotated[list[Method], *_Several] = ["stabilized", "tikhonov"]
    show_rank: bool = False

    def sizes_of(self, case: Case) -> list[str]:
        return [str(n) for n in self.sizes] if self.sizes else [case.size]

    @model_validator(mode="after")
    def _fits_a_page(self) -> Self:
        if len(self.gammas) * len(self.sizes or [0]) > MAX_PANELS:
            raise ValueError(f"gammas and sizes should make at most {MAX_PANELS} panels")
        return self


Figure = Annotated[Filters | Sweep | LCurves | Curves, Field(discriminator="kind")]


class Catalogue(Model):
    version: Annotated[int, _Number, Field(ge=1, le=1)]
    seed: Annotated[int, _Number, Field(ge=0)]
    sweeps: Sweeps
    audit: Audit = Field(default_factory=Audit)
    only: Annotated[list[Name], *_Several] | None = None
    subtitles: bool = True
    cases: dict[Name, Case]
    figures: dict[Name, Figure]
