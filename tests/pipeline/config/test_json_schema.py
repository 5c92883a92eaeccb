"""The example configurations are valid, to us and to an editor."""

import json
import re
import runpy

import pytest
import yaml
from jsonschema import Draft202012Validator

from checkout import ROOT
from stabreg._pipeline.figures.catalogue import load_catalogues

CATALOGUE = ROOT / "workflow/catalogue.yaml"
EXPORTED = json.loads((ROOT / "config/schema.json").read_bytes())
STARTER, MANUAL = ((ROOT / "config" / x).read_text("utf-8") for x in ("config.yaml", "README.md"))
UNCOMMENTED = re.sub(r"^# (?=\w+:|  )", "", STARTER, flags=re.M)
EXAMPLES = [UNCOMMENTED, *re.findall(r"```yaml\n(.*?)```", MANUAL, re.S)]


def test_the_exported_schema_is_current():
    Draft202012Validator.check_schema(EXPORTED)
    json_schema = runpy.run_path(str(ROOT / "scripts/export_schema.py"))["json_schema"]
    assert json_schema() == EXPORTED, "docs/contributing.md says how to renew config/schema.json"


def test_the_examples_are_valid_and_the_starter_changes_nothing():
    chosen = [load_catalogues(CATALOGUE, yaml.safe_load(text))[1].only for text in EXAMPLES]
    assert chosen == [["fig09", "rough"], ["mine"]]
    paper, started = load_catalogues(CATALOGUE, yaml.safe_load(STARTER))
    assert started == paper


def test_an_editor_accepts_every_configuration_that_we_ship():
    files = [CATALOGUE, ROOT / "tests/small.yaml", *ROOT.glob("tests/release/*/*/config*.yaml")]
    files.append(ROOT / "examples/compare.yaml")
    texts = [*EXAMPLES, *(file.read_text("utf-8") for file in files), "only: fig06"]
    for text in texts:
        Draft202012Validator(EXPORTED).validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        "sede: 7",
        "seed: -1",
        "cases: {heat: {noise: {etta: 1}}}",
        "cases: {heat: {noise: {model: white, mu: 1}}}",
        "figures: {fig06: {gammas: [1, 0]}}",
        "figures: {fig06: {kind: pie}}",
    ],
)
def test_an_editor_flags_a_fault(text):
    assert not Draft202012Validator(EXPORTED).is_valid(yaml.safe_load(text))


def test_the_manual_names_every_key():
    keys = {
        key
        for model in (EXPORTED, *EXPORTED["$defs"].values())
        for key in model.get("properties", ())
    }
    assert sorted(key for key in keys if not re.search(rf"[`. {{]{key}[`.:]", MANUAL)) == []
