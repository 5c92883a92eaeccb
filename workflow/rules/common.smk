import os
import re
import sys
from pathlib import Path

from stabreg._pipeline.graph import paths
from stabreg._pipeline.audit.plan import EVIDENCE, AuditPlan
from stabreg._pipeline.config.captions import SECTIONS, caption, literal
from stabreg._pipeline.config.catalogue import ConfigurationError, load_catalogues
from stabreg._pipeline.graph.check_plan import CheckPlan
from stabreg._pipeline.graph.figure_plan import FigurePlan
from stabreg._pipeline.graph.paths import log_of
from stabreg._pipeline.runner.rule_link import needed, recipe, run_job, sized
from stabreg._pipeline.runner.task import JobError

WORKFLOW = Path(str(workflow.current_basedir)).parent
IS_IMPORTED = Path(workflow.main_snakefile).resolve().parent != WORKFLOW.resolve().parent
# An importing workflow may move our paths under a prefix.
locate = workflow.modifier.path_modifier.replace_prefix


def catalogues():
    origins = [] if IS_IMPORTED else [Path(file) for file in workflow.configfiles]
    try:
        return load_catalogues(WORKFLOW / "catalogue.yaml", config, origins)
    except ConfigurationError as error:
        raise WorkflowError(str(error)) from None


def start_of_records():
    """A file as old as Snakemake's records, without which it would trust any output it finds."""
    marker = Path(".snakemake/records-since")
    if not marker.exists():
        marker.parent.mkdir(exist_ok=True)
        marker.touch()
    # An importing workflow's prefix is put before every relative path.
    return str(marker.absolute() if IS_IMPORTED else marker)


def run_stage(*arguments):
    """The first names a file under src/stabreg/_pipeline/, whose `run` a worker process calls."""
    try:
        run_job(locate, *arguments)
    except JobError as error:
        raise WorkflowError(str(error)) from None


def section_of(wildcards):
    return SECTIONS[catalogue.figures[wildcards.figure].section]


def caption_of(wildcards):
    return caption(catalogue, wildcards.figure)


def evidence_caption(wildcards):
    return literal(EVIDENCE[wildcards.evidence].caption)


def reported(path, category, name, content):
    labels = {"name": name, "content": content}
    return report(path, caption=f"../report/{content}.rst", category=category, labels=labels)


def figure_outputs(section=None):
    """A function, so that a run for one figure does not plan them all."""

    def outputs(wildcards):
        return [job.path for job in plan.jobs(section)]

    return outputs


def audit_outputs(wildcards):
    return [*(job.path for job in audit_plan.jobs()), paths.AUDIT_MANIFEST]


def report_inputs():
    """Alone, --report shows whatever files it finds. Start again so that it builds them first."""
    options = {argument.partition("=")[0] for argument in sys.argv}
    if IS_IMPORTED or "--report" not in options:
        return []
    if "--report-after-run" not in options:
        os.chdir(workflow.workdir_init)
        command = [sys.executable, "-m", "snakemake", "--report-after-run"]
        os.execv(sys.executable, [*command, *sys.argv[1:]])
    return [paths.FRONT_PAGE, audit_outputs]


def one_of(names):
    return "|".join(map(re.escape, names))


paper, catalogue = catalogues()
plan = FigurePlan(catalogue, WORKFLOW / "figures.mplstyle")
audit_plan = AuditPlan(paper, catalogue, plan.style)
checks = CheckPlan(plan, audit_plan, paper, WORKFLOW.parent)
RECORDS = start_of_records()


wildcard_constraints:
    **paths.WILDCARDS,
    problem=one_of(plan.problems),
    system=one_of(plan.systems),
    case=one_of(catalogue.cases),
    figure=one_of(catalogue.figures),
    study=one_of(audit_plan.studies),
    evidence=one_of(EVIDENCE),
