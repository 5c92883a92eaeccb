"""Record what made a set of outputs, and their checksums."""

import json

import scipy.linalg  # noqa: F401  Loads both BLAS libraries, for threadpoolctl to find.
from threadpoolctl import threadpool_info

from stabreg._atomic import write_text
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage.checksum import checksum

# Covers the manifest and the columns of the tables that it lists.
FORMAT_VERSION = 1


def run(task: Task) -> None:
    libraries = {
        f"{each['internal_api']} {each['version']} ({each.get('architecture')})"
        for each in threadpool_info()
        if each["user_api"] == "blas"
    }
    own = task.settings["own_files"]
    manifest = {
        "format_version": FORMAT_VERSION,
        **task.settings["provenance"],
        "blas": sorted(libraries),
        "configuration": task.settings["configuration"],
        "sha256": {
            name: checksum(file.path) for name, file in task.inputs.items() if name not in own
        },
        "inputs": {task.inputs[key].path: checksum(task.inputs[key].path) for key in own},
    }
    write_text(task.output.path, json.dumps(manifest, indent=1, ensure_ascii=False) + "\n")
