"""Replace the expected numbers with the current ones."""

from pathlib import Path

import pandas as pd

from stabreg._atomic import write_text
from stabreg._pipeline.storage.untouched import doubts_about
from stabreg._pipeline.task import JobError, Task
from stabreg._pipeline.verification.expected_rows import expected_rows
from stabreg._pipeline.verification.expected_settings import read_recorded, write_recorded


def run(task: Task) -> str:
    settings, record = task.settings, Path(task.settings["record"])
    folder = record.parent
    if settings["departures"]:
        heading = "Nothing was updated: expected numbers are for workflow/catalogue.yaml as it is."
        raise JobError("\n  ".join([heading, *settings["departures"]]))
    if doubts := doubts_about(task.inputs.values()):
        raise JobError("\n  ".join(["Nothing was updated:", *doubts]))
    folder.mkdir(parents=True, exist_ok=True)
    for name, file in task.inputs.items():
        # As text, so that the digits stay the table's own.
        table = pd.read_csv(file.path, dtype=str, keep_default_na=False)
        rows = expected_rows(table, settings["judged"][name])
        write_text(folder / f"{name}.csv", rows.to_csv(index=False, lineterminator="\n"))
    recorded = read_recorded(record) | settings["descriptions"]
    for name in settings["dropped"]:
        del recorded[name]
        (folder / f"{name}.csv").unlink(missing_ok=True)
    write_recorded(record, recorded)
    return f"Updated the expected numbers of {len(task.inputs)} figures in {folder}. Review them."
