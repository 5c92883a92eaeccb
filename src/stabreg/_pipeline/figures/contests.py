"""Contestants, each a method and its choice of γ: along the mesh or the noise, or by case."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, ValidationError, WrapValidator, model_validator

from stabreg._numerics.names import Rule, chooses_weight
from stabreg._pipeline.config.values import (
    SEVERAL,
    Gamma,
    Label,
    Model,
    Name,
    Positive,
    Size,
    named_in,
)
from stabreg._pipeline.drawing.layout import Axes, scientific
from stabreg._pipeline.drawing.series import MARKERS
from stabreg._pipeline.experiment.cases import Data, Experiments, Solve
from stabreg._pipeline.figures.kind import FigureOfCases, MethodName, Panel, Series, style_of

_RULES = {"gcv": "GCV", "bic": "BIC", "lcurve": "the L-curve", "quasi": "quasi-optimality"}
_MOST_CASES = 12


def _number_or_choice(value: Any, validate: Any) -> Any:
    try:
        return validate(value)
    except ValidationError:
        rules = ", ".join(get_args(Rule))
        raise ValueError(f"should be a number above 0, .inf, best, or one of {rules}") from None


class Contestant(Model):
    method: MethodName
    gamma: Annotated[Gamma | Literal["best", Rule], WrapValidator(_number_or_choice)] | None = None
    label: Label | None = None

    def words(self) -> str:
        if not isinstance(self.gamma, str):
            return f", γ = {scientific(self.gamma)}" if self.gamma else ""
        is_weight = chooses_weight(self.gamma, self.method)
        chosen = f"{'weight' if is_weight else 'γ'} by {_RULES.get(self.gamma, self.gamma)}"
        return ", best γ" if self.gamma == "best" else f", {chosen}"


class Contest(FigureOfCases):
    has_spread = True
    compare: Annotated[dict[Name, Contestant], Field(min_length=1, max_length=len(MARKERS))]

    def series(
        self, setup: Experiments, data: list[Data], y: str, **more: Any
    ) -> dict[str, Series]:
        found = {}
        for (key, each), marker in zip(self.compare.items(), MARKERS, strict=False):
            style = style_of(setup, each.method) | {"marker": marker, "ms": 4.5}
            takes_gamma = "gamma" in setup.methods[each.method].call().takes
            style["label"] = each.label or f"{style['label']}{each.words() * takes_gamma}"
            if each.gamma and not takes_gamma:
                style["label"] = f"{style['label']} (its function takes no gamma)"
            gamma = (each.gamma or "") if takes_gamma else ""
            solves = [Solve(x, each.method, (gamma,)) for x in data]
            found[key] = Series(style, solves, y, stored=("gamma", "weight", "at_end"), **more)
        return found

    def cautions(self) -> list[str]:
        best = "The best γ is chosen for each draw from the true solution, as no user could."
        has_best = any(each.gamma == "best" for each in self.compare.values())
        return ["All methods solve the same data.", *[best] * has_best]


class Convergence(Contest):
    words = {"convergence": "Relative errors of u (A) and of Au (B), with least-squares slopes."}
    kind: Literal["convergence"]
    case: Name
    sizes: Annotated[list[Size], *SEVERAL] | None = None
    etas: Annotated[list[Positive], *SEVERAL] | None = None

    @model_validator(mode="after")
    def _varies_one_thing(self) -> Self:
        if bool(self.sizes) == bool(self.etas) or len(self.sizes or self.etas or []) < 2:
            raise ValueError("should have either sizes or etas, with two values or more")
        return self

    def panels(self, setup: Experiments) -> list[Panel]:
        data = [self.data(setup, self.case, n) for n in sorted(self.sizes or [])]
        data += [self.data(setup, self.case)._replace(eta=x) for x in sorted(self.etas or [])]
        x, label = sorted(self.sizes or self.etas or []), "n" if self.sizes else "noise level η"
        return [
            Panel(
                Axes(of, label, f"relative error of {what}", "log", "log", fits_slopes=True),
                self.series(setup, data, f"relative_{of}_error", x=x),
            )
            for of, what in (("solution", "u"), ("data", "Au"))
        ]


class Comparison(Contest):
    words = {"comparison": "The relative error of each solution, case by case."}
    kind: Literal["comparison"]
    cases: Annotated[
        list[Annotated[Name, named_in("cases")]], *SEVERAL, Field(max_length=_MOST_CASES)
    ]

    def panels(self, setup: Experiments) -> list[Panel]:
        data = [self.data(setup, name) for name in self.cases]
        names = tuple(setup.cases[name].label or name for name in self.cases)
        axes = Axes("", "", "relative error of u", yscale="log", categories=names)
        series = self.series(setup, data, "relative_solution_error", given={"case": self.cases})
        return [Panel(axes, series)]
