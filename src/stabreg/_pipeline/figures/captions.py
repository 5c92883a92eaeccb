"""The words for any figure, from its entry in the catalogue."""

import re
from collections.abc import Iterator
from pathlib import Path
from textwrap import shorten
from typing import Any

from stabreg._pipeline.experiment.cases import Data
from stabreg._pipeline.experiment.entries import Files, Method
from stabreg._pipeline.experiment.tables import METHODS, NOISE, PAPERS_METHODS, PROBLEMS
from stabreg._pipeline.figures.catalogue import Catalogue

SECTIONS = {
    "main": "1. Main text",
    "annex": "2. Annex",
    "supplement": "3. Supplement",
    "extra": "6. Added figures",
    "followup": "8. Follow-up",
    "companion": "7. Companions",
}
_VARIANTS = {"lu": "LU", "in_b": "noise in b alone"}
_PENALTIES = ("identity", *(f"{x} difference" for x in ("first", "second", "third", "fourth")))
_READINGS = {"printed": "data b + e as printed", "consistent": "data read as Ãu* + e"}


def heading(name: str) -> str:
    """The paper's number, if the name is one of ours."""
    numbered = re.fullmatch(r"fig(\d\d)(?:_(\w+))?", name)
    if not numbered:
        return name
    variant = _VARIANTS.get(numbered[2], numbered[2] or "").replace("_", " ")
    return f"Figure {int(numbered[1])}" + f" ({variant})" * bool(variant)


def shows(catalogue: Catalogue, name: str) -> str:
    figure = catalogue.figures[name]
    return figure.shows.get(figure.kind, figure.kind.replace("_", " "))


def subtitle(catalogue: Catalogue, name: str) -> str:
    """One line that names the problem, n and the noise."""
    if not (cases := _by_case(catalogue, name)):
        return "Filter factors for L = I, whatever the problem"
    draws = max(each[0].draws for each in cases)
    parts = [f"{len(cases)} cases"]
    if len(cases) == 1:
        parts = [_problem(catalogue, cases[0]), _noise(catalogue, cases[0])]
    parts += [f"median of {draws} draws"] * (draws > 1)
    is_by_lu = all(key.endswith("_lu") for key in _methods(catalogue, name))
    return "; ".join(parts + ["solved by LU"] * is_by_lu)


def brief(catalogue: Catalogue, name: str) -> str:
    """The problem and the noise, for a line of an index."""
    if len(cases := _by_case(catalogue, name)) != 1:
        return ", ".join(each[0].case for each in cases) or "L = I"
    return words_for(catalogue, cases[0])


def words_for(catalogue: Catalogue, data: list[Data]) -> str:
    noise = _noise(catalogue, data).removeprefix("white noise, ").partition(",")[0]
    return f"{_problem(catalogue, data)}; {noise}"


def caption(catalogue: Catalogue, name: str) -> str:
    figure, cases = catalogue.figures[name], _by_case(catalogue, name)
    sentences = [figure.title and figure.title.rstrip(".") + ".", figure.words[figure.kind]]
    sentences += _of_cases(catalogue, cases)
    methods = _methods(catalogue, name)
    if ours := [METHODS[x.function].words for x in methods.values() if not x.is_own]:
        way = ", by way of the SVD of A" * (not any("LU" in words for words in ours))
        sentences.append(f"Solutions come from {_listed(ours)}{way}.")
    sentences += [f"{x.label or key} is {x.function}." for key, x in methods.items() if x.is_own]
    sentences += dict.fromkeys(x for data in cases for x in _cautions(catalogue, data[0]))
    if cases and all(_recovers_exactly(catalogue, x[0], methods) for x in cases):
        sentences.append("All that is left is rounding error, so the curves show the solver.")
    return " ".join(filter(None, [*sentences, *figure.cautions()]))


