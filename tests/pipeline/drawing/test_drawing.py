import io

import matplotlib.style
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pypdf import PdfReader

from checkout import ROOT
from stabreg._pipeline.drawing import ticks
from stabreg._pipeline.drawing.files import with_its_panels
from stabreg._pipeline.drawing.layout import Axes, scientific
from stabreg._pipeline.drawing.page import draw_page, single_panels
from stabreg._pipeline.drawing.series import FILTERS, QUANTITIES, TRUTHS, method_style

LCURVE = Axes("", "", "", "auto", "auto", marks_gammas=True)
SOLUTIONS = TRUTHS | {name: method_style(name, None) for name in ("stabilized", "tikhonov")}
WORDY = {name: {"label": f"{name} as Wolfgang would word it, " * 2} for name in SOLUTIONS}


@pytest.fixture(autouse=True, scope="module")
def _style():
    with matplotlib.style.context(["default", ROOT / "workflow/figures.mplstyle"]):
        yield


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1, "1"),
        (0.25, "0.25"),
        (1e-5, "10⁻⁵"),
        (2.5e17, "2.5 × 10¹⁷"),
        (np.inf, "∞"),
    ],
)
def test_numbers_as_printed(value, text):
    assert scientific(value) == text


@given(st.floats(1e-12, 1e12), st.floats(0, 14), st.sampled_from([None, 42]))
def test_ticks_are_distinct_however_flat_the_curve(level, flatness, room):
    low, high = ticks.limits(np.array([level, level * (1 + 10**-flatness)]), False, 0.06)
    marks = ticks.linear_ticks(low, high, room)
    assert len(set(marks.labels)) == len(marks.positions) >= 2
    assert max(map(len, marks.labels)) <= 10


@given(st.floats(1e-12, 1e12), st.floats(0, 12))
def test_a_logarithmic_axis_has_two_to_seven_ticks_and_little_spare_room(level, decades):
    low, high = ticks.limits(np.array([level, level * 10**decades]), True, 0.06)
    assert 2 <= len(set(ticks.log_ticks(low, high).labels)) <= 7
    assert np.log10(high / low) < max(1.13 * decades, 0.71)


@pytest.mark.parametrize("letters", ["A", "ABC"])
@pytest.mark.parametrize(
    ("styles", "third"), [(SOLUTIONS, "exact"), (FILTERS, "limit"), (WORDY, "exact")]
)
def test_nothing_leaves_the_page_and_the_legend_covers_no_panel(letters, styles, third):
    x = np.linspace(1, 30_000, 50)
    table = pd.concat(
        pd.DataFrame({"panel": letter, "series": series, "x": x, "y": -0.0216 + 1e-11 * x})
        for letter in letters
        for series in (third, "stabilized", "tikhonov")
    )
    panels = dict.fromkeys(letters, Axes("γ = 10⁵", "index i", "solution u"))
    page = draw_page(table, panels, styles, r"Costs $5 \frac{ or $x^ <b>more</b> " * 3)
    figure, renderer = page.figure, FigureCanvasAgg(page.figure).get_renderer()

    def check(frame, count):
        boxes = [plot.get_tightbbox(renderer) for plot in figure.axes if plot.get_visible()]
        others = [x for x in (*figure.legends, *figure.texts) if x.get_visible()]
        others = [item.get_window_extent(renderer) for item in others]
        assert (len(boxes), len(others)) == count
        assert all(frame.contains(*box.min) and frame.contains(*box.max) for box in boxes + others)
        assert not any(other.overlaps(box) for other in others for box in boxes)

    check(figure.bbox, (len(letters), 2))
    for part in single_panels(page):
        check(part.transformed(figure.dpi_scale_trans), (1, 1))


def drawn(x, y, axes):
    gamma = np.logspace(0, 5, len(x))
    table = pd.DataFrame({"panel": "A", "series": "norm", "x": x, "y": y, "gamma": gamma})
    return draw_page(table, {"A": axes}, QUANTITIES).figure.axes[0]


def test_errors_are_drawn_from_zero():
    x = np.arange(9.0)
    low, high = drawn(x, 0.0192 + 1e-4 * x, Axes("", "", "", from_zero=True)).get_ylim()
    assert low == 0
    assert 0.02 < high < 0.022


def test_an_l_curve_is_logarithmic_only_along_an_axis_that_spans_a_decade():
    x = np.arange(1.0, 7)
    plot = drawn(1 + x / 1e3, 10**-x, LCURVE)
    assert (plot.get_xscale(), plot.get_yscale()) == ("linear", "log")
    assert [text.get_text() for text in plot.texts] == ["1", "10", "10²", "10³", "10⁴", "10⁵"]


@pytest.mark.parametrize("name", ["fig07", "fig19", "fig23", "fig23_as_printed", "fig25"])
def test_no_label_of_the_papers_l_curves_touches_a_ring_or_another_label(name):
    table = pd.read_csv(ROOT / f"figures/expected/{name}.csv").query("series.str.endswith('norm')")
    figure = draw_page(table, dict.fromkeys(table.panel, LCURVE), QUANTITIES).figure
    renderer = FigureCanvasAgg(figure).get_renderer()
    for plot in figure.axes:
        boxes = [text.get_window_extent(renderer) for text in plot.texts]
        rings = plot.transData.transform(plot.lines[1].get_xydata())
        assert len(rings) == 6
        for box in boxes:
            assert box.count_overlaps(boxes) == 1
            assert box.padded(3 * figure.dpi / 72).count_contains(rings) == 0


def test_formulas_copy_out_of_the_pdf_and_each_panel_has_a_page_to_itself():
    table = pd.read_csv(ROOT / "figures/expected/fig01.csv")
    panels = {
        x: Axes(f"γ = {scientific(y)}", "σ", "‖Auᵧ‖") for x, y in {"A": 1e-6, "D": 1e3}.items()
    }
    pages = PdfReader(io.BytesIO(with_its_panels(draw_page(table, panels, FILTERS)))).pages
    words = ("γ = 10⁻⁶", "γ = 10³", "limit (29)", "‖Auᵧ‖")
    assert [[x for x in words if x in page.extract_text()] for page in pages] == [
        list(words),
        ["γ = 10⁻⁶", "‖Auᵧ‖"],
        list(words[1:]),
    ]
