"""The audit's instruments. The whole audit runs in .ci/run, which checks the manual against it."""

import json
from importlib import import_module

import numpy as np
import pytest

import stabreg
from checkout import ROOT
from oracles import ANY_GAMMA, brute_force, relative_error
from stabreg._numerics.for_pipeline.library import Factorization
from stabreg._numerics.for_pipeline.solving import FactoredSolver
from stabreg._numerics.statistics.diagnostics import without_diagnostics
from stabreg._pipeline.audit.cases import meshes
from stabreg._pipeline.audit.claims import load_study
from stabreg._pipeline.audit.contest import best_errors
from stabreg._pipeline.audit.filtered import FilteredTrial
from stabreg._pipeline.audit.plan import AuditPlan
from stabreg._pipeline.audit.studies import matrices, sweeps
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.experiment.random_streams import random_stream
from stabreg._pipeline.figures.catalogue import load_catalogues
from stabreg._pipeline.task import File, Task

pytestmark = ANY_GAMMA

PAPER, _ = load_catalogues(ROOT / "workflow/catalogue.yaml", {})
PLAN = AuditPlan(PAPER, PAPER, None)
SETTINGS = json.loads(json.dumps(PLAN.study("theorems").settings))


@pytest.fixture
def study(tmp_path):
    def run(name, **changes):
        job, file = PLAN.study(name), File(str(tmp_path / f"{len(list(tmp_path.iterdir()))}"), "")
        settings = json.loads(json.dumps(job.settings | changes))
        import_module(f"stabreg._pipeline.{job.stage}").run(Task("", settings, {}, [file]))
        return load_study(file)

    return run


def verdicts(found):
    return {claim["id"]: claim["verdict"] for claim in found["claims"]}


@pytest.mark.parametrize("name", ["shaw49_filtered", "phillips_filtered"])
@pytest.mark.parametrize("reading", ["printed", "consistent", "in_b"])
def test_each_reading_of_the_filtered_noise_solves_its_own_system(name, reading):
    settings = json.loads(json.dumps(SETTINGS)) | {"realizations": 2}
    settings["cases"][name]["n"] = 200
    trial = FilteredTrial(settings, name, reading)
    rng = random_stream(1, "audit", name, 200)
    A, b = [stabreg.noise.filtered(trial.A, trial.b, rng=rng) for _ in range(2)][1]
    if reading == "consistent":
        b = A @ trial.u_true + (b - trial.b)
    elif reading == "in_b":
        A = trial.A.toarray()
    for gamma, u in trial.solutions([1e-5, 1e10]).items():
        assert relative_error(u[:, 1], brute_force(A, b, gamma, trial.L.toarray())) < 1e-5
        assert relative_error(trial.residuals(u)[:, 1], A @ u[:, 1] - b) < 1e-6


def test_the_shortcut_to_condition_numbers_equals_an_svd():
    trial = FilteredTrial(SETTINGS | {"realizations": 2}, "phillips_filtered", "printed")
    largest, smallest = matrices._extreme_singular_values(trial)
    expected = np.linalg.cond(list(trial.batches())[1][0].A)
    assert largest[1] / smallest[1] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["shaw50", "gravity_deep_noisier"])
def test_the_best_tikhonov_error_is_that_of_a_fine_search(name):
    trial = Trial(SETTINGS, name)
    solver = stabreg.factorize(trial.A, trial.L)
    fine = (solver.solve(trial.data, x, method="tikhonov").u for x in np.logspace(-6, 8, 281))
    with without_diagnostics():
        ratios = best_errors(trial, "tikhonov") / np.min([trial.errors(u) for u in fine], axis=0)
    assert len(ratios) == 100
    assert np.median(ratios) == pytest.approx(1, abs=0.01)
    assert np.percentile(ratios, 95) < 1.1


def test_the_meshes_are_the_coarsest_and_finest_of_the_papers_figures():
    for case in ("shaw49", "shaw50", "shaw50_noisier", "heat", "gravity_deep", "phillips"):
        shown = [x for x in PAPER.figures.values() if getattr(x, "case", None) == case]
        shown = [x for x in shown if x.section != "followup"]
        sizes = {n for x in shown for n in getattr(x, "sizes", None) or [PAPER.cases[case].n]}
        assert set(meshes(case)) == {min(sizes), max(sizes)}


@pytest.mark.parametrize(
    ("name", "claims"),
    [
        ("spectral", ["filters-26", "limit-29", "covariance", "bias-32"]),
        ("sweeps-shaw49", ["solution-shaw49", "stable-shaw49", "lcurve-shaw49"]),
    ],
)
def test_verdicts_turn_when_tikhonovs_method_stands_in(name, claims, study, monkeypatch):
    assert {verdicts(study(name))[claim] for claim in claims} == {"holds"}
    for entry in ("solve", "path"):
        right = getattr(Factorization, entry)

        def wrong(*arguments, right=right, **options):
            return right(*arguments, **options | {"method": "tikhonov"})

        monkeypatch.setattr(Factorization, entry, wrong)
    solve = FactoredSolver.solve
    monkeypatch.setattr(FactoredSolver, "solve", lambda x, b, _, t: solve(x, b, "tikhonov", t))
    assert {verdicts(study(name))[claim] for claim in claims} == {"fails"}


def test_of_the_filtered_noise_only_the_formula_as_printed_counts(study):
    found = study("sweeps-shaw49_filtered", realizations=48)
    counted = [claim["id"] for claim in found["claims"] if claim["origin"] == "paper"]
    assert counted == ["solution-shaw49_filtered"]
    found = verdicts(found)
    # This bound is broken at some γ, though the largest meets it.
    assert (found["bound-shaw49_filtered"], found["solution-shaw49_filtered"]) == ("fails",) * 2
    assert found["solution-shaw49_filtered-consistent"] == found["reading-absorbs-noise"] == "holds"


def test_the_norm_of_the_fit_is_that_of_a_dense_solve():
    trial = Trial(SETTINGS, "phillips", 64)
    A, (norm, factor) = trial.A.toarray(), sweeps._amplification(trial)[1]
    fit = A @ np.column_stack([brute_force(A, b, 1e5, trial.L.toarray()) for b in np.eye(64)])
    assert norm == pytest.approx(np.linalg.norm(fit, 2), rel=1e-9)
    assert factor == pytest.approx(np.linalg.norm(np.eye(64) + 1e5 * A @ A.T, 2))


def test_the_suite_draws_every_contestant_on_every_mesh(study):
    curves = {curve["series"]: curve for curve in study("suite-wing")["curves"]}
    best = np.array(curves.pop("best Tikhonov γ")["y"])
    assert len(curves) == 6
    assert all(curve["x"] == [48, 200, 800, 3200] for curve in curves.values())
    for rule in ("GCV", "L-curve", "discrepancy", "quasi-optimality"):
        assert (np.array(curves[rule]["y"]) >= 0.99 * best).all()
