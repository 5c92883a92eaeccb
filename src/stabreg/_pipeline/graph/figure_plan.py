"""The jobs from solutions to tables and pictures. A method for a rule takes its wildcards."""

from dataclasses import replace
from itertools import product
from pathlib import Path

from stabreg._pipeline.config.captions import subtitle
from stabreg._pipeline.config.catalogue import ConfigurationError
from stabreg._pipeline.config.conflicts import figure_conflicts
from stabreg._pipeline.config.schema import CaseFigure, Catalogue, Curves, Filters
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job, Source, remembered
from stabreg._pipeline.graph.panels import Panel, figure_panels
from stabreg._pipeline.graph.resources import Extent, cost_of_draws
from stabreg._pipeline.graph.solve_plan import CONSISTENT, SolvePlan

# A figure, and then each of its panels, a page each.
DRAWING = "results/drawings/{figure}.pdf"
ANIMATION = "figures/previews/gamma.gif"
_COLLECTIONS = (paths.BOOKLET, paths.MANIFEST)


class FigurePlan(SolvePlan):
    def __init__(self, catalogue: Catalogue, style: Path) -> None:
        super().__init__(catalogue)
        self.style = Source(str(style))

    def figures(self, section: str | None = None) -> list[str]:
        """Companions count only if `only` or `section` asks for them."""
        figures = self.catalogue.figures
        chosen = self.catalogue.only or list(figures)
        if section is not None:
            return [name for name in chosen if figures[name].section == section]
        return self.catalogue.only or [x for x in chosen if figures[x].section != "companion"]

    def jobs(self, section: str | None = None) -> list[Job]:
        """One for each file of each figure."""
        return [job for name in self.figures(section) for job in self.files_of(name)]

    def files_of(self, figure: str) -> list[Job]:
        whole = self.figure(figure)
        panels = [self.panel(figure, letter) for letter in self.panels(figure)]
        return [self.table(figure), whole, whole.at(paths.PNG.format(figure=figure)), *panels]

    @remembered
    def panels(self, figure: str) -> dict[str, Panel]:
        if faults := list(figure_conflicts(self.catalogue, figure)):
            raise ConfigurationError(faults)
        return figure_panels(self.catalogue, figure)

    @remembered
    def table(self, figure: str) -> Job:
        model, panels = self.catalogue.figures[figure], self.panels(figure)
        contents = {
            letter: {
                "n": panel.n,
                "gammas": [paths.gamma_name(gamma) for gamma in panel.gammas],
                "methods": panel.methods,
                "x": panel.x,
                "series": panel.series,
            }
            for letter, panel in panels.items()
        }
        pictures = (paths.PDF, paths.PNG, paths.SVG, DRAWING, paths.PANEL)
        job = Job(
            "stages.filter_table",
            paths.TABLE.format(figure=figure),
            {"kind": model.kind, "panels": contents},
            outdates=(*(x.format(figure=figure, letter="[A-Z]") for x in pictures), *_COLLECTIONS),
        )
        if isinstance(model, Filters):
            return replace(job, settings=job.settings | {"sigma": model.sigma})
        job = replace(job, needs=self._problems_and_ranks(model))
        if model.draws_of(self.catalogue.cases[model.case]) > 1:
            return self._over_many_draws(job, model, list(panels.values()))
        return self._over_one_draw(job, model, list(panels.values()))

    @remembered
    def figure(self, figure: str) -> Job:
        model = self.catalogue.figures[figure]
        settings = {
            "title": model.title or "",
            "subtitle": subtitle(self.catalogue, figure) if self.catalogue.subtitles else "",
            "palette": "filters" if isinstance(model, Filters) else "solutions",
            "panels": {letter: panel.axes for letter, panel in self.panels(figure).items()},
            "columns": 3 if len(self.panels(figure)) > 4 else 2,
        }
        return Job(
            "stages.draw_with_panels",
            paths.PDF.format(figure=figure),
            settings,
            {"table": self.table(figure)},
            {"style": self.style},
            outdates=_COLLECTIONS,
        )

    @remembered
    def svg(self, figure: str) -> Job:
        path = paths.SVG.format(figure=figure)
        return replace(self.figure(figure), stage="stages.draw", path=path, outdates=())

    @remembered
    def panel(self, figure: str, letter: str) -> Job:
        letters = list(self.panels(figure))
        if letter not in letters:
            raise ValueError(f"{figure} has no panel {letter}; its panels are {', '.join(letters)}")
        return Job(
            "stages.copy_page",
            paths.PANEL.format(figure=figure, letter=letter),
            {"page": 1 + letters.index(letter)},
            {"drawing": self.figure(figure).at(DRAWING.format(figure=figure))},
            outdates=(paths.MANIFEST,),
        )

    @remembered
    def animation(self) -> Job:
        """The case of Figure 6, at two values of γ in each decade."""
        case, methods = "shaw49", ("tikhonov", "stabilized")
        n = self.catalogue.cases[case].size
        gammas = [f"{digit}e{power}" for power in range(-2, 12) for digit in (1, 3)] + ["1e12"]
        needs = {f"{x} {n} {y}": self.solution(case, n, x, y) for x, y in product(methods, gammas)}
        needs["problem"] = self.problem_of(case, n)
        settings = {"n": n, "gammas": gammas, "methods": methods}
        return Job("stages.animate", ANIMATION, settings, needs, {"style": self.style})

    def _problems_and_ranks(self, model: CaseFigure) -> dict[str, Job]:
        needs = {}
        for n in model.sizes_of(self.catalogue.cases[model.case]):
            needs[f"problem {n}"] = self.problem_of(model.case, n)
            if isinstance(model, Curves) and model.show_rank:
                factors = self.factors(self.system_name(model.case), n)
                needs[f"factors {n}"], needs[f"matrix {n}"] = factors, factors.needs["matrix"]
        return needs

    def _over_one_draw(self, table: Job, model: CaseFigure, panels: list[Panel]) -> Job:
        data = model.case + CONSISTENT * model.reads_consistently(self.catalogue.cases[model.case])
        solutions = {
            f"{method} {panel.n} {gamma}": self.solution(data, panel.n, method, gamma)
            for panel in panels
            for method, gamma in product(panel.methods, map(paths.gamma_name, panel.gammas))
        }
        stage = "stages.curve_table" if isinstance(model, Curves) else "stages.sweep_table"
        return replace(table, stage=stage, needs=table.needs | solutions)

    def _over_many_draws(self, table: Job, model: CaseFigure, panels: list[Panel]) -> Job:
        case, system = self.catalogue.cases[model.case], self.system_name(model.case)
        sizes, needs = model.sizes_of(case), dict(table.needs)
        size, is_dense_work = table.extent, case.perturbs_matrix or case.solver == "lu"
        if is_dense_work:
            size = Extent(size.n, size.n)
        else:
            for n, method in product(sizes, panels[0].methods):
                needs[f"factors {n}"] = self.factors(system, n)
                needs[f"pencil {n} {method}"] = self.pencil(system, n, method)
        settings = {
            **table.settings,
            **case.model_dump(include={"order", "prior", "solver"}),
            "realizations": model.realizations,
            "noise": {n: self.noise(model.case, n).settings for n in sizes},
            "reading": "consistent" if model.reads_consistently(case) else "printed",
        }
        solves = model.realizations * sum(len(x.gammas) * len(x.methods) for x in panels)
        return replace(
            table,
            stage="stages.band_table",
            settings=settings,
            needs=needs,
            own_extent=size,
            surcharge=cost_of_draws(size, solves, is_dense_work),
        )
