"""All that we use of Snakemake's `workflow` object beyond its manual.

There is no supported way to any of it. If a later Snakemake moves an attribute, each function
falls back to what its docstring names.
"""

from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from typing import Any

from stabreg._pipeline.graph.paths import Locate


def path_prefixer(workflow: Any) -> Locate:
    """Where an importing workflow's `prefix` moves our paths. Fallback: nowhere."""
    return _attribute(workflow, "modifier.path_modifier.replace_prefix", str)


def command_line_config(workflow: Any) -> Any:
    """What --config gave. Fallback: nothing, so null and .inf are text there."""
    return _attribute(workflow, "config_settings.config", {})


def config_files(workflow: Any) -> list[Path]:
    """Fallback: none, so a repeated key goes unseen."""
    return [Path(file) for file in _attribute(workflow, "configfiles", [])]


def is_main_process(workflow: Any) -> bool:
    """Not one that Snakemake started for a job. Fallback: it is."""
    return _attribute(workflow, "is_main_process", True)


def starting_folder(workflow: Any) -> Path:
    """Where the user stood, whatever --directory is. Fallback: the working directory."""
    return Path(_attribute(workflow, "rundir", Path.cwd()))


def is_dry_run(workflow: Any) -> bool:
    """Fallback: it is not, so `--report -n` goes on to the report."""
    return _attribute(workflow, "output_settings.dryrun", False)


def only_touches(workflow: Any) -> bool:
    """Under --touch or --executor touch. Fallback: it may, so no run says what it wrote."""
    return _attribute(workflow, "touch", True)


def lift_rate_limit(workflow: Any) -> None:
    """The profile's "no limit" makes the scheduler poll without a pause. Fallback: it polls."""
    if _attribute(workflow, "scheduler.job_rate_limiter.timespan", None) == 0:
        with suppress(AttributeError):
            workflow.scheduler.job_rate_limiter = None


def _attribute(workflow: Any, path: str, fallback: Any) -> Any:
    try:
        return attrgetter(path)(workflow)
    except AttributeError:
        return fallback
