"""The pages in figures/site/, opened from the disk by a real browser."""

import os
import runpy
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from selenium import webdriver
from selenium.webdriver import Keys

from checkout import ROOT
from stabreg._pipeline.audit import record
from stabreg._pipeline.publishing.provenance import source_address
from stages import program

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
CUT_OFF = """
    document.querySelectorAll("details").forEach((x) => (x.open = true));
    fitTables();
    const boxes = [...document.querySelectorAll(".scroll, figure, dl")];
    return boxes.filter((x) => x.scrollWidth > x.clientWidth + 1).length;
"""
AFTER_A_FRAME = "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))"
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}


@pytest.fixture(scope="module")
def browser(published):
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium", "google-chrome", "chromium-browser")
    for flag in FLAGS.split():
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", PHONE)

        def open_page(name):
            driver.get((published / "figures/site" / name).as_uri())
            # On a busy machine, the width is at times read before the page's layout has settled.
            driver.execute_async_script(AFTER_A_FRAME)

        driver.open = open_page
        driver.one = lambda selector: driver.find_element("css selector", selector)
        yield driver


def test_no_link_is_dead_and_the_check_can_tell(published, tmp_path):
    faults = runpy.run_path(str(ROOT / "scripts/check_site.py"))["faults"]
    site = shutil.copytree(published / "figures/site", tmp_path / "site")
    assert list(faults(site)) == []
    (site / "figures/duel.narrow.png").unlink()
    (site / "far.html").write_text('<img src="https://far.example/a.png"><a href="#nowhere">')
    assert len(list(faults(site))) == 3


@pytest.mark.parametrize(
    ("origin", "address"),
    [
        ("https://git.example/lab/stabreg.git", "https://git.example/lab/stabreg"),
        ("https://name:secret@git.example/lab/stabreg.git", None),
        ("/home/her/stabreg", None),
    ],
)
def test_the_link_to_the_source_gives_away_no_password_or_folder(origin, address, tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    subprocess.run(["git", "-C", tmp_path, "remote", "add", "origin", origin], check=True)
    assert source_address(tmp_path) == address


def test_by_keyboard_the_slider_shows_the_tables_numbers(browser, published):
    browser.open("index.html")
    for _ in range(60):
        browser.switch_to.active_element.send_keys(Keys.TAB)
        if browser.switch_to.active_element.get_attribute("id") == "gamma":
            break
    table, curves = pd.read_csv(published / "figures/fig06.csv"), set()
    for presses, gamma, shown in ((0, 1e5, "10⁵"), (10, 1, "1")):
        browser.switch_to.active_element.send_keys(Keys.LEFT * presses or Keys.SHIFT)
        assert browser.one("#gamma-value").text == shown
        u = {
            name: rows.y.to_numpy() for name, rows in table[table.gamma == gamma].groupby("series")
        }
        for method in ("stabilized", "tikhonov"):
            error = np.linalg.norm(u[method] - u["exact"]) / np.linalg.norm(u["exact"])
            assert float(browser.one(f"#error-{method}").text) == float(f"{error:.3g}")
            path = browser.one(f"#solutions .{method}").get_attribute("d")
            heights = [float(point.split()[1]) for point in path[1:].split("L")]
            assert np.corrcoef(heights, u[method])[0, 1] < -0.99999
            curves.add(path)
    assert len(curves) == 4
    browser.one("#case").send_keys(Keys.DOWN)
    errors = pd.read_csv(published / "figures/site/explorer.csv").query("gamma == 1")
    error = errors.query("case == 'small' and method == 'tikhonov'").error.item()
    assert float(browser.one("#error-tikhonov").text) == float(f"{error:.3g}")


def test_the_claims_can_be_filtered(browser):
    claims = pd.read_csv(ROOT / record.FOLDER / record.CLAIMS)

    def shown():
        visible = "return [...document.querySelectorAll('.claim')].filter(x => x.offsetHeight)"
        return len(browser.execute_script(visible))

    browser.open("claims.html")
    assert shown() == len(claims)
    browser.one("#verdict").send_keys("fails")
    browser.one("#counted").send_keys(Keys.SPACE)
    assert shown() == len(claims.query("verdict == 'fails' and origin == 'paper'"))
    browser.one("#words").send_keys("NORM-31", Keys.ENTER)
    assert (shown(), browser.one("#shown").text) == (1, "1")


def test_an_address_keeps_the_filters_and_the_slider(browser):
    browser.open("claims.html")
    browser.one("#words").send_keys("Figure 6")
    assert browser.one("#shown").text == "3"
    browser.one("#verdict").send_keys("holds")
    address = browser.current_url
    browser.one("#solution-shaw49 .address").click()
    assert browser.one(":target").get_attribute("id") == "solution-shaw49"
    browser.back()
    assert browser.one("#words").get_attribute("value") == "Figure 6"
    browser.open("index.html")
    browser.one("#gamma").send_keys(Keys.LEFT * 10)
    browser.refresh()
    assert browser.one("#gamma-value").text == "1"
    browser.get(address)
    assert (browser.one("#verdict").get_attribute("value"), browser.one("#shown").text) == (
        "holds",
        "3",
    )


def test_the_verdict_is_on_the_first_screen_in_either_theme(browser):
    colours = set()
    for theme in ("dark", "light"):
        features = [{"name": "prefers-color-scheme", "value": theme}]
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        browser.open("index.html")
        colours.add(browser.one("body").value_of_css_property("background-color"))
    verdict = browser.one("main p")
    assert verdict.text.startswith("Verdict:")
    assert verdict.rect["y"] + verdict.rect["height"] < PHONE["height"]
    assert len(colours) == 2


def test_a_download_has_every_row(published):
    tables = [x for x in (published / "figures/site/figures").iterdir() if ".csv" in x.suffixes]
    assert len(tables) > 3
    for table in tables:
        whole = published / "figures" / table.name.removesuffix(".xz")
        pd.testing.assert_frame_equal(pd.read_csv(table), pd.read_csv(whole))


def test_every_page_fits_a_phone_and_a_title_stays_text(browser, published):
    for page in (published / "figures/site").glob("*.html"):
        browser.open(page.name)
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
        assert browser.execute_script(CUT_OFF) == 0, page.name
        assert all(x.get_attribute("src") for x in browser.find_elements("tag name", "script"))
    assert browser.get_log("browser") == []
    browser.open("figure-duel.html")
    assert browser.one("figcaption").text.startswith(published.title)
    command = "stabreg reproduce figures/duel.pdf --cores 8 --configfile small.yaml changes.yaml"
    assert browser.one("code").text == command
    browser.one("summary").send_keys(Keys.ENTER)
    assert f"{pd.read_csv(published / 'figures/duel.csv').y[0]:.5g}" in browser.one(".long").text
