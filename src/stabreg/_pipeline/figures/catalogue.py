"""A whole configuration: the paper's catalogue with a user's changes, checked."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, get_args

import yaml
from pydantic import Field, ValidationError

from stabreg._numerics.names import Method
from stabreg._pipeline.config import overlay
from stabreg._pipeline.config.files import faults_in
from stabreg._pipeline.config.limits import MAX_ENTRIES
from stabreg._pipeline.config.overlay import ConfigurationError
from stabreg._pipeline.config.style import Style
from stabreg._pipeline.config.values import SEVERAL, Model, Name, named_in, whole
from stabreg._pipeline.drawing.series import TRUTHS
from stabreg._pipeline.experiment.cases import Experiments, Solve
from stabreg._pipeline.experiment.tables import METHODS
from stabreg._pipeline.figures.agreement import Agreement
from stabreg._pipeline.figures.contests import Comparison, Convergence
from stabreg._pipeline.figures.curves import Curves
from stabreg._pipeline.figures.filters import Filters
from stabreg._pipeline.figures.spectrum import Spectrum
from stabreg._pipeline.figures.sweeps import AlongGamma, Errors, LCurves
from stabreg._pipeline.graph import paths

Kind = Filters | Errors | LCurves | Curves | Convergence | Comparison | Agreement | Spectrum


class Audit(Model):
    realizations: Annotated[int, *whole(100, 100_000)] = 100


class Catalogue(Experiments):
    audit: Audit = Field(default_factory=Audit)
    only: Annotated[list[Annotated[Name, named_in("figures")]], *SEVERAL] | None = None
    subtitles: bool = True
    style: Style = Field(default_factory=Style)
    figures: dict[Name, Annotated[Kind, Field(discriminator="kind")]]

    @cached_property
    def faults(self) -> dict[str, list[str]]:
        """By figure, those that lie between keys, each of which is valid alone."""
        return {name: list(dict.fromkeys(self._faults_of(name))) for name in self.figures}

    def style_for(self, name: str) -> Style:
        return self.style.under(self.figures[name].style)

    def _faults_of(self, name: str) -> Iterator[str]:
        figure, key = self.figures[name], f"figures.{name}"
        if (named := getattr(figure, "case", None)) and named not in self.cases:
            yield f"{key}.case: no case {named!r}; allowed: {', '.join(self.cases)}"
            return
        yield from (f"{key}.{fault}" for fault in figure.faults(self))
        solves = figure.solves(self)
        shown = {series.y for panel in figure.panels(self) for series in panel.series.values()}
        for data in dict.fromkeys(solve.data for solve in solves):
            case, where = self.cases[data.case], f"cases.{data.case}"
            no_truth = f"needs the true solution, and {where}.problem has no u_true"
            if not case.has_truth and any(quantity.endswith("_error") for quantity in shown):
                allowed = "allowed without it: solution_curves, data_curves, lcurves"
                yield f"{key}.kind: {figure.kind} {no_truth}; {allowed}"
            if not case.has_truth and data.reading == "consistent":
                yield f"{key}.filtered_data: consistent {no_truth}"
            if data.n != case.size:
                yield from case.size_conflicts(f"{key}.sizes", int(data.n))
            if data.eta and not case.noise.call().has_eta:
                yield f"{key}.etas: needs a noise with the key eta, which {where}.noise lacks"
        for solve in solves:
            place = "compare" if hasattr(figure, "compare") else "gammas"
            yield from (f"{key}.{place}: {fault}" for fault in self._faults_of_gamma(solve))
        if solves and not isinstance(figure, AlongGamma):
            sizes = [int(x.data.n) if x.data.n.isdigit() else 1000 for x in solves]
            if max(x.data.draws for x in solves) > (most := max(1, MAX_ENTRIES // sum(sizes))):
                yield f"{key}.realizations: should be at most {most} for solutions of this size"

    def _faults_of_gamma(self, solve: Solve) -> Iterator[str]:
        key, gamma = self.method_on(solve.data.case, solve.method), solve.gammas[0]
        method = self.methods[key]
        if gamma == math.inf and method.function in METHODS and not METHODS[method.function].family:
            yield f"should be finite for {key}, which solves cases.{solve.data.case}"
        if gamma == "" and "gamma" in method.call().takes:
            yield f"the method {key} needs a gamma: a number, .inf, best or a rule"
        is_of_library = isinstance(gamma, str) and gamma not in ("", "best", "discrepancy")
        if is_of_library and method.function not in get_args(Method):
            yield (
                f"{gamma} serves only stabilized and tikhonov through the SVD; for {key}, give a "
                "number, best or discrepancy"
            )


def load_catalogues(
    path: Path, changes: Mapping[str, Any], origins: Sequence[Path] = ()
) -> tuple[Catalogue, Catalogue]:
    """The paper's catalogue, and the one that this run uses. `changes` came from `origins`."""
    if faults := [fault for file in (path, *origins) for fault in faults_in(file)]:
        raise ConfigurationError(faults)
    settings = yaml.load(path.read_bytes(), overlay.LOADER)
    folders = [file.parent for file in origins]
    paper, changed = _validated(settings, []), overlay.overlay(settings, changes)
    return paper, paper if repr(changed) == repr(settings) else _validated(changed, folders)


def _validated(settings: dict[str, Any], folders: list[Path]) -> Catalogue:
    groups = {x: settings.get(x) for x in ("cases", "methods", "figures")}
    names = {x: list(map(str, y)) if isinstance(y, dict) else [] for x, y in groups.items()}
    names["methods"] = list(dict.fromkeys([*METHODS, *names["methods"]]))
    try:
        catalogue = Catalogue.model_validate(settings, context={"folders": folders, **names})
    except ValidationError as error:
        raise ConfigurationError([overlay.explain(x, settings) for x in error.errors()]) from None
    faults = [f"methods.{x}: is the name of another curve" for x in TRUTHS if x in names["methods"]]
    clash = f"would overwrite {paths.BOOKLET}; give the figure another name"
    faults += [f"figures.{x}: {clash}" for x in names["figures"] if x.lower() == "booklet"]
    for group, members in names.items():
        seen: dict[str, str] = {}
        for name in members:
            if (other := seen.setdefault(name.lower(), name)) != name:
                faults += [f"{group}.{name}: differs from {other} only in case, as no file may"]
    faults += [x for name, case in catalogue.cases.items() for x in case.conflicts(f"cases.{name}")]
    # A figure must not stop a run that does not ask for it. It is checked when planned.
    wanted = (name for name, figure in catalogue.figures.items() if not figure.is_on_request)
    if faults := faults + [fault for name in wanted for fault in catalogue.faults[name]]:
        raise ConfigurationError(faults)
    return catalogue
