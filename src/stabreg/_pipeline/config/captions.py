"""The words for any figure, from its entry in the catalogue."""

import re
from pathlib import Path

from stabreg._pipeline.config.schema import (
    Case,
    CaseFigure,
    Catalogue,
    Curves,
    Files,
    Filtered,
    Filters,
    LCurves,
    Shaw,
    Smoothing,
    White,
)

SECTIONS = {
    "main": "1. Main text",
    "annex": "2. Annex",
    "supplement": "3. Supplement",
    "extra": "6. Added figures",
    "companion": "7. Companions",
}
_CONTENTS = {
    "filters": "The share of each singular component that the two methods keep when L = I.",
    "exact_errors": "How far the solution (A, B) and its data (C, D) are from exact, along γ.",
    "data_errors": "How far Au is from the exact data along γ: relative in A, B; absolute in C, D.",
    "solution_errors": "How far u is from exact along γ: relative in A, B; absolute in C, D.",
    "summary": "Errors of the solution (A) and its data (B), and two L-curves (C, D), for large γ.",
    "lcurves": "The size of the solution against its residual, one point for each γ.",
    "data_curves": "The data Au that each solution predicts, entry by entry.",
    "solution_curves": "The computed solutions, entry by entry.",
}
_SHOWS = {
    "filters": "filter factors",
    "exact_errors": "errors, exact data",
    "summary": "errors and L-curves",
    "lcurves": "L-curves",
    "data_curves": "fitted data",
    "solution_curves": "solutions",
}
_VARIANTS = {"lu": "LU", "in_b": "noise in b alone"}
_METHODS = {"stabilized": "the stabilized system (22)", "tikhonov": "Tikhonov's system (5)"}
_PENALTIES = (
    "identity",
    "first difference",
    "second difference",
    "third difference",
    "fourth difference",
)


def heading(name: str) -> str:
    """The paper's number, if the name is one of ours."""
    numbered = re.fullmatch(r"fig(\d\d)(?:_(\w+))?", name)
    if not numbered:
        return name
    variant = _VARIANTS.get(numbered[2], numbered[2] or "").replace("_", " ")
    return f"Figure {int(numbered[1])}" + f" ({variant})" * bool(variant)


def shows(catalogue: Catalogue, name: str) -> str:
    kind = catalogue.figures[name].kind
    return _SHOWS.get(kind, kind.replace("_", " "))


def subtitle(catalogue: Catalogue, name: str) -> str:
    """One line that names the problem, n and the noise."""
    figure = catalogue.figures[name]
    if isinstance(figure, Filters):
        return "Filter factors for L = I, whatever the problem"
    case = catalogue.cases[figure.case]
    parts = [_problem(case, figure.sizes_of(case)), _noise(case, figure)]
    if figure.draws_of(case) > 1:
        parts.append(f"median of {figure.draws_of(case)} draws")
    return "; ".join(parts + ["solved by LU"] * (case.solver == "lu"))


def brief(catalogue: Catalogue, name: str) -> str:
    """The problem and the noise, for a line of an index."""
    figure = catalogue.figures[name]
    if isinstance(figure, Filters):
        return "L = I"
    case = catalogue.cases[figure.case]
    noise = f"η = {case.noise.eta:g}" if isinstance(case.noise, White) else _noise(case, figure)
    return f"{_problem(case, figure.sizes_of(case))}; {noise.partition(',')[0]}"


def caption(catalogue: Catalogue, name: str) -> str:
    figure = catalogue.figures[name]
    sentences = [figure.title.rstrip(".") + "." if figure.title else "", _CONTENTS[figure.kind]]
    if not isinstance(figure, Filters):
        case = catalogue.cases[figure.case]
        methods = figure.methods if isinstance(figure, Curves) else [figure.method]
        files = case.problem.given() if isinstance(case.problem, Files) else {}
        penalty = files["L"].path if "L" in files else f"the {_PENALTIES[case.order]}"
        prior = files["g"].path if "g" in files else "Lu*" if case.has_prior else "0"
        way = "by LU, as printed" if case.solver == "lu" else "through the SVD of A"
        sentences += [
            f"The problem is {_problem(case, figure.sizes_of(case))}, with {_noise(case, figure)}.",
            f"L is {penalty}, and g is {prior}.",
            f"We solve {' and '.join(_METHODS[method] for method in methods)} {way}.",
            *_cautions(catalogue, case, figure),
        ]
    return " ".join(filter(None, sentences))


def literal(text: str) -> str:
    """As reStructuredText, with all punctuation escaped so that no text can become markup."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def _cautions(catalogue: Catalogue, case: Case, figure: CaseFigure) -> list[str]:
    found = []
    if (draws := figure.draws_of(case)) > 1:
        found.append(f"Lines are medians of {draws} draws, and bands hold 5% to 95% of them.")
    elif case.is_random:
        found.append(f"This is one draw of the noise, from the seed {catalogue.seed}.")
    elif case.prior == "exact" and case.noise.model == "none":
        found.append("All that is left is rounding error, so the curves show the solver.")
    if figure.reads_consistently(case):
        found.append(
            "Ã is A with the noise e added to each column. That reading of the data is ours: (57) "
            "prints them as b + e."
        )
    if isinstance(figure, LCurves) or getattr(figure, "kind", "") == "summary":
        found.append("Mind the axes of the L-curves: they are stretched to the curve's range.")
    return found


def _problem(case: Case, sizes: list[str]) -> str:
    problem = case.problem
    if isinstance(problem, Files):
        return f"{Path(problem.A.path).name} and {Path(problem.b.path).name}"
    options = problem.model_dump(exclude={"name"})
    listed = "".join(f", {key.replace('kappa', 'κ')} = {x:g}" for key, x in options.items())
    name = f"shaw ({problem.parameters})" if isinstance(problem, Shaw) else problem.name + listed
    ordered = sorted(sizes, key=int)
    return f"{name}, n = {ordered[0]}" + f" to {ordered[-1]}" * (len(sizes) > 1)


def _noise(case: Case, figure: CaseFigure) -> str:
    noise = case.noise
    if isinstance(noise, White):
        return f"white noise, η = {noise.eta:g}"
    if isinstance(noise, Smoothing):
        return f"smoothing noise (58), μ = {noise.mu:g}"
    if isinstance(noise, Filtered):
        is_consistent = figure.reads_consistently(case)
        reading = "data read as Ãu* + e" if is_consistent else "data b + e as printed"
        if not noise.in_matrix:
            reading = "in b alone"
        return f"filtered noise (57), η = {noise.eta:g}, a = {noise.a:g}, {reading}"
    return "no added noise" if isinstance(case.problem, Files) else "exact data"
