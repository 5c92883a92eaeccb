import matplotlib.style
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg

from checkout import ROOT
from stabreg._pipeline.drawing import ticks
from stabreg._pipeline.drawing.layout import Axes, scientific
from stabreg._pipeline.drawing.page import draw_page


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1, "1"),
        (0.25, "0.25"),
        (1e-5, "10^{-5}"),
        (2.5e7, r"2.5 \times 10^{7}"),
        (np.inf, r"\infty"),
    ],
)
def test_numbers_in_mathematical_type(value, text):
    assert scientific(value) == text


@given(st.floats(1e-12, 1e12), st.floats(0, 14), st.sampled_from([None, 44]))
def test_ticks_are_distinct_however_flat_the_curve(level, flatness, room):
    low, high = ticks.limits(np.array([level, level * (1 + 10**-flatness)]), False, 0.06)
    marks = ticks.linear_ticks(low, high, room)
    assert len(set(marks.labels)) == len(marks.positions) >= 2
    assert max(map(len, marks.labels)) <= 10


@pytest.mark.parametrize("letters", ["A", "ABC"])
@pytest.mark.parametrize(("palette", "third"), [("solutions", "exact"), ("filters", "limit")])
def test_nothing_leaves_the_page_and_the_legend_covers_no_panel(letters, palette, third):
    x = np.linspace(1, 30_000, 50)
    table = pd.concat(
        pd.DataFrame({"panel": letter, "series": series, "x": x, "y": -0.0216 + 1e-11 * x})
        for letter in letters
        for series in (third, "stabilized", "tikhonov")
    )
    panels = dict.fromkeys(letters, Axes(r"$\gamma = 10^{5}$", "index $i$", "solution $u$"))
    with matplotlib.style.context(["default", ROOT / "workflow/figures.mplstyle"]):
        figure = draw_page(table, panels, palette, r"Costs $5 \frac{ or $x^ <b>more</b> " * 3)
        renderer = FigureCanvasAgg(figure).get_renderer()
        boxes = [plot.get_tightbbox(renderer) for plot in figure.axes]
        others = [item.get_window_extent(renderer) for item in (*figure.legends, *figure.texts)]
    assert len(others) == 2
    for box in boxes + others:
        assert figure.bbox.contains(*box.min)
        assert figure.bbox.contains(*box.max)
    assert not any(other.overlaps(box) for other in others for box in boxes)


def drawn(curves, axes):
    table = pd.concat(
        pd.DataFrame(
            {"panel": letter, "series": "norm", "x": x, "y": y, "gamma": np.logspace(0, 4, 9)}
        )
        for letter, (x, y) in curves.items()
    )
    return draw_page(table, axes, "solutions").axes


def test_a_change_in_the_fifth_digit_looks_flat():
    x = np.arange(9.0)
    (plot,) = drawn({"A": (x, 0.0192 + 1e-8 * x)}, {"A": Axes("", "", "", least_range=0.05)})
    assert np.ptp(plot.get_ylim()) == pytest.approx(0.05 * 0.0192, rel=1e-3)
    assert max(len(label.get_text()) for label in plot.get_yticklabels()) == len("0.0192")


def test_l_curves_share_their_scales_and_show_every_power_of_gamma():
    x, axes = np.arange(1.0, 10), Axes("", "", "", "auto", "auto", True, peers="AB")
    (plot,) = drawn({"A": (x, 10**-x), "B": (x, 1 - x / 1e3)}, {"B": axes})
    assert (plot.get_xscale(), plot.get_yscale()) == ("linear", "log")
    assert [text.get_text() for text in plot.texts] == ["$1$", "$10$"] + [
        f"$10^{{{k}}}$" for k in (2, 3, 4)
    ]
