"""The figure shows the numbers of the problem as it was solved."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import stabreg

RNG = np.random.default_rng(0)
TIMES, RADII = np.geomspace(0.01, 10, 31), np.linspace(0.1, 5, 12)
A = np.exp(-TIMES[:, None] / RADII)
SIGMA = RNG.uniform(0.01, 0.1, 31)
B = A @ np.hanning(12) + SIGMA * RNG.standard_normal(31)


def panels(f, b, solution, **axes):
    return {plot.get_label(): plot for plot in stabreg.plot(f, b, solution, **axes).axes}


def points(plot, label):
    (line,) = (x for x in plot.lines if x.get_label() == label)
    return line.get_xydata()


def test_a_masked_weighted_fit():
    f, kept = stabreg.factorize(A), np.arange(31) % 5 > 0
    b = np.ma.array(np.where(kept, B, 1e9), mask=~kept)
    s = f.solve(b, noise=SIGMA)
    plots = panels(f, b, s, u_axis=pd.Series(RADII, name="radius"), b_axis=TIMES)
    assert np.array_equal(points(plots["solution"], "u"), np.c_[RADII, s.u])
    band = plots["solution"].collections[0].get_paths()[0].vertices[:, 1]
    assert set(band) == set(np.concatenate(f.interval(b, s)))
    np.testing.assert_array_equal(points(plots["fit"], "b (7 left out)")[:, 1], b.filled(np.nan))
    residuals = (b - A @ s.u) / SIGMA
    np.testing.assert_allclose(plots["residuals"].lines[-1].get_ydata(), residuals.filled(np.nan))
    assert f"{np.sqrt(np.mean(residuals**2)):.3g}" in plots["residuals"].get_title()
    scale = np.median(SIGMA[kept])
    here = [scale * np.linalg.norm(residuals.compressed()), np.linalg.norm(s.u)]
    np.testing.assert_allclose(points(plots["lcurve"], "this solution"), [here])
    values = np.linalg.svdvals((scale * A / SIGMA[:, None])[kept])
    np.testing.assert_allclose(points(plots["picard"], r"$\sigma_i$")[:5, 1], values[:5])
    assert plots["solution"].get_xlabel() == "radius"


@pytest.mark.parametrize(
    ("axis", "scale"),
    [
        (TIMES, "log"),
        (TIMES[::-1], "log"),
        (np.cumsum(np.geomspace(0.06, 12, 31)), "log"),
        (np.r_[0, TIMES[1:]], "symlog"),
        (np.arange(1, 32), "linear"),
        (np.geomspace(100, 101, 31), "linear"),
        (-TIMES, "linear"),
        (pd.date_range("2020", periods=31, tz="UTC"), "linear"),
    ],
)
def test_the_scale_follows_the_spacing(axis, scale):
    f = stabreg.factorize(A)
    plots = panels(f, B, f.solve(B), b_axis=axis)
    assert plots["fit"].get_xscale() == plots["residuals"].get_xscale() == scale


@pytest.mark.parametrize("real", [False, True])
def test_both_parts_of_complex_numbers(real):
    K = 1 / (1 + 1j * TIMES[:, None] * RADII)
    f, b = stabreg.factorize(K), K @ np.hanning(12) + 0.01 * RNG.standard_normal(62).view(complex)
    plots = panels(f, b, s := f.solve(b, real=real))
    np.testing.assert_allclose(points(plots["fit"], "Im Au")[:, 1], (K @ s.u).imag)
    np.testing.assert_allclose(plots["residuals"].lines[-1].get_ydata(), (b - K @ s.u).imag)
    drawn = points(plots["solution"], "u" if real else "Im u")[:, 1]
    assert np.array_equal(drawn, s.u if real else s.u.imag)


def test_only_a_bound_within_reach_is_drawn():
    f = stabreg.factorize(A)
    with pytest.warns(stabreg.RegularizationWarning, match="check that A and the bounds"):
        solution = f.solve(B, bounds=(0.45, 1e6))
    plot = panels(f, B, solution)["solution"]
    assert set(points(plot, "bound")[:, 1]) == {0.45}
    assert plot.get_ylim()[1] < 10


def test_the_first_of_several_columns():
    f, b = stabreg.factorize(A), np.c_[B, 2 * B]
    plots = panels(f, b, s := f.solve(b))
    assert np.array_equal(points(plots["solution"], "u")[:, 1], s.u[:, 0])


def test_an_image_is_shown_as_an_image():
    blur = stabreg.convolution(np.ones((3, 3)) / 9, (6, 8))
    f, b = stabreg.factorize(blur), RNG.random((6, 8))
    plots = panels(f, b, s := f.solve(b, 1.0))
    assert np.array_equal(plots["solution"].images[0].get_array(), s.u)
    assert np.array_equal(plots["fit"].images[0].get_array(), b)


def test_two_axes_make_an_image_of_a_flat_solution():
    f = stabreg.factorize(A)
    plot = panels(f, B, s := f.solve(B), u_axis=([1, 10, 100], [4, 3, 2, 1]))["solution"]
    assert np.array_equal(plot.collections[0].get_array(), s.u.reshape(3, 4)[:, ::-1])
    assert (plot.get_xscale(), plot.get_yscale()) == ("linear", "log")


@pytest.mark.filterwarnings("ignore::stabreg.RegularizationWarning")
def test_a_long_series_is_thinned_but_keeps_its_outliers():
    b = RNG.standard_normal(300_001)
    b[[12_345, 299_999]] = 50, -60
    f = stabreg.factorize(sparse.eye_array(len(b)))
    plots = panels(f, b, f.solve(b, 1.0, method="tikhonov"))
    for drawn, scale in ((points(plots["solution"], "u"), 2), (points(plots["fit"], "b"), 1)):
        assert len(drawn) < 30_000
        assert [drawn[:, 1].max() * scale, drawn[:, 1].min() * scale] == pytest.approx([50, -60])


def test_what_does_not_belong_together_is_refused():
    f = stabreg.factorize(A)
    with pytest.raises(ValueError, match="u_axis has 31 points, but u has 12"):
        stabreg.plot(f, B, f.solve(B), u_axis=TIMES)
    with pytest.raises(ValueError, match="not found for this A and b"):
        stabreg.plot(f, 2 * B, f.solve(B))
    with pytest.raises(ValueError, match="factorize"):
        stabreg.plot(A, B, f.solve(B))


def test_matplotlib_loads_only_to_draw_and_needs_no_backend():
    script = """
import sys, stabreg
f = stabreg.factorize([[2.0], [1.0], [1.0]])
s = f.solve([2, 1, 0.9], 1.0)
assert "matplotlib" not in sys.modules
assert stabreg.plot(f, [2, 1, 0.9], s)._repr_png_().startswith(b"\\x89PNG")
"""
    backend = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run([sys.executable, "-c", script], env=os.environ | backend, check=True)
