"""Programs and pickles from commit a74301f still work. That commit made the fixtures."""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import stabreg
from release import surface

FIXTURES = Path(__file__).parent / "fixtures"
PINNED = json.loads((FIXTURES / "surface.json").read_bytes())

# A later version may have new doubts about an old call.
pytestmark = pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")


@pytest.mark.parametrize("name", PINNED["names"])
def test_a_name_takes_the_arguments_and_has_the_fields_that_it_had(name):
    assert name in set(surface.public_names())
    then, now = PINNED["names"][name], surface.describe(name)
    assert set(then.get("fields", [])) <= set(now.get("fields", []))
    old, new = then.get("parameters", []), now.get("parameters", [])
    positional = [each for each in old if each[1] != "KEYWORD_ONLY"]
    assert new[: len(positional)] == positional
    assert all(each in new for each in old)
    assert all(each[2] == "optional" for each in new if each not in old)


def test_calls_give_what_they_gave():
    found = surface.results()
    for name, expected in PINNED["results"].items():
        assert found[name] == pytest.approx(expected, rel=1e-7, abs=1e-14), name


@pytest.mark.parametrize("command", PINNED["commands"])
def test_flags_and_json_keys_mean_what_they_meant(command):
    found, expected = surface.summary_of(command), dict(PINNED["commands"][command])
    for key in ("warnings", "notes"):
        assert isinstance(found[key], type(expected.pop(key)))
    for key, value in expected.items():
        is_number = isinstance(value, float | list)
        assert found[key] == (pytest.approx(value, rel=1e-6, abs=1e-8) if is_number else value), key


def test_pickled_solutions_load_whole():
    stored = pickle.loads((FIXTURES / "stored.pickle").read_bytes())
    one, two = stored["solution"], stored["solutions"]
    assert isinstance(one, stabreg.Solution)
    assert isinstance(two.choices[1], stabreg.rules.Choice)
    assert set(PINNED["names"]["Solution"]["fields"]) <= set(dataclasses.asdict(two))
    again = stabreg.solve(surface.A, surface.B, one.gamma, weight=one.weight, L=surface.L)
    assert one.u == pytest.approx(again.u, rel=1e-9)
    factorization = stabreg.factorize(surface.A, surface.L)
    assert factorization.standard_deviations(one) == pytest.approx(
        factorization.standard_deviations(again)
    )


def test_pickled_problems_load_whole():
    stored = pickle.loads((FIXTURES / "stored.pickle").read_bytes())["problems"]
    for problem, name in zip(stored, ("shaw", "heat", "gravity"), strict=True):
        found = np.column_stack([problem.A.toarray(), problem.A @ problem.u_true, problem.u_true])
        assert found.ravel() == pytest.approx(PINNED["results"][name])
