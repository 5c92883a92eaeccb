"""Programs and pickles from every release still work. Each release made its own fixtures."""

import dataclasses
import pickle

import numpy as np
import pytest

import stabreg
from release import surface

PINNED = {release: surface.pinned(release) for release in surface.RELEASES}

# A later version may have new doubts about an old call.
pytestmark = pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")


def each(key):
    return [(release, item) for release, pinned in PINNED.items() for item in pinned[key]]


def unpickled(release):
    return pickle.loads((surface.FIXTURES / release / "stored.pickle").read_bytes())


@pytest.mark.parametrize(("release", "name"), each("names"))
def test_a_name_takes_the_arguments_and_has_the_fields_that_it_had(release, name):
    assert name in set(surface.public_names())
    then, now = PINNED[release]["names"][name], surface.describe(name)
    assert set(then.get("fields", [])) <= set(now.get("fields", []))
    old, new = then.get("parameters", []), now.get("parameters", [])
    positional = [x for x in old if x[1] != "KEYWORD_ONLY"]
    assert new[: len(positional)] == positional
    assert all(x in new for x in old)
    assert all(x[2] == "optional" for x in new if x not in old)


@pytest.mark.parametrize("release", PINNED)
def test_calls_give_what_they_gave(release):
    found = surface.RESULTS[release]()
    for name, expected in PINNED[release]["results"].items():
        assert found[name] == pytest.approx(expected, rel=1e-7, abs=1e-14), name


@pytest.mark.parametrize(("release", "command"), each("commands"))
def test_flags_and_json_keys_mean_what_they_meant(release, command):
    found, expected = surface.summary_of(command), dict(PINNED[release]["commands"][command])
    for key in ("warnings", "notes"):
        assert isinstance(found[key], type(expected.pop(key)))
    for key, value in expected.items():
        is_number = isinstance(value, float | list)
        assert found[key] == (pytest.approx(value, rel=1e-6, abs=1e-8) if is_number else value), key


@pytest.mark.parametrize("release", PINNED)
def test_pickled_solutions_load_whole(release):
    stored = unpickled(release)
    one, two = stored["solution"], stored["solutions"]
    assert isinstance(one, stabreg.Solution)
    assert isinstance(two.choices[1], stabreg.rules.Choice)
    assert set(PINNED[release]["names"]["Solution"]["fields"]) <= set(dataclasses.asdict(two))
    again = stabreg.solve(surface.A, surface.B, one.gamma, weight=one.weight, L=surface.L)
    assert one.u == pytest.approx(again.u, rel=1e-9)
    factorization = stabreg.factorize(surface.A, surface.L)
    assert factorization.standard_deviations(one) == pytest.approx(
        factorization.standard_deviations(again)
    )


def test_a_pickled_solution_recalls_its_mask_error_bars_and_bounds():
    stored, factorization = (
        unpickled("06a089c")["measured"],
        stabreg.factorize(surface.A, surface.L),
    )
    again = surface.solve_measured(stored.gamma, stored.weight)
    assert stored.u == pytest.approx(again.u, rel=1e-7)
    then, now = (np.array(factorization.interval(surface.B, x)) for x in (stored, again))
    assert then == pytest.approx(now, rel=1e-6)


def test_pickled_classical_problems_load_whole():
    stored = unpickled("06a089c")["later problems"]
    for problem, name in zip(stored, surface.CLASSICAL, strict=True):
        found = np.column_stack([problem.A.toarray(), problem.b, problem.u_true])
        assert found.ravel() == pytest.approx(PINNED["06a089c"]["results"][name])


@pytest.mark.parametrize("release", PINNED)
def test_pickled_problems_load_whole(release):
    stored = unpickled(release)["problems"]
    for problem, name in zip(stored, ("shaw", "heat", "gravity"), strict=True):
        found = np.column_stack([problem.A.toarray(), problem.A @ problem.u_true, problem.u_true])
        assert found.ravel() == pytest.approx(PINNED["a74301f"]["results"][name])
