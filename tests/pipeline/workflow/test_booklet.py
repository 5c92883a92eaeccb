import re

from pypdf import PdfReader

from checkout import ROOT


def words(text):
    return " ".join(text.split())


def titles(outline):
    return [x for item in outline for x in (titles(item) if isinstance(item, list) else [item])]


def test_the_booklet_has_the_outcome_then_each_figure_as_vectors(built):
    booklet = PdfReader(built / "figures/booklet.pdf")
    first, *pages = (words(page.extract_text()) for page in booklet.pages)
    assert "cases.shaw49.n is 64" in first
    assert words((ROOT / "workflow/outcome.txt").read_text(encoding="utf-8"))[:30] in first
    assert [re.search(r"Figure (\d+)", page)[1] for page in pages] == ["6", "7", "16"]
    assert "The problem is heat" in pages[2]
    assert not any(page.images for page in booklet.pages)
    marks = {x.title: booklet.get_destination_page_number(x) for x in titles(booklet.outline)}
    assert marks["Figure 7: shaw (49), n = 64; white noise, η = 0.001"] == 2


def test_it_follows_added_figures_and_subtitles_can_be_turned_off(built, copy):
    def text_of(checkout, name):
        return words(PdfReader(checkout / "figures" / name).pages[0].extract_text())

    assert "shaw (49), n = 64; white noise" in text_of(built, "fig06.pdf")
    assert "shaw" not in text_of(built, "panels/fig06_A.pdf")
    copy.run(
        config="only: [fig06, mine]\nsubtitles: false\n"
        "figures: {mine: {kind: filters, gammas: 1, title: Costs $5 or $x^}}"
    )
    assert "shaw" not in text_of(copy, "fig06.pdf")
    pages = PdfReader(copy / "figures/booklet.pdf").pages
    assert len(pages) == 3
    assert "Costs $5 or $x^." in words(pages[2].extract_text())
