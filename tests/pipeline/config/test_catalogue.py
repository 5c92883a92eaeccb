import json
import re
import subprocess
import sys
import tomllib
from collections import Counter

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from checkout import ROOT
from stabreg._pipeline.config.overlay import ConfigurationError
from stabreg._pipeline.figures.catalogue import load_catalogues
from stabreg._pipeline.figures.plan import FigurePlan
from stabreg._pipeline.graph import paths
from stabreg._pipeline.graph.source_digest import LIBRARIES, code_of, dependencies


def plan_for(changes="{}"):
    _, catalogue = load_catalogues(ROOT / "workflow/catalogue.yaml", yaml.safe_load(changes))
    return FigurePlan(catalogue, ROOT / "workflow/figures.mplstyle")


def recipes(plan):
    found, pending = {}, [plan.figure(name) for name in plan.figures()]
    while pending:
        job = pending.pop()
        found[job.path] = job.recipe
        pending += job.needs.values()
    return found


def test_the_paper_has_42_figures_and_164_panels():
    plan = plan_for()
    assert plan.figures() == [f"fig{number:02}" for number in range(1, 43)]
    assert sum(len(plan.panels(name)) for name in plan.figures()) == 164
    sections = Counter(figure.section for figure in plan.catalogue.figures.values())
    ours = {"companion": 13, "followup": 17, "audit": 8}
    assert sections == {"main": 20, "annex": 12, "supplement": 10} | ours
    (solve,) = plan.panels("fig03")["B"].series["relative"].solves
    assert solve.gammas == pytest.approx(np.logspace(0, 5, 21), rel=1e-11)


def test_adding_a_case_and_a_figure_changes_no_other_job():
    added = "{cases: {a: {problem: {name: shaw}}}, figures: {b: {kind: lcurves, case: a}}}"
    assert recipes(plan_for()).items() < recipes(plan_for(added)).items()


def test_changing_a_case_changes_its_own_jobs_only():
    before, after = recipes(plan_for()), recipes(plan_for("cases: {gravity: {noise: {eta: 1e-4}}}"))
    changed = {path for path in before if before[path] != after[path]}
    figures = {f"figures/fig{k}.{kind}" for k in (33, 34, 35, 36) for kind in ("csv", "pdf")}
    assert changed == figures | {path for path in before if "/gravity/" in path}


def test_a_new_noise_model_drops_the_keys_of_the_old_one():
    plan = plan_for("cases: {gravity_noisier: {noise: {model: smoothing}}}")
    assert plan.catalogue.cases["gravity_noisier"].noise.model_dump() == {
        "model": "smoothing",
        "mu": 0.01,
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("seed: -1", "seed: should be greater than or equal to 0; got -1"),
        ("seed: true", "seed: should be a number"),
        ("version: 2", "version: should be less than or equal to 1"),
        (
            "cases: {heat: {noise: {etta: 1}}}",
            "cases.heat.noise.etta: unknown key; allowed here: model, eta",
        ),
        (
            "cases: {heat: {noise: {model: brown}}}",
            "cases.heat.noise.model: should be one of 'none', 'white'",
        ),
        ("cases: {heat: {noise: white}}", "cases.heat.noise: should be a mapping"),
        ("cases: {haet: {n: 100}}", "cases.haet.problem: is required"),
        ("cases: {phillips: {n: 101}}", "cases.phillips.n: should be a multiple of 4"),
        ("cases: {shaw49_filtered: {n: 30000}}", "cases.shaw49_filtered.n: should be at most 5000"),
        ("cases: {../up: {problem: {name: shaw}}}", "cases.../up: a name becomes a file name"),
        ("figures: {a;b: {kind: filters, gammas: 1}}", "figures.a;b: a name becomes a file name"),
        (
            "figures: {FIG01: {kind: filters, gammas: 1}}",
            "figures.FIG01: differs from fig01 only in case",
        ),
        ("figures: {fig06: {gammas: [1, 0]}}", "figures.fig06.gammas[1]: should be greater than 0"),
        ("figures: {fig06: {gammas: [.nan]}}", "figures.fig06.gammas[0]: should be greater than 0"),
        (
            "figures: {fig06: {sizes: [8, 9, 10, 11]}}",
            "figures.fig06: gammas and sizes should make at most 12",
        ),
        (
            "figures: {fig06: {case: nope}}",
            "figures.fig06.case: no case 'nope'; allowed: shaw_exact",
        ),
        ("figures: {new: {case: heat}}", "figures.new.kind: is required"),
        ("sweeps: {low: [1, 0.1]}", "sweeps.low: should be [from, to]"),
        ("cases: {shaw49: {solver: lu, n: 6000}}", "at most 5000, as the solver lu makes A dense"),
        (
            "{cases: {shaw49: {solver: lu}}, figures: {fig06: {gammas: .inf}}}",
            "figures.fig06.gammas: should be finite",
        ),
        ("figures: {fig09: {realizations: 1000}}", "fig09.realizations: should be at most 294"),
        ("cases: {a: {problem: {name: baart}, n: 9}}", "cases.a.n: should be a multiple of 2"),
        ("cases: {a: {problem: {name: deriv2, example: 4}}}", "cases.a.problem.example: should be"),
        ("only: [fig99]", "only[0]: no figure 'fig99'"),
    ],
)
def test_a_fault_names_its_key_and_what_is_allowed(changes, message):
    with pytest.raises(ConfigurationError) as caught:
        plan_for(changes)
    assert message in str(caught.value)


@given(st.floats(min_value=0, exclude_min=True))
def test_every_gamma_has_one_name(gamma):
    name = paths.gamma_name(gamma)
    assert float(name) == gamma
    assert re.fullmatch(r"inf|[1-9](\.\d*[1-9])?e(0|-?[1-9]\d*)", name)


def test_digests_cover_every_module_that_a_stage_imports():
    files = (ROOT / "src").rglob("_pipeline/**/*.py")
    stages = [x for x in files if "\ndef run(task" in x.read_text("utf-8")]
    modules = [".".join(x.relative_to(ROOT / "src").with_suffix("").parts) for x in stages]
    probe = """
import importlib, json, sys
loaded = {}
for module in sys.argv[1:]:
    for name in [name for name in sys.modules if name.startswith("stabreg")]:
        del sys.modules[name]
    importlib.import_module(module)
    ours = [name for name in sys.modules if name.startswith("stabreg")]
    files = {name: getattr(sys.modules[name], "__file__", "__init__.py") for name in ours}
    idle = ("__init__.py", "former_homes.py")
    loaded[module] = [name for name, file in files.items() if not file.endswith(idle)]
print(json.dumps(loaded))
"""
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", probe, *modules]))
    assert len(loaded) >= 9
    for module, imported in loaded.items():
        assert set(imported) <= dependencies(module), module


def test_every_library_that_shapes_an_output_is_in_the_recipes():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.match(r"[a-z\d]+", line)[0] for line in project["dependencies"]}
    only_steer = {"pydantic", "pyyaml", "snakemake", "threadpoolctl"}
    assert declared - set().union(*LIBRARIES.values()) == only_steer
    assert {"fonttools", "pillow"} < set(code_of(("stabreg._pipeline.drawing.draw",))[1])
    assert "pypdf" in code_of(("stabreg._pipeline.publishing.booklet.document",))[1]
