"""The note beside the expected tables that says which configuration each was computed for."""

import json
from pathlib import Path
from typing import Any

from stabreg._atomic import write_text
from stabreg._pipeline.config.keys import flattened
from stabreg._pipeline.figures.catalogue import Catalogue
from stabreg._pipeline.figures.curves import Curves
from stabreg._pipeline.figures.spectrum import Spectrum
from stabreg._pipeline.figures.sweeps import AlongGamma
from stabreg._pipeline.task import JobError

# Version 1 lacks the sums over the rows that are not kept. Its tables are read as they are.
FORMAT_VERSION = 2
EXPECTED = "figures/expected"
# For the paper's figures, and for those that a configuration adds.
RECORDED, RECORDED_OWN = "recorded.json", "recorded-own.json"
_LOOKS = ("section", "title", "style")

# By figure, the configuration keys that its numbers depend on.
Descriptions = dict[str, dict[str, Any]]


def read_recorded(path: Path) -> Descriptions:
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


def write_recorded(path: Path, figures: Descriptions) -> None:
    lines = ",\n".join(f'  "{name}": {json.dumps(figures[name])}' for name in sorted(figures))
    write_text(path, f'{{"format_version": {FORMAT_VERSION}, "figures": {{\n{lines}\n}}}}\n')


def departures(wanted: Descriptions, recorded: Descriptions) -> list[str]:
    """The ways in which a configuration is not the recorded one."""
    found = []
    for name, keys in wanted.items():
        if name not in recorded:
            found.append(f"figures.{name} has no expected numbers; update_expected records them")
            continue
        for key in keys | recorded[name]:
            now, then = (side.get(key, "its default") for side in (keys, recorded[name]))
            if now != then:
                found.append(f"{key} is {now}, not {then}")
    return list(dict.fromkeys(found))


def how_judged(catalogue: Catalogue, name: str) -> str:
    figure = catalogue.figures[name]
    if not isinstance(figure, AlongGamma):
        return "height" if isinstance(figure, Curves | Spectrum) else "pointwise"
    case = catalogue.cases[figure.case]
    is_ours = not any(catalogue.methods[x.method].is_own for x in figure.solves(catalogue))
    is_rounding = is_ours and case.noise.model == "none" and case.prior == "exact"
    return "bound" if is_rounding else "pointwise"


def describe(catalogue: Catalogue, figures: dict[str, str]) -> Descriptions:
    """`figures` maps the name of each expected table to the figure that is held to it."""
    plain, described = json.loads(catalogue.model_dump_json(exclude_defaults=True)), {}
    for name, held in figures.items():
        figure = catalogue.figures[held]
        content = {k: v for k, v in plain["figures"][held].items() if k not in _LOOKS}
        for contestant in content.get("compare", {}).values():
            contestant.pop("label", None)
        parts: dict[str, Any] = {f"figures.{name}": content}
        for data, key, gammas in figure.solves(catalogue):
            parts[f"cases.{data.case}"] = catalogue.cases[data.case].departures()
            if catalogue.cases[data.case].is_random:
                parts["seed"] = catalogue.seed
            if catalogue.methods[key].function != key:
                unused = ("label", "range")
                parts[f"methods.{key}"] = {
                    k: v for k, v in plain["methods"][key].items() if k not in unused
                }
            if gammas[0] in ("best", "discrepancy"):
                parts[f"methods.{key}.range"] = list(catalogue.methods[key].range)
        if isinstance(figure, AlongGamma):
            parts["sweeps"] = plain["sweeps"]
        described[name] = dict(flattened(parts))
    return described
