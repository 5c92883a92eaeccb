"""What a kind of figure states: its keys, its panels, and its words. All else follows from them."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from pydantic import Field

from stabreg._pipeline.config.style import Style as FigureStyle
from stabreg._pipeline.config.values import Model, Name, Text, named_in, whole
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.drawing.series import Style, method_style
from stabreg._pipeline.experiment.cases import Data, Experiments, Solve

MethodName = Annotated[Name, named_in("methods")]


class Series(NamedTuple):
    """A curve: the quantity `y` that the solves have stored, at each of their γ in turn."""

    style: Style
    solves: list[Solve]
    y: str
    # A stored quantity, or the values themselves. None counts from 1.
    x: str | list[float] | None = None
    # Further columns of the table: given values, and stored quantities.
    given: Mapping[str, Any] = {}
    stored: tuple[str, ...] = ("gamma",)


class Panel(NamedTuple):
    axes: Axes
    series: dict[str, Series]
    shows_rank: bool = False


class Figure(Model):
    # By kind: a sentence for the caption, and a name for an index if the kind's will not do.
    words: ClassVar[dict[str, str]]
    shows: ClassVar[dict[str, str]] = {}
    # The module that makes the table, and whether that has percentiles even for one draw.
    stage: ClassVar[str] = "figures.table"
    has_spread: ClassVar[bool] = False
    section: Literal["main", "annex", "supplement", "companion", "followup", "extra"] = "extra"
    title: Annotated[Text, Field(max_length=200)] | None = None
    style: FigureStyle = Field(default_factory=FigureStyle)
    kind: str

    def panels(self, setup: Experiments) -> list[Panel]:
        raise NotImplementedError

    def solves(self, setup: Experiments) -> list[Solve]:
        series = (each for panel in self.panels(setup) for each in panel.series.values())
        return list(dict.fromkeys(x for each in series for x in each.solves if x.method))

    @property
    def is_on_request(self) -> bool:
        return self.section in ("companion", "followup")

    def faults(self, setup: Experiments) -> Iterable[str]:
        """Beyond those that its solves show. Each begins with its key."""
        return []

    def cautions(self) -> list[str]:
        return []


class FigureOfCases(Figure):
    filtered_data: Literal["printed", "consistent"] = "printed"
    realizations: Annotated[int, *whole(1, 1000)] = 1

    def data(self, setup: Experiments, name: str, n: int | None = None) -> Data:
        case = setup.cases[name]
        has_readings = case.noise.model == "filtered" and case.perturbs_matrix
        draws = self.realizations if case.is_random else 1
        reading = self.filtered_data if has_readings else "printed"
        return Data(name, str(n or case.size), draws, reading)


def style_of(setup: Experiments, method: str) -> Style:
    """The same in every figure of a configuration."""
    own = [key for key, entry in setup.methods.items() if entry.function != key]
    style = method_style(method, own.index(method) if method in own else None)
    return style | {"label": setup.methods[method].label or method}
