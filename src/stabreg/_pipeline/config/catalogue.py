"""The paper's catalogue, with a user's configuration laid over it and the result checked."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from stabreg._pipeline.config.limits import MAX_DENSE_SIZE, MAX_HEAT_SIZE
from stabreg._pipeline.config.schema import (
    Case,
    Catalogue,
    Curves,
    Files,
    Filters,
    Sweep,
    UnknownKeyError,
)

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Keys that say which model a mapping follows. A new value starts the mapping afresh.
_TAGS = ("name", "model", "kind")


class ConfigurationError(Exception):
    def __init__(self, faults: list[str]) -> None:
        super().__init__("\n  ".join(["Invalid configuration:", *faults]))


def load_catalogues(
    path: Path, changes: Mapping[str, Any], origins: Sequence[Path] = ()
) -> tuple[Catalogue, Catalogue]:
    """The paper's catalogue, and the one that this run uses. `changes` came from `origins`."""
    if faults := [fault for file in (path, *origins) for fault in _repeated_keys(file)]:
        raise ConfigurationError(faults)
    settings = yaml.load(path.read_bytes(), _LOADER)
    paper = _validated(settings)
    return paper, _validated(_overlay(settings, changes)) if changes else paper


def _repeated_keys(file: Path) -> Iterator[str]:
    """YAML parsers keep the last of two equal keys, and say nothing."""
    try:
        pending = [yaml.compose(file.read_bytes(), _LOADER)]
    except yaml.YAMLError:  # Snakemake has accepted the file, so it is JSON.
        return
    for node in pending:
        if isinstance(node, yaml.MappingNode):
            seen = set()
            for key, value in node.value:
                if str(key.value) in seen:
                    yield f"{key.value}: is given twice in {file}, line {key.start_mark.line + 1}"
                seen.add(str(key.value))
                if value not in pending:
                    pending.append(value)


def _validated(settings: Any) -> Catalogue:
    try:
        catalogue = Catalogue.model_validate(settings)
    except ValidationError as error:
        raise ConfigurationError([_explain(fault, settings) for fault in error.errors()]) from None
    if faults := list(_conflicts(catalogue)):
        raise ConfigurationError(faults)
    return catalogue


def _overlay(base: Any, changes: Any, path: tuple[str, ...] = ()) -> Any:
    if not isinstance(changes, Mapping):
        return changes
    if not isinstance(base, dict):
        base = {}
    if len(path) > 1 and any(
        tag in base and changes.get(tag, base[tag]) != base[tag] for tag in _TAGS
    ):
        base = {key: base[key] for key in ("section", "case") if key in base}
    merged = dict(base)
    for key, value in changes.items():
        merged[key] = _overlay(base.get(key), value, (*path, key))
    return merged


def _explain(fault: Any, settings: Any) -> str:
    keys = []
    for key in fault["loc"]:
        # Pydantic's path also has steps that the user never wrote, such as a model's tag.
        if isinstance(settings, list | tuple) and isinstance(key, int) and key < len(settings):
            keys.append(f"[{key}]")
            settings = settings[key]
        elif isinstance(settings, dict) and key in settings:
            keys.append(f".{key}")
            settings = settings[key]
    cause = fault.get("ctx", {}).get("error")
    message = str(cause or fault["msg"]).removeprefix("Input ")
    if isinstance(cause, UnknownKeyError):
        keys.append(f".{cause.key}")
    elif fault["type"] == "missing":
        keys.append(f".{fault['loc'][-1]}")
        message = "is required"
    elif fault["type"].startswith("union_tag"):
        keys.append("." + fault["ctx"]["discriminator"].strip("'"))
        message = "is required"
        if "tag" in fault["ctx"]:
            message = (
                f"should be one of {fault['ctx']['expected_tags']}, not {fault['ctx']['tag']!r}"
            )
    elif fault["type"] in ("model_type", "model_attributes_type", "dict_type"):
        message = f"should be a mapping of keys to values, not {fault['input']!r}"
    elif not isinstance(fault["input"], dict):
        message += f"; got {fault['input']!r}"
    return f"{''.join(keys).lstrip('.')}: {message}"


def _conflicts(catalogue: Catalogue) -> Iterator[str]:
    """Faults that lie between keys, each of which is valid alone."""
    for group in ("cases", "figures"):
        seen: dict[str, str] = {}
        for name in getattr(catalogue, group):
            if (other := seen.setdefault(name.lower(), name)) != name:
                yield f"{group}.{name}: differs from {other} only in case, which some disks ignore"
    for name in catalogue.only or []:
        if name not in catalogue.figures:
            yield f"only: no figure {name!r}; allowed: {', '.join(catalogue.figures)}"
    for name, case in catalogue.cases.items():
        if "n" in case.model_fields_set or not isinstance(case.problem, Files):
            yield from _size_conflicts(f"cases.{name}.n", case, case.n)
        if isinstance(case.problem, Files):
            yield from _file_conflicts(f"cases.{name}", case, case.problem)
    for name, figure in catalogue.figures.items():
        if isinstance(figure, Filters):
            continue
        if figure.case not in catalogue.cases:
            allowed = ", ".join(catalogue.cases)
            yield f"figures.{name}.case: no case {figure.case!r}; allowed: {allowed}"
        elif isinstance(figure, Sweep) and _lacks_truth(catalogue.cases[figure.case]):
            yield (
                f"figures.{name}.kind: {figure.kind} needs the true solution, and "
                f"cases.{figure.case}.problem has no u_true; allowed without it: solution_curves, "
                "data_curves, lcurves"
            )
        elif isinstance(figure, Curves):
            for n in figure.sizes or []:
                yield from _size_conflicts(f"figures.{name}.sizes", catalogue.cases[figure.case], n)


def _lacks_truth(case: Case) -> bool:
    return isinstance(case.problem, Files) and case.problem.u_true is None


def _file_conflicts(key: str, case: Case, files: Files) -> Iterator[str]:
    for role, file in files.given().items():
        if not Path(file.path).is_file():
            yield f"{key}.problem.{role}: there is no file {file.path!r} in the working directory"
    if files.L and "order" in case.model_fields_set:
        yield f"{key}.order: should be left out, as problem.L is given"
    if case.prior == "exact" and (files.g or _lacks_truth(case)):
        yield f"{key}.prior: exact needs the true solution in problem.u_true, and no problem.g"


def _size_conflicts(key: str, case: Case, n: int) -> Iterator[str]:
    problem = case.problem.name
    if problem == "files":
        yield f"{key}: should be left out, as the files set the size"
    if n <= case.order:
        yield f"{key}: should be above the order of the difference, {case.order}; got {n}"
    if problem == "phillips" and n % 4:
        yield f"{key}: should be a multiple of 4 for phillips; got {n}"
    if n > MAX_DENSE_SIZE and (case.perturbs_matrix or problem == "phillips"):
        cause = f"{case.noise.model} noise" if case.perturbs_matrix else problem
        yield f"{key}: should be at most {MAX_DENSE_SIZE}, as {cause} makes A dense; got {n}"
    elif n > MAX_HEAT_SIZE and problem == "heat":
        yield f"{key}: should be at most {MAX_HEAT_SIZE} for heat; got {n}"
