"""The booklet's job. It reads the audit's record, and so does not wait for the audit."""

from typing import Any

from stabreg._pipeline.audit.evidence import EVIDENCE
from stabreg._pipeline.audit.record import FORMAT_VERSION
from stabreg._pipeline.audit.record_plan import RecordPlan
from stabreg._pipeline.figures.captions import SECTIONS, brief, caption, heading, shows
from stabreg._pipeline.figures.plan import FigurePlan
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.job import Job, Source
from stabreg._pipeline.graph.project import Project
from stabreg._pipeline.publishing.provenance import provenance
from stabreg._pipeline.verification.expected_settings import departures, describe


def booklet_job(plan: FigurePlan, record: RecordPlan, project: Project) -> Job:
    """Under `only` it has those figures, and nothing that is drawn from a record."""
    catalogue, listed = plan.catalogue, plan.figures()
    companions = [] if catalogue.only else plan.figures("companion")
    # A companion that the configuration has made impossible must not stop the run.
    names = listed + [x for x in companions if not catalogue.faults[x]]
    evidence, followup = ([], {}) if catalogue.only else (record.evidence(), record.followup())
    pictures = {
        x: {"heading": EVIDENCE[x].heading, "caption": EVIDENCE[x].caption} for x in evidence
    }
    pictures |= {name: {"caption": caption(record.paper, name)} for name in followup}
    described = describe(catalogue, {name: name for name in names})
    settings = {
        "provenance": provenance(project.root),
        "seed": catalogue.seed,
        "recorded": record.settings and record.settings["audit"],
        "listed": listed,
        "pages": {
            name: {
                "heading": heading(name),
                "section": SECTIONS[catalogue.figures[name].section].partition(". ")[2],
                "kind": catalogue.figures[name].kind,
                "shows": shows(catalogue, name),
                "case": brief(catalogue, name),
                "caption": caption(catalogue, name),
                "no_verdict": _why_no_verdict(name, described[name], record.settings),
            }
            for name in names
        },
        "is_current": bool(record.settings and record.settings["version"] == FORMAT_VERSION),
        "pictures": pictures,
        "followup": list(followup),
    }
    needs = {
        **{f"picture {name}": plan.figure(name) for name in names},
        **{f"table {name}": plan.table(name) for name in names},
        **{f"recorded {name}": record.figure(name) for name in pictures},
    }
    sources = {"the words": Source(str(project.file("workflow/booklet.yaml")))}
    sources |= {f"expected {name}": source for name, source in followup.items()}
    if record.settings:
        sources["the claims"] = record.claims()
    return Job("publishing.booklet.document", paths.BOOKLET, settings, needs, sources)


def _why_no_verdict(name: str, keys: dict[str, Any], recorded: dict[str, Any] | None) -> str:
    if not recorded:
        return "there is no record of the audit"
    if name not in recorded["figures"]:
        return "this figure is not one of the paper's"
    found = "; ".join(departures({name: keys}, recorded["figures"]))
    return found and f"the audit was recorded for other settings. Here {found}"
