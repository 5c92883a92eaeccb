"""The jobs that read or write the audit's record."""

from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from stabreg._pipeline.audit import record
from stabreg._pipeline.audit.evidence import EVIDENCE
from stabreg._pipeline.audit.plan import AuditPlan
from stabreg._pipeline.figures.catalogue import Catalogue
from stabreg._pipeline.graph.job import Job, Source
from stabreg._pipeline.graph.project import Project
from stabreg._pipeline.verification.expected_settings import departures, describe

RECORDED_PDF = "results/drawings/recorded/{evidence}.pdf"


class RecordPlan:
    def __init__(self, audit: AuditPlan, paper: Catalogue, project: Project) -> None:
        self._audit, self._paper, self._project = audit, paper, project

    @cached_property
    def settings(self) -> dict[str, Any] | None:
        return record.read_settings(self._project.file(f"{record.FOLDER}/{record.SETTINGS}"))

    def claims(self) -> Source:
        return self._source(record.CLAIMS)

    @cache
    def figure(self, evidence: str) -> Job:
        """One of the audit's figures, drawn without running the audit."""
        job, path = self._audit.figure(evidence), RECORDED_PDF.format(evidence=evidence)
        sources = job.sources | {"table": self._table(evidence)}
        return replace(job, path=path, needs={}, sources=sources, outdates=())

    @cache
    def compare(self) -> Job:
        obstacles = self._departures(self.settings["audit"]) if self.settings else ["there is none"]
        tolerances = {name: x.tolerance for name, x in EVIDENCE.items() if x.tolerance}
        sources = {}
        if not obstacles:
            sources = {f"recorded {name}": self._table(name) for name in tolerances}
            sources["recorded claims"] = self.claims()
        settings: dict[str, Any] = {"obstacles": obstacles, "tolerances": tolerances}
        settings["is_required"] = not self._departures(self._of_paper())
        return Job("audit.stages.compare", "audit", settings, self._results(), sources)

    @cache
    def update(self) -> Job:
        paper = self._paper
        obstacles = self._departures(self._of_paper())
        if self._project.fetch:
            obstacles.append("the workflow is given by a URL, which cannot be written")
        figures = describe(paper, {name: name for name in paper.figures})
        settings = {
            "obstacles": obstacles,
            "folder": str(self._project.root / record.FOLDER),
            "figures": list(EVIDENCE),
            "recorded": {"audit": self._audit.settings(), "figures": figures},
        }
        needs = {} if obstacles else self._results()
        return Job("audit.stages.update_record", record.RENEW, settings, needs)

    def _of_paper(self) -> dict[str, Any]:
        return AuditPlan(self._paper, self._paper, self._audit.style).settings()

    def _departures(self, baseline: dict[str, Any]) -> list[str]:
        return departures({"audit": self._audit.settings()}, {"audit": baseline})

    def _results(self) -> dict[str, Job]:
        return {"claims": self._audit.claims(), **{x: self._audit.table(x) for x in EVIDENCE}}

    def _table(self, evidence: str) -> Source:
        return self._source(record.TABLE.format(evidence=evidence))

    def _source(self, name: str) -> Source:
        return Source(str(self._project.file(f"{record.FOLDER}/{name}")))
