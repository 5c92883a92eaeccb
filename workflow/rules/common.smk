import re
import time
from pathlib import Path

from stabreg._atomic import write_text
from stabreg._pipeline.audit.plan import EVIDENCE, AuditPlan
from stabreg._pipeline.config.captions import SECTIONS, caption, literal
from stabreg._pipeline.config.catalogue import ConfigurationError, load_catalogues, with_yaml_words
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.check_plan import CheckPlan
from stabreg._pipeline.graph.figure_plan import FigurePlan
from stabreg._pipeline.graph.paths import log_of
from stabreg._pipeline.graph.source_digest import snapshot
from stabreg._pipeline.runner.rule_link import is_stale, job_of, needed, run_job, sized
from stabreg._pipeline.runner.task import Interrupted, JobError

WORKFLOW = Path(str(workflow.current_basedir)).parent
IS_IMPORTED = Path(workflow.main_snakefile).resolve().parent != WORKFLOW.resolve().parent
# Rewritten at each start, so that it is newer than any output.
RECIPE_CHANGED = Path(".snakemake/recipe-changed")
# An importing workflow may move our paths under a prefix.
locate = workflow.modifier.path_modifier.replace_prefix


def catalogues():
    origins = [] if IS_IMPORTED else [Path(file) for file in workflow.configfiles]
    changes = with_yaml_words(config, workflow.config_settings.config)
    try:
        return load_catalogues(WORKFLOW / "catalogue.yaml", changes, origins)
    except ConfigurationError as error:
        raise WorkflowError(str(error)) from None


def recipe(planned):
    """An input that is new if the job's settings, code or sources are not those of its output.

    Unlike a parameter, it works under --rerun-triggers mtime, and --touch cannot silence it.
    """

    def marker(wildcards):
        path = local(str(RECIPE_CHANGED))
        return path if is_stale(job_of(planned, wildcards), locate) else ancient(path)

    return marker


def own_files(wildcards):
    return [local(source.path) for source in job_of(plan.problem, wildcards).sources.values()]


def run_stage(*arguments):
    """The first names a file under src/stabreg/_pipeline/, whose `run` a worker process calls."""
    try:
        if said := run_job(locate, *arguments):
            console.say(said)
    except JobError as error:
        if isinstance(error, Interrupted):
            console.interrupt()
        raise WorkflowError(str(error)) from None


def section_of(wildcards):
    return SECTIONS[catalogue.figures[wildcards.figure].section]


def caption_of(wildcards):
    return literal(caption(catalogue, wildcards.figure))


def evidence_caption(wildcards):
    return literal(EVIDENCE[wildcards.evidence].caption)


def reported(path, category, name, content):
    labels = {"name": name, "content": content}
    return report(path, caption=f"../report/{content}.rst", category=category, labels=labels)


def figure_outputs(section=None):
    return lambda wildcards: [job.path for job in plan.jobs(section)]


def files_of(figure):
    return lambda wildcards: [job.path for job in plan.files_of(figure)]


def audit_outputs(wildcards):
    return [*(job.path for job in audit_plan.jobs()), paths.AUDIT_MANIFEST]


def one_of(names):
    return "|".join(map(re.escape, names))


snapshot()  # From here on, an edit to the source does not reach this run.
paper, catalogue = catalogues()
plan = FigurePlan(catalogue, WORKFLOW / "figures.mplstyle")
audit_plan = AuditPlan(paper, catalogue, plan.style)
checks = CheckPlan(plan, audit_plan, paper, WORKFLOW.parent)
if workflow.is_main_process:
    RECIPE_CHANGED.parent.mkdir(exist_ok=True)
    write_text(RECIPE_CHANGED, str(time.time_ns()))


wildcard_constraints:
    **paths.WILDCARDS,
    problem=one_of(plan.problems),
    system=one_of(plan.systems),
    case=one_of(catalogue.cases),
    data=one_of(plan.data_sets),
    figure=one_of(catalogue.figures),
    study=one_of(audit_plan.studies),
    evidence=one_of(EVIDENCE),
