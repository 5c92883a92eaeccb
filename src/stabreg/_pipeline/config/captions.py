"""A caption for any figure, from its entry in the catalogue, as reStructuredText."""

import re
from collections.abc import Mapping

from stabreg._pipeline.config.schema import Case, Catalogue, Curves, Files, Filters, LCurves

SECTIONS = {
    "main": "1. Main text",
    "annex": "2. Annex",
    "supplement": "3. Supplement",
    "extra": "6. Added figures",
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


def caption(catalogue: Catalogue, name: str) -> str:
    figure = catalogue.figures[name]
    sentences = [figure.title.rstrip(".") + "." if figure.title else "", _CONTENTS[figure.kind]]
    if not isinstance(figure, Filters):
        case = catalogue.cases[figure.case]
        sizes = figure.sizes_of(case) if isinstance(figure, Curves) else [case.size]
        methods = figure.methods if isinstance(figure, Curves) else [figure.method]
        sentences += [_setting(case, sizes), f"Solved by: {', '.join(methods)}."]
        if isinstance(figure, LCurves):
            sentences.append("Mind the axes: they are stretched to whatever range the curve has.")
    return literal(" ".join(filter(None, sentences)))


def literal(text: str) -> str:
    """Escape all punctuation, so that no text can become markup."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def _setting(case: Case, sizes: list[str]) -> str:
    penalty = f"the difference of order {case.order}"
    prior = "0" if case.prior == "zero" else "Lu*"
    if isinstance(case.problem, Files):
        files = {role: file.path for role, file in case.problem.given().items()}
        problem = _with_options("files", files)
        penalty, prior = files.get("L", penalty), files.get("g", prior)
    else:
        options = case.problem.model_dump(exclude={"name"})
        problem = f"{_with_options(case.problem.name, options)}, n = {', '.join(sizes)}"
    noise = _with_options(case.noise.model, case.noise.model_dump(exclude={"model"}))
    return f"Problem: {problem}. Added noise: {noise}. L is {penalty}, and g is {prior}."


def _with_options(name: str, options: Mapping[str, object]) -> str:
    listed = ", ".join(f"{key} = {value}" for key, value in options.items())
    return f"{name} ({listed})" if listed else name
