"""The jobs from a problem to its solutions."""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, get_args

from stabreg._numerics.names import Method, chooses_weight
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE, MAX_ENTRIES
from stabreg._pipeline.experiment.calls import Call, with_options
from stabreg._pipeline.experiment.cases import Data, Experiments, Solve
from stabreg._pipeline.experiment.entries import Files
from stabreg._pipeline.experiment.tables import METHODS, PROBLEMS
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job, Source
from stabreg._pipeline.graph.resources import Cost, Extent, cost_of_draws
from stabreg._pipeline.graph.source_digest import digest

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}
_VALUES_SEARCHED = 200


class ExperimentPlan:
    """Figures that need the same file share its job. `plan_all` asks for every one that may be."""

    def __init__(self, experiments: Experiments, plan_all: Callable[[], object]) -> None:
        self._experiments, self._cases = experiments, experiments.cases
        self._jobs, self._plan_all = dict[str, Job](), plan_all

    def at(self, pattern: str) -> Callable[..., Job]:
        """For a rule with this output: from its wildcards to its job."""

        def planned(**wildcards: str) -> Job:
            if (path := pattern.format(**wildcards)) not in self._jobs:
                self._plan_all()
            if path not in self._jobs:
                raise ValueError(f"No figure of this configuration needs {path}.")
            return self._jobs[path]

        return planned

    @cache
    def problem(self, name: str, n: str) -> Job:
        case, key = self._cases[name], f"cases.{name}.problem"
        path = paths.PROBLEM.format(problem=self._problem_name(name), n=n)
        if isinstance(case.problem, Files):
            files, sources = {}, {}
            for role, file in case.problem.given().items():
                sources[role] = Source(str(Path(file.path)), f"{key}.{role}")
                marks = {"decimal": _DECIMAL_MARKS[file.decimal], "key": f"{key}.{role}"}
                files[role] = file.model_dump(exclude={"path"}) | marks
            # As if square, at four bytes or more to an entry.
            A = Path(case.problem.A.path)
            side = min(MAX_DENSE_SIZE, math.isqrt(A.stat().st_size // 4) if A.is_file() else 10**6)
            settings: dict[str, Any] = {"files": files, "order": case.order}
            size = Extent(side, side)
            return self._add("read_problem", path, settings, {}, sources=sources, own_extent=size)
        call, side = case.problem.call(), int(n) if n.isdigit() else case.n
        line = PROBLEMS.get(case.problem.name)
        rank = line.rank(**call.options) if line else max(MAX_DENSE_SIZE**2 / side, 100)
        size, settings = Extent(side, math.ceil(min(side, rank))), {"n": side}
        about = _words(f"{name}.problem", n)
        return self._add("problem", path, settings, {}, own_extent=size, subject=about, build=call)

    @cache
    def noise(self, data: Data) -> Job:
        case, problem = self._cases[data.case], self.problem(data.case, data.n)
        side = problem.extent.n * case.perturbs_matrix
        return self._add(
            "noise",
            paths.NOISE.format(data=_data_name(data), n=data.n),
            self._sampling(data),
            {"problem": problem},
            own_extent=Extent(side, side),
            surcharge=cost_of_draws(Extent(problem.extent.n, 1), data.draws, False),
            subject=_words(f"{data.case}.noise", data.n, data.eta),
            noise=self._noise_call(data),
        )

    @cache
    def factors(self, data: Data) -> Job:
        """Under noise in A, those of the first draw. Cases with the same A and L share them."""
        case, first = self._cases[data.case], data._replace(draws=1, reading="printed")
        problem = self.problem(data.case, data.n)
        matrix = self.noise(first) if case.perturbs_matrix else problem
        shared = f"{self._problem_name(data.case)}_order{case.order}"
        system = f"{_data_name(first)}.perturbed" if case.perturbs_matrix else shared
        path, about = paths.FACTORS.format(system=system, n=data.n), _words(data.case, data.n)
        needs = {"problem": problem, "matrix": matrix}
        return self._add("factorize", path, {"order": case.order}, needs, subject=about)

    @cache
    def pencil(self, data: Data, family: str) -> Job:
        factors = self.factors(data)
        path = factors.path.replace("/svd.npz", f"/{family}.npz")
        return self._add("diagonalize", path, {"family": family}, {"factors": factors})

    @cache
    def solution(self, solve: Solve, vectors: tuple[str, ...] = ("u", "fit")) -> Job:
        """It keeps the norms and errors of each solution, and these `vectors`."""
        data, case = solve.data, self._cases[solve.data.case]
        key = self._experiments.method_on(data.case, solve.method)
        method = self._experiments.methods[key]
        gammas = [paths.gamma_name(gamma or "best") for gamma in solve.gammas]
        settings = {"gammas": gammas, "order": case.order, "prior": case.prior, "vectors": vectors}
        calls, sampling = {"method": method.call()}, self._sampling(data)
        if not sampling["is_stored"]:
            settings, calls["noise"] = settings | sampling, self._noise_call(data)
        if is_chosen := isinstance(solve.gammas[0], str):
            is_by_rule = gammas[0] != "best" and method.function in get_args(Method)
            # Only of our white noise is the standard deviation known.
            eta = self._noise_call(data).options["eta"] if case.noise.model == "white" else None
            settings |= {"range": None if is_by_rule else method.range, "deviation": eta}
        family = None if method.is_own else METHODS[method.function].family
        family = "limit" if chooses_weight(gammas[0], family) else family
        needs = {"problem": self.problem(data.case, data.n), "data": self.noise(data)}
        is_refactored = case.perturbs_matrix and data.draws > 1
        if not is_refactored and (family or "svd" in calls["method"].takes):
            needs["factors"] = self.factors(data)
            needs |= {f"pencil {family}": self.pencil(data, family)} if family else {}
        n = needs["problem"].extent.n
        size = needs["data"].extent if family or n > MAX_DENSE_SIZE else Extent(n, n)
        solves = data.draws * (_VALUES_SEARCHED if is_chosen and not family else len(gammas))
        cost = cost_of_draws(size, solves, is_refactored or not family) if solves > 1 else Cost()
        name = gammas[0] if len(gammas) == 1 else digest(gammas)[:12]
        name += f".{'.'.join(vectors) or 'norms'}" * (data.draws > 1)
        return self._add(
            "choose" if is_chosen else "solve",
            paths.SOLUTION.format(data=_data_name(data), n=data.n, method=key, gamma=name),
            settings,
            needs,
            own_extent=size,
            surcharge=cost,
            subject=f"methods.{key} on {_words(data.case, data.n, data.eta)}",
            **calls,
        )

    @cache
    def modes(self, solve: Solve) -> Job:
        data, (gamma,) = Data(*solve.data[:2]), solve.gammas
        name = f"{paths.gamma_name(gamma)}.modes"
        path = paths.SOLUTION.format(data=data.case, n=data.n, method=solve.method, gamma=name)
        needs = {"factors": self.factors(data), "pencil": self.pencil(data, "limit")}
        return self._add(
            "modes", path, {"gamma": gamma, "order": self._cases[data.case].order}, needs
        )

    @cache
    def export(self, case: str, format: str) -> Job:
        model = self._cases[case]
        needs = {"problem": self.problem(case, model.size)}
        needs["data"] = self.noise(Data(case, model.size))
        path = paths.CASE.format(case=case, format=format)
        return self._add("export", path, {"order": model.order, "prior": model.prior}, needs)

    def _add(self, stage: str, path: str, settings: Any, needs: dict[str, Job], **more: Any) -> Job:
        """Each `Call` among `more` becomes a setting, and its code a part of the recipe."""
        for role in [role for role, value in more.items() if isinstance(value, Call)]:
            call = more.pop(role)
            settings = settings | {role: call.settings}
            more["sources"] = more.get("sources", {}) | call.sources
            more["plugins"] = more.get("plugins", ()) + call.plugins
        job = Job(f"experiment.stages.{stage}", path, settings, needs, **more)
        return self._jobs.setdefault(path, job)

    def _noise_call(self, data: Data) -> Call:
        call = self._cases[data.case].noise.call(data.reading)
        return call if data.eta is None else with_options(call, call.options | {"eta": data.eta})

    def _sampling(self, data: Data) -> dict[str, Any]:
        """Draws that are too large to store are made again by each job that solves them."""
        case, n = self._cases[data.case], int(data.n) if data.n.isdigit() else 0
        is_small = not case.perturbs_matrix and n * data.draws <= MAX_ENTRIES
        stream = {"seed": self._experiments.seed, "stream": [data.case, n]}
        settings = {"draws": data.draws, "is_stored": data.draws == 1 or is_small}
        return settings | stream if case.is_random else settings

    @cache
    def _problem_name(self, case: str) -> str:
        problem = self._cases[case].problem
        if isinstance(problem, Files):
            return f"files-{case}"
        if problem.is_own:
            return f"own-{digest([problem.name, sorted(problem.options.items())])[:12]}"
        return "-".join(map(str, problem.model_dump().values()))


def _data_name(data: Data) -> str:
    eta = "" if data.eta is None else f".eta_{paths.gamma_name(data.eta)}"
    reading = f".{data.reading}" * (data.reading != "printed")
    return data.case + reading + eta + f".draws_{data.draws}" * (data.draws > 1)


def _words(case: str, n: str, eta: float | None = None) -> str:
    return f"cases.{case}" + f" at n = {n}" * n.isdigit() + (f", η = {eta:g}" if eta else "")
