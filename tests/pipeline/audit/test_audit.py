"""The audit's instruments. The whole audit runs in .ci/run, which checks the manual against it."""

import json

import numpy as np
import pytest

from checkout import ROOT
from oracles import brute_force, relative_error
from stabreg._numerics.functional import Functional
from stabreg._pipeline.audit import comparison, matrices, spectral
from stabreg._pipeline.audit.claims import load_study, number, spread, verdict
from stabreg._pipeline.audit.plan import AuditPlan
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.audit.updated import solve_with_filtered_noise
from stabreg._pipeline.config.catalogue import load_catalogues
from stabreg._pipeline.runner.task import File, Task

PAPER, _ = load_catalogues(ROOT / "workflow/catalogue.yaml", {})
SETTINGS = json.loads(json.dumps(AuditPlan(PAPER, PAPER, None).study("theorems").settings))


def test_a_verdict_follows_from_its_checks():
    assert verdict(True, [True, True]) == "holds"
    assert verdict(True, np.array([True, False])) == "holds with conditions"
    assert verdict(False, np.nan < 1) == "fails"


def test_measurements_are_written_briefly():
    assert [number(x) for x in (0.2849, 123, 2.04e-7, 9.99e3, np.inf)] == [
        "0.28",
        "120",
        "2e-7",
        "1e4",
        "inf",
    ]
    assert spread(np.arange(101)) == "50 [5, 95]"


def test_the_shortcuts_for_filtered_noise_equal_factoring_each_realization():
    trial = Trial(SETTINGS | {"realizations": 2}, "phillips_filtered")
    errors = trial.data - trial.b[:, None]
    A, b = list(trial.realizations())[1]
    for gamma in (1e-5, 1e10):
        found = solve_with_filtered_noise(trial.A.toarray(), trial.b, trial.L, errors, gamma)[:, 1]
        assert relative_error(found, brute_force(A, b[:, 0], gamma, trial.L.toarray())) < 1e-4
    largest, smallest = matrices._extreme_singular_values(trial)
    assert largest[1] / smallest[1] == pytest.approx(np.linalg.cond(A), rel=1e-3)


def test_the_best_tikhonov_error_is_that_of_a_fine_search():
    trial = Trial(SETTINGS, "shaw50")
    fine = trial.solutions(np.logspace(-6, 8, 281).tolist(), "tikhonov")
    expected = np.min([trial.errors(u) for u in fine.values()], axis=0)
    assert len(expected) == 100
    assert np.median(comparison._best_tikhonov_errors(trial) / expected) == pytest.approx(
        1, abs=0.01
    )


def test_verdicts_turn_when_the_solver_is_wrong(tmp_path, monkeypatch):
    def verdicts(name):
        file = File(str(tmp_path / name), "")
        spectral.run(Task("", SETTINGS, {}, [file]))
        found = {claim["id"]: claim["verdict"] for claim in load_study(file)["claims"]}
        return {found[key] for key in ("filters-26", "limit-29", "covariance", "bias-32")}

    assert verdicts("right.npz") == {"holds"}
    wrong = lambda method, gamma, weight: Functional("tikhonov", gamma, weight)  # noqa: E731
    monkeypatch.setattr("stabreg._numerics.factorization.Functional", wrong)
    assert verdicts("wrong.npz") == {"fails"}