def literal(text: str) -> str:
    """As reStructuredText, with all punctuation escaped so that no text can become markup."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def _by_case(catalogue: Catalogue, name: str) -> list[list[Data]]:
    solved = dict.fromkeys(solve.data for solve in catalogue.figures[name].solves(catalogue))
    return [[x for x in solved if x.case == case] for case in dict.fromkeys(x.case for x in solved)]


def _methods(catalogue: Catalogue, name: str) -> dict[str, Method]:
    solves = catalogue.figures[name].solves(catalogue)
    keys = (catalogue.method_on(solve.data.case, solve.method) for solve in solves)
    return {key: catalogue.methods[key] for key in keys}


def _of_cases(catalogue: Catalogue, cases: list[list[Data]]) -> Iterator[str]:
    """What several cases have in common is said once."""
    facts = [_facts(catalogue, data) for data in cases]
    shared = [first for first, *others in zip(*facts, strict=True) if set(others) <= {first}]
    for data, own in zip(cases, facts, strict=True):
        label, problem = (
            catalogue.cases[data[0].case].label or data[0].case,
            _problem(catalogue, data),
        )
        if len(cases) == 1:
            yield f"The problem is {problem}, with {own[0]}. {own[1]}, and {own[2]}."
            return
        which = "One case" if problem.startswith(label) else f"The case {label}"
        yield "; ".join([f"{which} is {problem}", *(x for x in own if x not in shared)]) + "."
    yield from [f"In all of them: {'; '.join(shared)}."] * bool(shared)


def _facts(catalogue: Catalogue, data: list[Data]) -> tuple[str, str, str]:
    case = catalogue.cases[data[0].case]
    files = case.problem.given() if isinstance(case.problem, Files) else {}
    penalty = files["L"].path if "L" in files else f"the {_PENALTIES[case.order]}"
    prior = files["g"].path if "g" in files else "Lu*" if case.has_prior else "0"
    return _noise(catalogue, data), f"L is {penalty}", f"g is {prior}"


def _recovers_exactly(catalogue: Catalogue, data: Data, methods: dict[str, Method]) -> bool:
    """The hypotheses of Theorem 2. A problem's b may hold a quadrature's error, or noise."""
    case = catalogue.cases[data.case]
    line = PROBLEMS.get(case.problem.name)
    is_exact = case.noise.model == "none" and line is not None and line.has_b_from_A
    return is_exact and case.prior == "exact" and methods.keys() <= PAPERS_METHODS.keys()


def _cautions(catalogue: Catalogue, data: Data) -> Iterator[str]:
    case = catalogue.cases[data.case]
    if data.draws > 1:
        yield f"It shows medians of {data.draws} draws, and the spread of 5% to 95% of them."
    elif case.is_random:
        yield f"This is one draw of the noise, from the seed {catalogue.seed}."
    if data.reading == "consistent":
        yield (
            "Ã is A with the noise e added to each column. That reading of the data is ours: (57) "
            "prints them as b + e."
        )


def _problem(catalogue: Catalogue, data: list[Data]) -> str:
    problem = catalogue.cases[data[0].case].problem
    if isinstance(problem, Files):
        return f"{Path(problem.A.path).name} and {Path(problem.b.path).name}"
    words = _with_keys(problem.name, _written(problem.options)).replace(", kappa", ", κ")
    words = re.sub(r"^shaw, parameters = (\d+)", r"shaw (\1)", words)
    return words + (f", n = {_span([int(x.n) for x in data])}" if data[0].n.isdigit() else "")


def _noise(catalogue: Catalogue, data: list[Data]) -> str:
    case = catalogue.cases[data[0].case]
    noise, etas = case.noise, [x.eta for x in data if x.eta]
    keys = _written(noise.options) | ({"eta": _span(etas)} if etas else {})
    if noise.is_own:
        return _with_keys(f"{noise.model.rpartition(':')[2]} noise", keys)
    if noise.model == "none" and case.problem.name not in PROBLEMS:
        return "no added noise"
    reading = _READINGS[data[0].reading] if case.perturbs_matrix else "in b alone"
    return NOISE[noise.model].words.format(**keys) + f", {reading}" * (noise.model == "filtered")


def _written(keys: dict[str, Any]) -> dict[str, str]:
    return {
        key: f"{x:g}" if isinstance(x, float) else shorten(str(x), 30) for key, x in keys.items()
    }


def _with_keys(name: str, keys: dict[str, str]) -> str:
    return ", ".join([name.rpartition(":")[2], *(f"{key} = {x}" for key, x in keys.items())])


def _span(values: list[Any]) -> str:
    return " to ".join(_written({str(x): x for x in (min(values), max(values))}).values())


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
