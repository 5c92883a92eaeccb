"""Fail if the audit has drifted from its record."""

from stabreg._pipeline.audit.drift import claim_differences, curve_differences
from stabreg._pipeline.audit.record import RENEW, read_claims
from stabreg._pipeline.storage.tables import read_table
from stabreg._pipeline.task import JobError, Task


def run(task: Task) -> str:
    if obstacles := task.settings["obstacles"]:
        said = f"The audit was not compared with its record: {'; '.join(obstacles)}."
        if task.settings["is_required"]:
            raise JobError(f"{said} With the catalogue's own settings it must be. Run {RENEW}.")
        return said
    found, recorded = (read_claims(task.inputs[x].path) for x in ("claims", "recorded claims"))
    faults = list(claim_differences(found, recorded))
    for name, tolerance in task.settings["tolerances"].items():
        now, then = (read_table(task.inputs[x].path) for x in (name, f"recorded {name}"))
        faults += [f"{name}: {fault}" for fault in curve_differences(now, then, tolerance)]
    if faults:
        heading = f"The audit has drifted from its record. If that is meant, run {RENEW}."
        raise JobError("\n  ".join([heading, *faults]))
    return f"All {len(found)} rows of the audit, and its figures, match the record."
