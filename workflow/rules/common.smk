import re
from pathlib import Path

from stabreg._pipeline import paths
from stabreg._pipeline.catalogue import ConfigurationError, load_catalogue
from stabreg._pipeline.plan import Plan
from stabreg._pipeline.step import Step

WORKFLOW = Path(str(workflow.current_basedir)).parent


def load_plan():
    try:
        catalogue = load_catalogue(WORKFLOW / "catalogue.yaml", config)
    except ConfigurationError as error:
        raise WorkflowError(str(error)) from None
    return Plan(catalogue, WORKFLOW / "figures.mplstyle")


def start_of_records():
    """A file as old as Snakemake's records, without which it would trust any output it finds."""
    marker = Path(".snakemake/records-since")
    if not marker.exists():
        marker.parent.mkdir(exist_ok=True)
        marker.touch()
    # An importing workflow's prefix is put before every relative path.
    is_imported = Path(workflow.main_snakefile).resolve().parent != WORKFLOW.resolve().parent
    return str(marker.absolute() if is_imported else marker)


def step(planned):
    return Step(planned, WorkflowError)


def log_of(output):
    return f"logs/{output}.log"


def one_of(names):
    return "|".join(map(re.escape, names))


plan = load_plan()
RECORDS = start_of_records()


wildcard_constraints:
    problem=one_of(plan.problems),
    system=one_of(plan.systems),
    case=one_of(plan.catalogue.cases),
    figure=one_of(plan.catalogue.figures),
    n=r"[1-9]\d*",
    method="stabilized|tikhonov",
    gamma=paths.GAMMA_PATTERN,
    letter="[A-Z]",
