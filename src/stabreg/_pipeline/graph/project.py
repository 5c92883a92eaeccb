"""The workflow's own files, whether it lies on disk or is given by a URL."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Project(NamedTuple):
    # The folder that holds workflow/; for a URL, its copy in Snakemake's source cache.
    root: Path
    # For a URL, brings a file to its place under `root`.
    fetch: Callable[[str], object] | None = None

    def file(self, name: str) -> Path:
        if self.fetch:
            self.fetch(name)
        return self.root / name
