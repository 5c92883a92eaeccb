import inspect

from stabreg._pipeline.runner import advice
from stabreg._pipeline.runner.console import Console
from stabreg._pipeline.runner.report_restart import is_for_report, restart_for_report


def known_targets():
    yield from (rule.name for rule in workflow.rules if not rule.has_wildcards())
    yield from (paths.BOOKLET, paths.MANIFEST, *audit_outputs(None))
    for name in catalogue.figures:
        yield from (x.format(figure=name) for x in (paths.PDF, paths.PNG, paths.SVG, paths.TABLE))
    yield from (job.path for job in plan.jobs())


def advise(error):
    return advice.on_unknown_target(error, known_targets()) or advice.on_missing_files(
        error, catalogue
    )


def starting_folder():
    """Where the user stood. After --directory, only the object that entered it remembers."""
    callers = (frame.frame.f_locals.get("self") for frame in inspect.stack(0))
    handlers = (getattr(caller, "_workdir_handler", None) for caller in callers)
    return next((handler.olddir for handler in handlers if handler), None) or Path.cwd()


def report_inputs():
    return [paths.FRONT_PAGE, audit_outputs] if is_for_report() and not IS_IMPORTED else []


console = Console(logger, advise)

# An importing workflow keeps its own output and its own report.
if workflow.is_main_process and not IS_IMPORTED:
    if is_for_report():
        restart_for_report(starting_folder(), is_dry_run=workflow.output_settings.dryrun)
    console.attach(brief=not (workflow.output_settings.dryrun or workflow.output_settings.verbose))

    onstart:
        # The profile's way to say "no limit" would keep the scheduler polling, on a core of its own.
        if getattr(workflow.scheduler.job_rate_limiter, "timespan", None) == 0:
            workflow.scheduler.job_rate_limiter = None

    onsuccess:
        console.finish()
