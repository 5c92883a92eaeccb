"""The jobs of the audit. They study the paper's cases, whatever a configuration changes."""

from string import ascii_uppercase
from typing import Any, NamedTuple

from stabreg._pipeline.config.schema import Catalogue
from stabreg._pipeline.drawing.layout import Axes
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job, Source, remembered
from stabreg._pipeline.graph.resources import Extent

_COMPARED = {
    "shaw49": "shaw (49)",
    "shaw50": "shaw (50)",
    "shaw50_noisier": "shaw (50)",
    "heat": "heat",
    "phillips": "phillips",
    "gravity": "gravity",
    "gravity_noisier": "gravity",
    "gravity_deep": "gravity at depth 1",
    "gravity_deep_noisier": "gravity at depth 1",
}
_REFINED = ("shaw50", "shaw50_noisier", "heat", "gravity_deep", "gravity_deep_noisier")
_GAMMA, _ERROR = r"$\gamma$", "relative error"


class Evidence(NamedTuple):
    """A supporting figure, drawn from the curves of the studies whose names begin with `study`."""

    study: str
    caption: str
    panels: list[Axes]


def _log_log(title: str, xlabel: str, ylabel: str) -> Axes:
    return Axes(title, xlabel, ylabel, "log", "log")


EVIDENCE = {
    "comparison": Evidence(
        "comparison",
        "Each method's error as a multiple of that of the best Tikhonov γ, with the realizations "
        "sorted from best to worst. A curve leaves the top where its rule breaks down.",
        [
            Axes(
                rf"{title}, $\eta = 10^{{{-2 if case.endswith('noisier') else -3}}}$",
                "percentile of realizations",
                "error / best Tikhonov error",
                yscale="log",
                ceiling=100,
            )
            for case, title in _COMPARED.items()
        ],
    ),
    "units": Evidence(
        "units",
        "The median error when A and b are multiplied by the same number, which changes nothing "
        "about the problem.",
        [_log_log("gravity, $n = 1000$", "factor on $A$ and $b$", f"median {_ERROR}")],
    ),
    "refinement": Evidence(
        "refinement",
        "The error of the over-regularized solution as the mesh is refined.",
        [
            _log_log(r"shaw (50), $\eta = 10^{-2}$, $\gamma = 10^{12}$", "$n$", _ERROR),
            _log_log(r"heat, $\eta = 10^{-3}$, $\gamma = 10^{5}$", "$n$", _ERROR),
        ],
    ),
    "theorem2": Evidence(
        "theorems",
        "With exact data the error vanishes only if g already holds Lu*.",
        [
            _log_log(f"{name}, $n = 64$, exact data", _GAMMA, _ERROR)
            for name in ("shaw", "phillips")
        ],
    ),
    "statistics": Evidence(
        "spectral",
        "Two norms of the covariance, and the bias of both methods, for shaw at n = 64 with L = I.",
        [_log_log("covariance", _GAMMA, "norm"), _log_log("bias", _GAMMA, _ERROR)],
    ),
    "rounding": Evidence(
        "rounding",
        "The rounding error of an LU solve of (22) as printed.",
        [_log_log(r"shaw (50), $\gamma = 10^{12}$", "$n$", f"{_ERROR} of the LU solve")],
    ),
}


class AuditPlan:
    def __init__(self, paper: Catalogue, chosen: Catalogue, style: Source) -> None:
        self.memory: dict[object, Any] = {}
        self._paper, self._style = paper, style
        self._sampling = {"seed": chosen.seed, "realizations": chosen.audit.realizations}
        # A study's name is its module, then the case if it takes one at a time.
        self.studies = [
            "headline",
            "units",
            *(f"comparison-{case}" for case in _COMPARED),
            *(f"refinement-{case}" for case in _REFINED),
            "theorems",
            "spectral",
            *(f"sweeps-{case}" for case in paper.cases if not case.startswith("gravity_deep")),
            "matrices",
            "rounding",
        ]

    def jobs(self) -> list[Job]:
        found = [self.claims()]
        for name in EVIDENCE:
            figure = self.figure(name)
            found += [self.table(name), figure, figure.at(paths.EVIDENCE_PNG.format(evidence=name))]
        return found

    @remembered
    def study(self, study: str) -> Job:
        module, _, case = study.partition("-")
        names = [case] if case else self._paper.cases
        cases = {name: self._paper.cases[name].model_dump() for name in names}
        settings: dict[str, Any] = {**self._sampling, "cases": cases}
        if module == "comparison":
            settings["panel"] = ascii_uppercase[list(_COMPARED).index(case)]
        needs = self._studies("comparison") if module == "headline" else {}
        # The largest study factors heat at n = 10,000, and each holds its realizations.
        size = Extent(10_000 + 50 * self._sampling["realizations"], 1000)
        return Job(
            f"audit.{module}", paths.STUDY.format(study=study), settings, needs, own_extent=size
        )

    @remembered
    def claims(self) -> Job:
        return Job("audit.stages.claims_table", paths.CLAIMS, {}, self._studies(""))

    @remembered
    def table(self, evidence: str) -> Job:
        path = paths.EVIDENCE_TABLE.format(evidence=evidence)
        return Job("audit.stages.evidence_table", path, {}, self._studies(EVIDENCE[evidence].study))

    @remembered
    def figure(self, evidence: str) -> Job:
        panels = dict(zip(ascii_uppercase, EVIDENCE[evidence].panels, strict=False))
        return Job(
            "stages.draw",
            paths.EVIDENCE_PDF.format(evidence=evidence),
            {"title": "", "palette": "audit", "panels": panels},
            {"table": self.table(evidence)},
            {"style": self._style},
        )

    def _studies(self, prefix: str) -> dict[str, Job]:
        return {name: self.study(name) for name in self.studies if name.startswith(prefix)}
