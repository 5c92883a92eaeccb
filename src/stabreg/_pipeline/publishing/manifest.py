"""Record what made a set of outputs, and their checksums."""

import json

from stabreg._atomic import write_text
from stabreg._pipeline.storage.checksum import checksum
from stabreg._pipeline.storage.machine import computed_on
from stabreg._pipeline.task import Task

# Covers the manifest and the columns of the tables that it lists.
FORMAT_VERSION = 1


def run(task: Task) -> None:
    own = task.settings["own_files"]
    outputs = {name: file.path for name, file in task.inputs.items() if name not in own}
    manifest = {
        "format_version": FORMAT_VERSION,
        **task.settings["provenance"],
        **computed_on(outputs.values()),
        "configuration": task.settings["configuration"],
        "sha256": {name: checksum(path) for name, path in outputs.items()},
        "inputs": {task.inputs[key].path: checksum(task.inputs[key].path) for key in own},
    }
    write_text(task.output.path, json.dumps(manifest, indent=1, ensure_ascii=False) + "\n")
