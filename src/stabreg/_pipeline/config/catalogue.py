"""The paper's catalogue, with a user's configuration laid over it and the result checked."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from stabreg._pipeline.config.conflicts import conflicts
from stabreg._pipeline.config.schema import (
    Catalogue,
    UnknownKeyError,
)

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Keys that say which model a mapping follows. A new value starts the mapping afresh.
_TAGS = ("name", "model", "kind")
_WORD = re.compile(r"null|Null|NULL|~|[+-]?\.(inf|Inf|INF)")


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


def with_yaml_words(settings: Any, from_command_line: Any) -> Any:
    """Snakemake leaves null and .inf as text in what it takes from --config."""
    if isinstance(settings, Mapping) and isinstance(from_command_line, Mapping):
        return {k: with_yaml_words(v, from_command_line.get(k)) for k, v in settings.items()}
    if isinstance(settings, list) and settings == from_command_line:
        return [with_yaml_words(item, item) for item in settings]
    if isinstance(settings, str) and settings == from_command_line and _WORD.fullmatch(settings):
        return yaml.load(settings, _LOADER)
    return settings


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
    if faults := list(conflicts(catalogue)):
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
