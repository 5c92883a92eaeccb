import subprocess
import sys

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


def run(folder, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_another_workflow_imports_ours_as_a_module(built, tmp_path):
    (tmp_path / "Snakefile").write_text(IMPORTER.format(snakefile=str(ROOT / "Snakefile")))
    run(tmp_path, "snakemake", "--cores", "2", "--force-use-threads")
    for name in ("figures/fig16.csv", "figures/panels/fig16_A.pdf"):
        assert (tmp_path / "paper" / name).read_bytes() == (built / name).read_bytes()
    assert {path.name for path in tmp_path.iterdir()} == {"Snakefile", ".snakemake", "paper"}


def test_reproduce_builds_in_the_current_folder(built, tmp_path):
    small = ROOT / "tests/small.yaml"
    run(tmp_path, "stabreg", "reproduce", "figures/fig16.csv", "--configfile", small)
    assert (tmp_path / "figures/fig16.csv").read_bytes() == (
        built / "figures/fig16.csv"
    ).read_bytes()
