"""Solutions, or the data that they predict, entry by entry: a panel for each size and γ."""

from itertools import product
from typing import Annotated, Literal, Self

from pydantic import model_validator

from stabreg._pipeline.config.limits import MAX_PANELS
from stabreg._pipeline.config.values import SEVERAL, Gamma, Name, Size
from stabreg._pipeline.drawing.layout import Axes, scientific
from stabreg._pipeline.drawing.series import TRUTHS
from stabreg._pipeline.experiment.cases import Experiments, Solve
from stabreg._pipeline.figures.kind import FigureOfCases, MethodName, Panel, Series, style_of


class Curves(FigureOfCases):
    shows = {"data_curves": "fitted data", "solution_curves": "solutions"}
    words = {
        "data_curves": "The data Au that each solution predicts, entry by entry.",
        "solution_curves": "The computed solutions, entry by entry.",
    }
    kind: Literal["data_curves", "solution_curves"]
    case: Name
    gammas: Annotated[list[Gamma], *SEVERAL]
    sizes: Annotated[list[Size], *SEVERAL] | None = None
    methods: Annotated[list[MethodName], *SEVERAL] = ["stabilized", "tikhonov"]
    show_rank: bool = False

    @model_validator(mode="after")
    def _fits_a_page(self) -> Self:
        if len(self.gammas) * len(self.sizes or [0]) > MAX_PANELS:
            raise ValueError(f"gammas and sizes should make at most {MAX_PANELS} panels")
        return self

    def panels(self, setup: Experiments) -> list[Panel]:
        return [self._panel(setup, *each) for each in product(self.sizes or [0], self.gammas)]

    def _panel(self, setup: Experiments, n: int, gamma: float) -> Panel:
        data, is_data = self.data(setup, self.case, n), self.kind == "data_curves"
        y, label = ("fit", "data Au") if is_data else ("u", "solution u")
        truths = {"measured": "b"} if is_data else {}
        if setup.cases[self.case].has_truth:
            truths = {"exact": "fit" if is_data else "u_true"}
        series = {
            name: Series(TRUTHS[name], [Solve(data)], stored, None, {"gamma": gamma}, ())
            for name, stored in truths.items()
        }
        for method in self.methods:
            series[method] = Series(style_of(setup, method), [Solve(data, method, (gamma,))], y)
        title = f"n = {n},  " * bool(n) + f"γ = {scientific(gamma)}"
        return Panel(Axes(title, "index i", label), series, self.show_rank)
