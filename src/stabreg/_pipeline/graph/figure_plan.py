"""The graph of jobs that a catalogue asks for.

Each public method stands for one rule and takes that rule's wildcards.
"""

from pathlib import Path
from typing import Any

from stabreg._pipeline.config.schema import Catalogue, Curves, Files, Filters
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job, Source, remembered
from stabreg._pipeline.graph.panels import Panel, figure_panels
from stabreg._pipeline.graph.resources import Extent, extent

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


class FigurePlan:
    def __init__(self, catalogue: Catalogue, style: Path) -> None:
        self.catalogue = catalogue
        self.style = Source(str(style))
        self.memory: dict[object, Any] = {}
        # Cases with the same A and L share a problem and its factorization.
        self.problems = {self._problem_name(case): case for case in catalogue.cases}
        self.systems = {self._system_name(case): case for case in catalogue.cases}

    def figures(self, section: str | None = None) -> list[str]:
        chosen = self.catalogue.only or list(self.catalogue.figures)
        return [name for name in chosen if section in (None, self.catalogue.figures[name].section)]

    def jobs(self, section: str | None = None) -> list[Job]:
        """One for each file in figures/."""
        found = []
        for name in self.figures(section):
            figure = self.figure(name)
            found += [self.table(name), figure, figure.at(paths.PNG.format(figure=name))]
            found += [self.panel(name, letter) for letter in self.panels(name)]
        return found

    @remembered
    def panels(self, figure: str) -> dict[str, Panel]:
        return figure_panels(self.catalogue, figure)

    @remembered
    def problem(self, problem: str, n: str) -> Job:
        name = self.problems[problem]
        case, path = self.catalogue.cases[name], paths.PROBLEM.format(problem=problem, n=n)
        model = case.problem
        if isinstance(model, Files):
            files = {
                role: file.model_dump(exclude={"path"})
                | {"decimal": _DECIMAL_MARKS[file.decimal], "key": f"cases.{name}.problem.{role}"}
                for role, file in model.given().items()
            }
            sources = {role: Source(file.path) for role, file in model.given().items()}
            settings = {"files": files, "order": case.order}
            return Job(
                "stages.own_problem", path, settings, {}, sources, own_extent=extent(model, n)
            )
        return Job(
            "stages.problem",
            path,
            {**model.model_dump(), "n": int(n)},
            plugins=(f"stabreg.problems._{model.name}",),
            own_extent=extent(model, n),
        )

    @remembered
    def noise(self, case: str, n: str) -> Job:
        settings = self.catalogue.cases[case].noise.model_dump()
        if "eta" in settings:
            settings["stream"] = [self.catalogue.seed, case, int(n) if n.isdigit() else 0]
        needs = {"problem": self._problem_of(case, n)}
        side = needs["problem"].extent.n if self.catalogue.cases[case].perturbs_matrix else 0
        path = paths.NOISE.format(case=case, n=n)
        return Job("stages.noise", path, settings, needs, own_extent=Extent(side, side))

    @remembered
    def factors(self, system: str, n: str) -> Job:
        name = self.systems[system]
        case = self.catalogue.cases[name]
        problem = self._problem_of(name, n)
        needs = {
            "problem": problem,
            "matrix": self.noise(name, n) if case.perturbs_matrix else problem,
        }
        path = paths.FACTORS.format(system=system, n=n)
        return Job("stages.factorize", path, {"order": case.order}, needs)

    @remembered
    def pencil(self, system: str, n: str, method: str) -> Job:
        path = paths.PENCIL.format(system=system, n=n, method=method)
        return Job(
            "stages.diagonalize", path, {"method": method}, {"factors": self.factors(system, n)}
        )

    @remembered
    def solution(self, case: str, n: str, method: str, gamma: str) -> Job:
        system, model = self._system_name(case), self.catalogue.cases[case]
        needs = {
            "data": self.noise(case, n),
            "factors": self.factors(system, n),
            "pencil": self.pencil(system, n, method),
        }
        if model.has_prior or isinstance(model.problem, Files):
            needs["problem"] = self._problem_of(case, n)
        path = paths.SOLUTION.format(case=case, n=n, method=method, gamma=gamma)
        settings = {"method": method, "gamma": gamma, "order": model.order, "prior": model.prior}
        return Job("stages.solve", path, settings, needs)

    @remembered
    def table(self, figure: str) -> Job:
        model, path = self.catalogue.figures[figure], paths.TABLE.format(figure=figure)
        panels = self.panels(figure)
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
        if isinstance(model, Filters):
            return Job("stages.filter_table", path, {"sigma": model.sigma, "panels": contents})
        needs: dict[str, Job] = {}
        for panel in panels.values():
            n = panel.n
            needs[f"problem {n}"] = self._problem_of(model.case, n)
            if isinstance(model, Curves) and model.show_rank:
                factors = self.factors(self._system_name(model.case), n)
                needs[f"factors {n}"], needs[f"matrix {n}"] = factors, factors.needs["matrix"]
            for method in panel.methods:
                for gamma in map(paths.gamma_name, panel.gammas):
                    needs[f"{method} {n} {gamma}"] = self.solution(model.case, n, method, gamma)
        stage = "stages.curve_table" if isinstance(model, Curves) else "stages.sweep_table"
        return Job(stage, path, {"kind": model.kind, "panels": contents}, needs)

    @remembered
    def figure(self, figure: str) -> Job:
        title = self.catalogue.figures[figure].title or ""
        return self._drawing(figure, paths.PDF.format(figure=figure), self.panels(figure), title)

    @remembered
    def panel(self, figure: str, letter: str) -> Job:
        panels = self.panels(figure)
        if letter not in panels:
            raise ValueError(f"{figure} has no panel {letter}; its panels are {', '.join(panels)}")
        path = paths.PANEL.format(figure=figure, letter=letter)
        return self._drawing(figure, path, {letter: panels[letter]}, "")

    def _drawing(self, figure: str, path: str, panels: dict[str, Panel], title: str) -> Job:
        is_filters = isinstance(self.catalogue.figures[figure], Filters)
        settings = {
            "title": title,
            "palette": "filters" if is_filters else "solutions",
            "panels": {letter: panel.axes for letter, panel in panels.items()},
        }
        return Job(
            "stages.draw", path, settings, {"table": self.table(figure)}, {"style": self.style}
        )

    def _problem_of(self, case: str, n: str) -> Job:
        return self.problem(self._problem_name(case), n)

    @remembered
    def _problem_name(self, case: str) -> str:
        problem = self.catalogue.cases[case].problem
        if isinstance(problem, Files):
            return f"files-{case}"
        return "-".join(map(str, problem.model_dump().values()))

    @remembered
    def _system_name(self, case: str) -> str:
        model = self.catalogue.cases[case]
        if model.perturbs_matrix:
            return f"{case}_perturbed"
        return f"{self._problem_name(case)}_order{model.order}"
