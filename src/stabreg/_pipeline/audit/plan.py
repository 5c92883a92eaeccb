"""The jobs of the audit. Its studies take the paper's cases, whatever a configuration changes."""

from functools import cache
from string import ascii_uppercase
from typing import Any

from stabreg._pipeline.audit import cases
from stabreg._pipeline.audit.cases import CLASSICAL, CORRELATED, REFINED, WHITE
from stabreg._pipeline.audit.evidence import EVIDENCE
from stabreg._pipeline.config.style import Style
from stabreg._pipeline.drawing.series import AUDIT
from stabreg._pipeline.experiment.tables import PROBLEMS
from stabreg._pipeline.figures.catalogue import Catalogue
from stabreg._pipeline.figures.plan import FigurePlan, style_files
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job
from stabreg._pipeline.graph.resources import Extent
from stabreg._pipeline.verification.expected_settings import describe

__all__ = ["EVIDENCE", "AuditPlan"]

_CASES = (*cases.EXACT, *WHITE, *CORRELATED)
_SWEPT = (*CLASSICAL, "gravity_noisier", *CORRELATED)
_PLUGINS = ("stabreg._pipeline.experiment.methods", *(f"stabreg.problems._{x}" for x in PROBLEMS))
_FIGURES = [name for evidence in EVIDENCE.values() for name in evidence.figures]
_MANIFEST = (paths.AUDIT_MANIFEST,)
# The studies that sum up others, and those that read contests of the catalogue.
_READS = {"overall": [*(f"sweeps-{x}" for x in CLASSICAL), *(f"refinement-{x}" for x in REFINED)]}
_CONTESTS = {
    "headline": ["audit_rules"],
    "comparison": ["audit_rules", "audit_remark6"],
    "repair": ["audit_headline"],
    "repaired": ["audit_headline", "audit_constants"],
    "suite": ["audit_suite", "audit_suite_high_rank"],
}


class AuditPlan:
    def __init__(self, paper: Catalogue, figures: FigurePlan) -> None:
        """`figures` plans the configuration's figures, among which are the audit's contests."""
        self._paper = paper
        self._figures = figures
        self._chosen = chosen = figures.catalogue
        self.style = figures.style
        self._sampling = {"seed": chosen.seed, "realizations": chosen.audit.realizations}
        # A study's name is its module, then its subject if it takes one at a time.
        self.studies = [
            "headline",
            "overall",
            *(f"refinement-{case}" for case in REFINED),
            "algebra",
            "theorems",
            "spectral",
            *(f"sweeps-{case}" for case in _SWEPT),
            "remarks",
            "matrices",
            "rounding",
            "repair",
            "repaired",
            "units",
            "comparison",
            "suite",
        ]

    def settings(self) -> dict[str, Any]:
        """All of the configuration that the verdicts depend on."""
        settings = self._sampling | {
            f"cases.{x}": self._paper.cases[x].departures() for x in _CASES
        }
        names = [*_FIGURES, *(name for each in _CONTESTS.values() for name in each)]
        for keys in describe(self._chosen, {name: name for name in names}).values():
            settings |= keys
        return settings

    def jobs(self) -> list[Job]:
        found = [self.claims()]
        for name in EVIDENCE:
            found += [self.table(name), self.figure(name), self.png(name)]
        return found

    @cache
    def study(self, study: str) -> Job:
        module, _, subject = study.partition("-")
        settings: dict[str, Any] = {
            "study": f"stabreg._pipeline.audit.studies.{module}",
            "contests": _CONTESTS.get(module, []),
            **self._sampling,
        }
        settings["cases"] = self._cases_of(module, subject)
        needs = {name: self.study(name) for name in _READS.get(module, [])}
        needs |= {name: self._figures.draws(name) for name in settings["contests"]}
        # The largest study factors heat at n = 10,000, and each holds its realizations.
        size = Extent(10_000 + 50 * self._sampling["realizations"], 1000)
        path = paths.STUDY.format(study=study)
        return Job("audit.study", path, settings, needs, {}, (settings["study"], *_PLUGINS), size)

    @cache
    def claims(self) -> Job:
        studies = {name: self.study(name) for name in self.studies}
        return Job("audit.stages.claims_table", paths.CLAIMS, {}, studies, outdates=_MANIFEST)

    @cache
    def table(self, evidence: str) -> Job:
        files = (paths.EVIDENCE_TABLE, paths.EVIDENCE_PDF, paths.EVIDENCE_PNG)
        path, *pictures = (each.format(evidence=evidence) for each in files)
        modules = EVIDENCE[evidence].studies
        needs = {x: self.study(x) for x in self.studies if x.partition("-")[0] in modules}
        outdates = (*pictures, *_MANIFEST)
        panels = dict(zip(ascii_uppercase, EVIDENCE[evidence].figures, strict=False))
        needs |= {letter: self._figures.table(name) for letter, name in panels.items()}
        settings = {"tables": list(panels)}
        return Job("audit.stages.evidence_table", path, settings, needs, outdates=outdates)

    @cache
    def figure(self, evidence: str) -> Job:
        figure = EVIDENCE[evidence]
        panels = dict(zip(ascii_uppercase, figure.panels, strict=False))
        styles = dict(AUDIT)
        for name in figure.figures:
            labels = self._paper.figures[name].about(self._paper)["labels"]
            styles |= {key: {"label": label} for key, label in labels.items()}
        return Job(
            "drawing.draw",
            paths.EVIDENCE_PDF.format(evidence=evidence),
            {
                "title": figure.title,
                "styles": styles,
                "panels": panels,
                "columns": figure.columns,
                "width": Style().points,
            },
            {"table": self.table(evidence)},
            style_files(self.style),
            outdates=_MANIFEST,
        )

    @cache
    def png(self, evidence: str) -> Job:
        pdf = self.figure(evidence)
        path = paths.EVIDENCE_PNG.format(evidence=evidence)
        return Job("drawing.raster", path, {}, {"pdf": pdf}, pdf.sources, outdates=_MANIFEST)

    def _cases_of(self, module: str, subject: str) -> dict[str, Any]:
        """The cases that a study solves by itself."""
        if module in _CONTESTS:
            return {}
        names = [subject] if subject else list(_CASES)
        return {name: self._paper.cases[name].model_dump() for name in names}
