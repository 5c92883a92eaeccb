"""The jobs from a problem to its solutions. A method for a rule takes that rule's wildcards."""

from pathlib import Path
from typing import Any

from stabreg._pipeline.config.schema import Catalogue, Files, Filtered
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job, Source, remembered
from stabreg._pipeline.graph.resources import Extent, extent

# After a case's name in the path of a solution, for the data b̃ = Ãu* + e.
CONSISTENT = ".consistent"
_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


class SolvePlan:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.memory: dict[object, Any] = {}
        # Cases with the same A and L share a problem and its factorization.
        self.problems = {self._problem_name(case): case for case in catalogue.cases}
        self.systems = {self.system_name(case): case for case in catalogue.cases}
        filtered = [name for name, x in catalogue.cases.items() if isinstance(x.noise, Filtered)]
        self.data_sets = [*catalogue.cases, *(name + CONSISTENT for name in filtered)]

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
            sources = {
                role: Source(str(Path(file.path)), files[role]["key"])
                for role, file in model.given().items()
            }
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
            settings |= {
                "seed": self.catalogue.seed,
                "stream": [case, int(n) if n.isdigit() else 0],
            }
        needs = {"problem": self.problem_of(case, n)}
        side = needs["problem"].extent.n if self.catalogue.cases[case].perturbs_matrix else 0
        path = paths.NOISE.format(case=case, n=n)
        return Job("stages.noise", path, settings, needs, own_extent=Extent(side, side))

    @remembered
    def factors(self, system: str, n: str) -> Job:
        name = self.systems[system]
        case = self.catalogue.cases[name]
        problem = self.problem_of(name, n)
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
    def solution(self, data: str, n: str, method: str, gamma: str) -> Job:
        case = data.removesuffix(CONSISTENT)
        system, model = self.system_name(case), self.catalogue.cases[case]
        path = paths.SOLUTION.format(data=data, n=n, method=method, gamma=gamma)
        settings = {"method": method, "gamma": gamma, "order": model.order, "prior": model.prior}
        settings["data"] = "b" if data == case else "b_consistent"
        needs, problem = {"data": self.noise(case, n)}, self.problem_of(case, n)
        if model.solver == "lu":
            dense = Extent(problem.extent.n, problem.extent.n)
            needs["problem"] = problem
            return Job("stages.solve_by_lu", path, settings, needs, own_extent=dense)
        needs |= {"factors": self.factors(system, n), "pencil": self.pencil(system, n, method)}
        if model.has_prior or isinstance(model.problem, Files):
            needs["problem"] = problem
        return Job("stages.solve", path, settings, needs)

    def problem_of(self, case: str, n: str) -> Job:
        return self.problem(self._problem_name(case), n)

    @remembered
    def _problem_name(self, case: str) -> str:
        problem = self.catalogue.cases[case].problem
        if isinstance(problem, Files):
            return f"files-{case}"
        return "-".join(map(str, problem.model_dump().values()))

    @remembered
    def system_name(self, case: str) -> str:
        model = self.catalogue.cases[case]
        if model.perturbs_matrix:
            return f"{case}_perturbed"
        return f"{self._problem_name(case)}_order{model.order}"
