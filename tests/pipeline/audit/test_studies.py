"""The audit's instruments. The whole audit runs in .ci/run, which checks the manual against it."""

import json
import re
from importlib import import_module
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

import stabreg
from checkout import ROOT
from oracles import ANY_GAMMA, brute_force, relative_error
from stabreg._numerics.for_pipeline.library import Factorization
from stabreg._numerics.for_pipeline.solving import FactoredSolver
from stabreg._pipeline.audit.cases import COMPARED, REPAIRED_ROWS, meshes, on_mesh
from stabreg._pipeline.audit.claims import load_study
from stabreg._pipeline.audit.contests import ContestErrors
from stabreg._pipeline.audit.filtered import FilteredTrial
from stabreg._pipeline.audit.plan import AuditPlan
from stabreg._pipeline.audit.studies import matrices, sweeps
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.experiment.random_streams import random_stream
from stabreg._pipeline.figures.catalogue import load_catalogues
from stabreg._pipeline.figures.plan import FigurePlan
from stabreg._pipeline.task import File, JobError, Task

pytestmark = ANY_GAMMA

PAPER, _ = load_catalogues(ROOT / "workflow/catalogue.yaml", {})
PLAN = AuditPlan(PAPER, FigurePlan(PAPER, ROOT / "workflow/figures.mplstyle"))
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


def test_the_contests_have_the_rows_that_the_studies_name():
    def rows(name):
        return PAPER.figures[name].rows(PAPER)

    found = [(x.data.case, int(x.data.n), x.values["noise.eta"]) for x in rows("audit_headline")]
    assert found == [(on_mesh(case, n), n, eta) for case, n, eta in REPAIRED_ROWS]
    assert rows("audit_constants") == rows("audit_headline")
    assert [x.data.case for x in rows("audit_rules")] == [on_mesh(*x) for x in COMPARED]
    for case, n in {*COMPARED, *(x[:2] for x in REPAIRED_ROWS)}:
        papers = PAPER.cases[case].model_copy(update={"n": n})
        assert PAPER.cases[on_mesh(case, n)].departures() == papers.departures()


def test_the_contests_follow_the_audits_draws_and_name_what_was_removed():
    _, more = load_catalogues(ROOT / "workflow/catalogue.yaml", {"audit": {"realizations": 2000}})
    assert {x.data.draws for x in more.figures["audit_rules"].rows(more)} == {2000}
    assert not more.faults("audit_rules")
    draws = pd.DataFrame({"case": "a", "series": ["x", "best"], "draw": 1, "error": [3.0, 2.0]})
    assert ContestErrors("duel", draws).ratios("x", "a") == [1.5]
    with pytest.raises(JobError, match=r"the contestant gcv on a in figures\.duel"):
        ContestErrors("duel", draws).errors("gcv", "a")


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


def test_a_referee_joins_the_headline_contest_on_the_draws_of_the_audit(fresh):
    """Her method is Tikhonov's, so each of her ratios is 1."""
    (fresh / "mine.py").write_text(
        "import numpy as np\n"
        "def solve(A, L, b, gamma):\n"
        "    return np.linalg.solve(A.T @ A + gamma * L.T @ L, A.T @ b)\n"
    )
    config = """
        only: [audit_headline]
        methods: {mine: {function: "mine.py:solve", range: [1.0e-6, 1.0e+4]}}
        figures:
          audit_headline:
            cases: [audit_shaw49_100]
            realizations: 5
            compare: {mine: {method: mine, gamma: best}}
    """
    fresh.run("all", "latex", config=dedent(config), small=False)
    draws = pd.read_csv(fresh / "figures/audit_headline.draws.csv")
    errors = draws.pivot(index=["noise.eta", "draw"], columns="series", values="error")
    ratios = errors.div(errors.best, axis=0)
    assert ratios.mine.to_numpy() == pytest.approx(1, rel=1e-4)
    numbers = (fresh / "figures/latex/numbers.tex").read_text()
    quoted = dict(re.findall(r"audit_headline\.A\.limit\.all\.(\w+)}{(.*)}", numbers))
    medians = ratios.limit.groupby("noise.eta").median()
    expected = {
        "mean": medians.prod() ** 0.5,
        "worst": medians.max(),
        "worst_draw": ratios.limit.max(),
        "ruined_percent": 100 * (ratios.limit > 10).mean(),
    }
    assert {key: float(x) for key, x in quoted.items()} == pytest.approx(expected, rel=5e-3)
    assert "geometric mean" in (fresh / "figures/latex/audit_headline.table.tex").read_text()


def test_no_other_constant_weight_does_better_than_those_of_the_contest():
    """The findings say so. These draws are not those on which the constants were picked."""
    contest = PAPER.figures["audit_constants"]
    cases = {name: PAPER.cases[name].model_dump() for name in contest.cases}
    factors = np.logspace(-16, 16, 65)
    medians = {"plain": [], "scaled": []}
    for name, case in cases.items():
        trial = Trial({"cases": cases, "seed": 1, "realizations": 21}, name)
        solver = trial.system.solver
        units = {"plain": 1, "scaled": solver.route.norm**4 * float(trial.n) ** (2 * case["order"])}
        for eta in contest.vary["noise.eta"]:
            trial.noise["eta"] = eta
            ((_, b),) = trial.batches()
            limits = solver.estimates(b, "limit", trial.u_true)
            for key, unit in units.items():
                squares = contest.compare[key].gamma * unit * factors
                errors = [limits.errors(draw, squares) for draw in range(trial.draws)]
                medians[key].append(np.median(errors, axis=0))
    for key, each in medians.items():
        means = np.exp(np.log(each).mean(axis=0))
        assert means[factors == 1] < 1.03 * means.min(), key
