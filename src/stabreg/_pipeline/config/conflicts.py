"""Faults that lie between keys, each of which is valid alone."""

import math
from collections.abc import Iterator

from stabreg._pipeline.config.limits import MAX_BAND_ENTRIES, MAX_DENSE_SIZE, MAX_HEAT_SIZE
from stabreg._pipeline.config.schema import Case, Catalogue, Curves, Files, Filters, Sweep

_MULTIPLES = {"phillips": 4, "baart": 2}
_LOW_RANK_PROBLEMS = ("shaw", "gravity", "heat")


def conflicts(catalogue: Catalogue) -> Iterator[str]:
    for group in ("cases", "figures"):
        seen: dict[str, str] = {}
        for name in getattr(catalogue, group):
            if (other := seen.setdefault(name.lower(), name)) != name:
                yield f"{group}.{name}: differs from {other} only in case, which some disks ignore"
    for name in catalogue.only or []:
        if name not in catalogue.figures:
            yield f"only: no figure {name!r}; allowed: {', '.join(catalogue.figures)}"
    for name, case in catalogue.cases.items():
        if "n" in case.model_fields_set or not isinstance(case.problem, Files):
            yield from _size_conflicts(f"cases.{name}.n", case, case.n)
        if isinstance(case.problem, Files):
            yield from _file_conflicts(f"cases.{name}", case, case.problem)
    for name, figure in catalogue.figures.items():
        # A companion must not stop a run that does not ask for it. It is checked when planned.
        if figure.section != "companion":
            yield from figure_conflicts(catalogue, name)


def figure_conflicts(catalogue: Catalogue, name: str) -> Iterator[str]:
    figure, key = catalogue.figures[name], f"figures.{name}"
    if isinstance(figure, Filters):
        return
    if (case := catalogue.cases.get(figure.case)) is None:
        yield f"{key}.case: no case {figure.case!r}; allowed: {', '.join(catalogue.cases)}"
        return
    no_truth = f"needs the true solution, and cases.{figure.case}.problem has no u_true"
    if isinstance(figure, Sweep) and _lacks_truth(case):
        allowed = "allowed without it: solution_curves, data_curves, lcurves"
        yield f"{key}.kind: {figure.kind} {no_truth}; {allowed}"
    if figure.reads_consistently(case) and _lacks_truth(case):
        yield f"{key}.filtered_data: consistent {no_truth}"
    if isinstance(figure, Curves):
        yield from _curve_conflicts(key, figure, case)


def _curve_conflicts(key: str, figure: Curves, case: Case) -> Iterator[str]:
    for n in figure.sizes or []:
        yield from _size_conflicts(f"{key}.sizes", case, n)
    if case.solver == "lu" and math.inf in figure.gammas:
        yield f"{key}.gammas: should be finite, as cases.{figure.case}.solver is lu"
    entries = sum(figure.sizes or [case.n]) * len(figure.gammas) * len(figure.methods)
    if figure.draws_of(case) > (most := max(1, MAX_BAND_ENTRIES // entries)):
        yield f"{key}.realizations: should be at most {most} for curves of this size"


def _lacks_truth(case: Case) -> bool:
    return isinstance(case.problem, Files) and case.problem.u_true is None


def _file_conflicts(key: str, case: Case, files: Files) -> Iterator[str]:
    if files.L and "order" in case.model_fields_set:
        yield f"{key}.order: should be left out, as problem.L is given"
    if case.prior == "exact" and (files.g or _lacks_truth(case)):
        yield f"{key}.prior: exact needs the true solution in problem.u_true, and no problem.g"


def _size_conflicts(key: str, case: Case, n: int) -> Iterator[str]:
    problem = case.problem.name
    if problem == "files":
        yield f"{key}: should be left out, as the files set the size"
    if n <= case.order:
        yield f"{key}: should be above the order of the difference, {case.order}; got {n}"
    if n % _MULTIPLES.get(problem, 1):
        yield f"{key}: should be a multiple of {_MULTIPLES[problem]} for {problem}; got {n}"
    if problem == "spikes" and n < 5:
        yield f"{key}: should be at least 5 for spikes; got {n}"
    if n > MAX_DENSE_SIZE and (cause := _cause_of_density(case)):
        yield f"{key}: should be at most {MAX_DENSE_SIZE}, as {cause} makes A dense; got {n}"
    elif n > MAX_HEAT_SIZE and problem == "heat":
        yield f"{key}: should be at most {MAX_HEAT_SIZE} for heat; got {n}"


def _cause_of_density(case: Case) -> str | None:
    if case.perturbs_matrix:
        return f"{case.noise.model} noise"
    if case.solver == "lu":
        return "the solver lu"
    return None if case.problem.name in _LOW_RANK_PROBLEMS else case.problem.name
