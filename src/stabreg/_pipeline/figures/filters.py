"""Filter factors against the singular value, a panel for each γ."""

import math
from typing import Annotated, Literal

from pydantic import Field

from stabreg._pipeline.config.limits import MAX_PANELS
from stabreg._pipeline.config.values import SEVERAL, Gamma, Range
from stabreg._pipeline.drawing.layout import Axes, scientific
from stabreg._pipeline.drawing.series import FILTERS
from stabreg._pipeline.experiment.cases import Experiments
from stabreg._pipeline.figures.kind import Figure, Panel, Series


class Filters(Figure):
    shows = {"filters": "filter factors"}
    words = {"filters": "The share of each singular component that the two methods keep if L = I."}
    stage = "figures.filter_table"
    kind: Literal["filters"]
    gammas: Annotated[list[Gamma], *SEVERAL, Field(max_length=MAX_PANELS)]
    sigma: Range = (1e-4, 1.0)

    def panels(self, setup: Experiments) -> list[Panel]:
        return list(map(self._panel, self.gammas))

    def _panel(self, gamma: float) -> Panel:
        axes = Axes(f"γ = {scientific(gamma)}", "singular value σ", "filter factor", "log", "log")
        # Tikhonov's limit is zero, which a log axis cannot show. The other's is shown where the
        # paper speaks of over-regularizing.
        gammas = {"tikhonov": gamma} if gamma < math.inf else {}
        gammas |= {"stabilized": gamma} | ({"limit": math.inf} if gamma > 1 else {})
        series = {
            name: Series(FILTERS[name], [], name, list(self.sigma), {"gamma": each})
            for name, each in gammas.items()
        }
        return Panel(axes, series)
