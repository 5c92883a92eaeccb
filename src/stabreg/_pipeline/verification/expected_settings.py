"""The note beside the expected tables that says which configuration each was computed for."""

import json
from pathlib import Path
from typing import Any

from stabreg._atomic import write_text
from stabreg._pipeline.runner.task import JobError

FORMAT_VERSION = 1
_NAME = "recorded.json"

# By figure, the configuration keys that its numbers depend on.
Descriptions = dict[str, dict[str, Any]]


def read_recorded(folder: Path) -> Descriptions:
    path = folder / _NAME
    if not path.exists():
        return {}
    try:
        content = json.loads(path.read_bytes())
        version, figures = content["format_version"], content["figures"]
    except (ValueError, KeyError, TypeError):
        raise JobError(f"{path} is damaged; restore it from version control") from None
    if version != FORMAT_VERSION:
        raise JobError(f"{path} has format version {version}; this stabreg reads {FORMAT_VERSION}")
    return figures


def write_recorded(folder: Path, figures: Descriptions) -> None:
    lines = ",\n".join(f'  "{name}": {json.dumps(figures[name])}' for name in sorted(figures))
    write_text(
        folder / _NAME, f'{{"format_version": {FORMAT_VERSION}, "figures": {{\n{lines}\n}}}}\n'
    )


def departures(wanted: Descriptions, recorded: Descriptions) -> list[str]:
    """The ways in which a configuration is not the recorded one."""
    found = []
    for name, keys in wanted.items():
        if name not in recorded:
            found.append(f"figures.{name} has no expected numbers")
            continue
        for key in keys | recorded[name]:
            now, then = (side.get(key, "its default") for side in (keys, recorded[name]))
            if now != then:
                found.append(f"{key} is {now}, not {then}")
    return list(dict.fromkeys(found))
