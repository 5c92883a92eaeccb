"""The jobs that look at finished figures: verification, manifests and the report's front page."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from stabreg._pipeline.audit.plan import AuditPlan
from stabreg._pipeline.config.schema import Catalogue, Curves, Filters, NoNoise
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.figure_plan import FigurePlan
from stabreg._pipeline.graph.job import Job, remembered
from stabreg._pipeline.storage.provenance import provenance
from stabreg._pipeline.verification.expected_settings import Descriptions, departures, read_recorded


class CheckPlan:
    def __init__(self, plan: FigurePlan, audit: AuditPlan, paper: Catalogue, root: Path) -> None:
        self.memory: dict[object, Any] = {}
        self._plan, self._audit, self._paper, self._root = plan, audit, paper, root
        self._expected = root / "figures" / "expected"

    @remembered
    def verify(self) -> Job:
        recorded, names = read_recorded(self._expected), self._plan.figures()
        settings = self._settings(recorded) | {
            "judged": {name: _judged(self._plan.catalogue, name) for name in names},
            "recorded": len(recorded),
        }
        needs = {} if settings["departures"] else self._tables() | {"_": self.manifest()}
        return Job("stages.verify", "verify", settings, needs)

    @remembered
    def record(self) -> Job:
        settings = self._settings(_describe(self._paper, list(self._paper.figures)))
        return Job(
            "stages.update_expected",
            "update_expected",
            settings,
            {} if settings["departures"] else self._tables(),
        )

    @remembered
    def manifest(self) -> Job:
        return self._manifest(paths.MANIFEST, self._plan.jobs(), self._plan.catalogue)

    @remembered
    def audit_manifest(self) -> Job:
        chosen = self._plan.catalogue
        studied = self._paper.model_copy(update={"seed": chosen.seed, "audit": chosen.audit})
        return self._manifest(paths.AUDIT_MANIFEST, self._audit.jobs(), studied)

    @remembered
    def front_page(self) -> Job:
        needs = {"claims": self._audit.claims(), "manifest": self.manifest()}
        return Job("audit.stages.front_page", paths.FRONT_PAGE, {}, needs)

    def _settings(self, baseline: Descriptions) -> dict[str, Any]:
        wanted = _describe(self._plan.catalogue, self._plan.figures())
        return {
            "folder": str(self._expected),
            "descriptions": wanted,
            "departures": departures(wanted, baseline),
            "dropped": [x for x in read_recorded(self._expected) if x not in self._paper.figures],
        }

    def _tables(self) -> dict[str, Job]:
        return {name: self._plan.table(name) for name in self._plan.figures()}

    def _manifest(self, path: str, jobs: list[Job], catalogue: Catalogue) -> Job:
        settings = {"provenance": provenance(self._root), "configuration": _plain(catalogue)}
        return Job("stages.manifest", path, settings, {job.path: job for job in jobs})


def _judged(catalogue: Catalogue, name: str) -> str:
    figure = catalogue.figures[name]
    if isinstance(figure, Filters):
        return "pointwise"
    if isinstance(figure, Curves):
        return "height"
    case = catalogue.cases[figure.case]
    return "bound" if isinstance(case.noise, NoNoise) and case.prior == "exact" else "pointwise"


def _describe(catalogue: Catalogue, names: list[str]) -> Descriptions:
    plain, described = _plain(catalogue, exclude_defaults=True), {}
    for name in names:
        figure = catalogue.figures[name]
        content = {k: v for k, v in plain["figures"][name].items() if k not in ("section", "title")}
        parts: dict[str, Any] = {f"figures.{name}": content}
        if not isinstance(figure, Filters):
            case = catalogue.cases[figure.case]
            parts[f"cases.{figure.case}"] = plain["cases"][figure.case]
            if hasattr(case.noise, "eta"):
                parts["seed"] = catalogue.seed
            if not isinstance(figure, Curves):
                parts["sweeps"] = plain["sweeps"]
        described[name] = dict(_flattened(parts))
    return described


def _plain(catalogue: Catalogue, *, exclude_defaults: bool = False) -> dict[str, Any]:
    return json.loads(catalogue.model_dump_json(exclude_defaults=exclude_defaults))


def _flattened(mapping: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in mapping.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
