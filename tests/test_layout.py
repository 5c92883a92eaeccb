"""Imports run one way, and the pipeline meets the numerics in one folder."""

import re
from graphlib import TopologicalSorter

import pytest

from checkout import ROOT

SOURCE = ROOT / "src/stabreg"


def imports(folder):
    texts = (path.read_text(encoding="utf-8") for path in (SOURCE / folder).rglob("*.py"))
    found = {x for text in texts for x in re.findall(r"^ *(?:from|import) ([\w.]+)", text, re.M)}
    assert found
    return found


def test_the_pipeline_uses_the_numerics_through_one_folder():
    used = {name.split(".")[2] for name in imports("_pipeline") if "._numerics." in name}
    assert used == {"for_pipeline", "names"}


@pytest.mark.parametrize(
    ("folder", "above"),
    [
        ("_numerics", ("stabreg._readers", "stabreg._pipeline", "stabreg._cli")),
        ("_readers", ("stabreg._pipeline", "stabreg._cli")),
        ("_pipeline", ("stabreg._cli", "snakemake")),
    ],
)
def test_imports_run_one_way(folder, above):
    assert [name for name in imports(folder) if name.startswith(above)] == []


# Each may import only from those before it.
PIPELINE = [
    *("task", "storage", "config", "graph", "experiment", "drawing", "figures"),
    *("verification", "audit", "publishing", "runner"),
]


def test_the_pipelines_folders_import_one_way():
    found = {x.stem for x in (SOURCE / "_pipeline").iterdir() if not x.name.startswith("__")}
    assert found == {*PIPELINE, "fonts"}
    for position, folder in enumerate(PIPELINE[1:], 2):
        ours = (x.split(".") for x in imports(f"_pipeline/{folder}") if "._pipeline" in x)
        assert {parts[2] for parts in ours} <= set(PIPELINE[:position]), folder


@pytest.mark.parametrize("folder", ["_numerics", "_numerics/solvers"])
def test_the_numerics_have_no_cycle_among_their_files_and_folders(folder):
    parts = {x.stem: x for x in (SOURCE / folder).iterdir() if not x.name.startswith("__")}
    package, graph = f"stabreg.{folder.replace('/', '.')}", {}
    for name, path in parts.items():
        files = path.rglob("*.py") if path.is_dir() else [path]
        text = "".join(file.read_text(encoding="utf-8") for file in files)
        found = re.findall(rf"from {package}(?:\.(\w+)| import ([\w, ]+))", text)
        graph[name] = {x for pair in found for x in re.findall(r"\w+", " ".join(pair))} - {name}
    assert set(TopologicalSorter(graph).static_order()) == set(parts)
