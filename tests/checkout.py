"""A copy of the project in which tests run the real Snakefile and may edit anything."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]


class Checkout:
    def __init__(self, parent, source=None):
        self.path = parent / "dépôt with spaces"
        if source:
            shutil.copytree(source.path, self.path)
            return
        for folder in ("src", "workflow", "profiles", "figures/expected"):
            shutil.copytree(ROOT / folder, self.path / folder)
        shutil.copy(ROOT / "Snakefile", self.path)
        shutil.copy(ROOT / "tests" / "small.yaml", self.path)

    def __truediv__(self, name):
        return self.path / name

    def start(self, *arguments, cores=2, config="", small=True, environment=None, **options):
        (self / "changes.yaml").write_text(config or "{}", encoding="utf-8")
        command = [
            sys.executable,
            "-m",
            "snakemake",
            "--configfile",
            *["small.yaml"] * small,
            "changes.yaml",
        ]
        return subprocess.Popen(
            [*command, "--cores", str(cores), *arguments],
            cwd=self.path,
            env=os.environ | {"PYTHONPATH": str(self / "src"), **(environment or {})},
            text=True,
            **({"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options),
        )

    def run(self, *arguments, succeeds=True, **options):
        with self.start(*arguments, **options) as process:
            said = process.communicate(timeout=300)[0]
        assert (process.returncode == 0) == succeeds, said
        return said

    def pending(self, *arguments, **options):
        """How many jobs of each rule a run would start."""
        return jobs_in(self.run("--dry-run", *arguments, **options))

    def last_log(self):
        return max((self / ".snakemake/log").iterdir()).read_text(encoding="utf-8")

    def edit(self, name, old, new):
        text = (self / name).read_text(encoding="utf-8")
        assert old in text
        (self / name).write_text(text.replace(old, new), encoding="utf-8")

    def contents(self):
        files = [
            p
            for top in ("results", "figures")
            for p in (self / top).rglob("*")
            if p.is_file() and p.parent.name != "expected"
        ]
        return {str(p.relative_to(self.path)): p.read_bytes() for p in files}


def jobs_in(said):
    return Counter(
        rule for rule in re.findall(r"^(?:local)?rule (\w+):$", said, re.M) if rule != "all"
    )
