"""The audit's record: what counts as drift from it, and how it is renewed."""

import json
import shutil

import pandas as pd
import pytest

from checkout import ROOT
from stabreg._pipeline.audit import record
from stabreg._pipeline.audit.drift import claim_differences, curve_differences
from stabreg._pipeline.audit.evidence import EVIDENCE
from stabreg._pipeline.audit.plan import AuditPlan
from stabreg._pipeline.audit.record_plan import RecordPlan
from stabreg._pipeline.audit.stages import compare, update_record
from stabreg._pipeline.figures.catalogue import load_catalogues
from stabreg._pipeline.graph.project import Project
from stabreg._pipeline.task import File, JobError, Task

FOLDER = ROOT / record.FOLDER
ROW = {"verdict": "holds", "measured": "error 0.28 [0.1, 3e4]; gap 2e-13; by LU, ≈7e-7"}


def plan_for(changes, root=ROOT):
    paper, chosen = load_catalogues(ROOT / "workflow/catalogue.yaml", changes)
    return RecordPlan(AuditPlan(paper, chosen, None), paper, Project(root))


def task_of(job, results=FOLDER):
    """With the files in `results` standing in for those of a new audit."""
    files = {x: results / (record.CLAIMS if x == "claims" else f"{x}.csv.gz") for x in job.needs}
    files |= {role: source.path for role, source in job.sources.items()}
    return Task("", job.settings, {role: File(str(x), "") for role, x in files.items()}, [])


@pytest.mark.parametrize(
    ("old", "new", "is_drift"),
    [
        ("0.28", "0.29", False),
        ("3e4", "9e7", False),
        ("2e-13", "0", False),
        ("7e-7", "2e-6", False),
        ("0.28", "0.3", True),
        ("2e-13", "2e-7", True),
        ("error", "bias", True),
        ("holds", "borderline", True),
    ],
)
def test_a_verdict_or_a_median_may_not_drift_but_rounding_may(old, new, is_drift):
    changed = {column: text.replace(old, new) for column, text in ROW.items()}
    assert changed != ROW
    assert len(list(claim_differences({"x": changed}, {"x": ROW}))) == is_drift


def test_rows_and_curves_may_neither_come_nor_go_nor_move():
    assert list(claim_differences({"a": ROW}, {"b": ROW})) == ["a: is new", "b: is missing"]
    table = pd.read_csv(FOLDER / "units.csv.gz")
    assert not list(curve_differences(table.assign(y=table.y * 1.005), table, 0.01))
    assert len(list(curve_differences(table.assign(y=table.y * 1.02), table, 0.01))) == 5
    assert "other points" in next(curve_differences(table[1:], table, 0.01))


def test_the_record_is_for_the_catalogue_and_is_small():
    plan = plan_for({})
    recorded = json.loads(json.dumps(plan.update().settings["recorded"]))
    assert plan.settings == recorded | {"version": record.FORMAT_VERSION}
    assert sum(file.stat().st_size for file in FOLDER.iterdir()) < 2e6
    assert len(list(FOLDER.iterdir())) == len(EVIDENCE) + 2


def test_drift_fails_the_audit_until_the_record_is_renewed(tmp_path, monkeypatch):
    results = shutil.copytree(FOLDER, tmp_path / "new")
    shutil.copytree(FOLDER, tmp_path / record.FOLDER)
    plan = plan_for({}, tmp_path)
    assert "match the record" in compare.run(task_of(plan.compare(), results))
    claims = pd.read_csv(results / "claims.csv", dtype=str, index_col="id")
    claims.loc["theorem-1", "verdict"] = "fails"
    claims.to_csv(results / "claims.csv")
    table = pd.read_csv(results / "repair.csv.gz")
    table.assign(y=2 * table.y).to_csv(results / "repair.csv.gz", index=False)
    with pytest.raises(JobError, match=r"(?s)theorem-1: verdict is now 'fails'.*repair: panel A"):
        compare.run(task_of(plan.compare(), results))
    with pytest.raises(JobError, match="was not made by this code"):
        update_record.run(task_of(plan.update(), results))
    monkeypatch.setattr(update_record, "doubts_about", lambda _: [])
    update_record.run(task_of(plan.update(), results))
    assert "match the record" in compare.run(task_of(plan.compare(), results))
    assert [path.name for path in (tmp_path / "figures/expected").iterdir()] == ["audit"]


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"seed": 2}, "seed is 2, not 1"), ({"audit": {"realizations": 200}}, "is 200, not 100")],
)
def test_other_settings_are_neither_compared_nor_recorded(changes, said):
    plan = plan_for(changes)
    assert said in compare.run(task_of(plan.compare()))
    assert not plan.update().needs
    with pytest.raises(JobError, match=said):
        update_record.run(task_of(plan.update()))


def test_with_the_catalogues_own_settings_it_must_be_compared(tmp_path):
    with pytest.raises(JobError, match="there is none"):
        compare.run(task_of(plan_for({}, tmp_path).compare()))
    settings = shutil.copytree(FOLDER, tmp_path / record.FOLDER) / record.SETTINGS
    settings.write_text(settings.read_text().replace('"eta"', '"renamed"'))
    with pytest.raises(JobError, match=r"not compared with its record: cases\.shaw50_noisier"):
        compare.run(task_of(plan_for({}, tmp_path).compare()))


def test_a_record_that_is_missing_damaged_or_newer_is_named(tmp_path):
    assert "there is none" in compare.run(task_of(plan_for({"seed": 2}, tmp_path).compare()))
    path = tmp_path / "file"
    for text, read, said in [
        ('{"format_version": 3}', record.read_settings, "format version 3"),
        ('{"format_version": 1', record.read_settings, "damaged"),
        ((FOLDER / "claims.csv").read_text("utf-8")[:300], record.read_claims, "damaged"),
    ]:
        path.write_text(text, "utf-8")
        with pytest.raises(JobError, match=said):
            read(path)
