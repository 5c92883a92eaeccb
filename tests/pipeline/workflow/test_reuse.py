import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import stabreg
from checkout import ROOT

IMPORTER = """
module paper:
    snakefile: {snakefile!r}
    config: {{"cases": {{"heat": {{"n": 50}}}}, "figures": {{"fig16": {{"sizes": [50]}}}}}}
    prefix: "paper"

use rule * from paper as paper_*

rule mine:
    default_target: True
    input: "paper/figures/fig16.csv", "paper/figures/panels/fig16_A.pdf"
"""
# As the workflow catalog's snakedeploy writes it.
DEPLOYED = """
configfile: "config.yaml"

module paper:
    snakefile: "{url}/workflow/Snakefile"
    config: config

use rule * from paper
"""


def run(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.fixture
def url(fresh, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=fresh.path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_another_workflow_imports_ours_as_a_module(built, tmp_path):
    (tmp_path / "Snakefile").write_text(IMPORTER.format(snakefile=str(ROOT / "Snakefile")))
    run(tmp_path, "snakemake", "--cores", "1", "--force-use-threads")
    for name in ("figures/fig16.csv", "figures/panels/fig16_A.pdf"):
        assert (tmp_path / "paper" / name).read_bytes() == (built / name).read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {"Snakefile", ".snakemake", "paper"}


def test_a_module_given_by_url_builds_and_verifies(url, fresh, tmp_path):
    def snakemake(*arguments, **options):
        where = ["--snakefile", str(tmp_path / "Snakefile"), "--directory", str(tmp_path)]
        return fresh.run(*arguments, *where, small=False, cores=1, **options)

    (tmp_path / "Snakefile").write_text(DEPLOYED.format(url=url))
    (tmp_path / "config.yaml").write_text("only: [fig01]")
    said = snakemake("all", "verify", "update_expected", "--keep-going", succeeds=False)
    assert (tmp_path / "figures/booklet.pdf").read_bytes().startswith(b"%PDF")
    assert "1 of 42 figures compared, and all match" in said
    assert "Nothing was updated" in said
    assert "Nothing to be done" in snakemake()
    fresh.edit("workflow/rules/installation.smk", f'"{stabreg.__version__}"', '"9.9"')
    said = snakemake(succeeds=False)
    assert f"that of stabreg 9.9, but stabreg {stabreg.__version__} is installed" in said


def test_reproduce_builds_in_the_current_folder(built, tmp_path):
    small = ROOT / "tests/small.yaml"
    run(tmp_path, "stabreg", "reproduce", "figures/fig16.csv", "--configfile", small)
    assert (tmp_path / "figures/fig16.csv").read_bytes() == (
        built / "figures/fig16.csv"
    ).read_bytes()
