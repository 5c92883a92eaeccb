"""The note beside the expected tables that says which configuration each was computed for."""

import json
from pathlib import Path
from typing import Any

from stabreg._atomic import write_text
from stabreg._pipeline.config.keys import flattened
from stabreg._pipeline.config.schema import Catalogue, Curves, Filters, NoNoise
from stabreg._pipeline.runner.task import JobError

# Version 1 lacks the sums over the rows that are not kept. Its tables are read as they are.
FORMAT_VERSION = 2
RECORDED = "recorded.json"

# By figure, the configuration keys that its numbers depend on.
Descriptions = dict[str, dict[str, Any]]


def read_recorded(folder: Path) -> Descriptions:
    path = folder / RECORDED
    if not path.exists():
        return {}
    try:
        content = json.loads(path.read_bytes())
        version, figures = content["format_version"], content["figures"]
    except (ValueError, KeyError, TypeError):
        raise JobError(f"{path} is damaged; restore it from version control") from None
    if version not in (1, FORMAT_VERSION):
        raise JobError(
            f"{path} has format version {version}; this stabreg reads up to {FORMAT_VERSION}"
        )
    return figures


def write_recorded(folder: Path, figures: Descriptions) -> None:
    lines = ",\n".join(f'  "{name}": {json.dumps(figures[name])}' for name in sorted(figures))
    write_text(
        folder / RECORDED, f'{{"format_version": {FORMAT_VERSION}, "figures": {{\n{lines}\n}}}}\n'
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


def how_judged(catalogue: Catalogue, name: str) -> str:
    figure = catalogue.figures[name]
    if isinstance(figure, Filters):
        return "pointwise"
    if isinstance(figure, Curves):
        return "height"
    case = catalogue.cases[figure.case]
    return "bound" if isinstance(case.noise, NoNoise) and case.prior == "exact" else "pointwise"


def describe(catalogue: Catalogue, figures: dict[str, str]) -> Descriptions:
    """`figures` maps the name of each expected table to the figure that is held to it."""
    plain, described = json.loads(catalogue.model_dump_json(exclude_defaults=True)), {}
    for name, held in figures.items():
        figure = catalogue.figures[held]
        content = {k: v for k, v in plain["figures"][held].items() if k not in ("section", "title")}
        parts: dict[str, Any] = {f"figures.{name}": content}
        if not isinstance(figure, Filters):
            case = catalogue.cases[figure.case]
            parts[f"cases.{figure.case}"] = plain["cases"][figure.case]
            if case.is_random:
                parts["seed"] = catalogue.seed
            if not isinstance(figure, Curves):
                parts["sweeps"] = plain["sweeps"]
        described[name] = dict(flattened(parts))
    return described
