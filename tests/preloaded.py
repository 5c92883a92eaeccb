"""What a forked Snakemake and its worker need not load anew."""

import gc
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

from snakemake.cli import get_argument_parser

from stabreg import _pipeline
from stabreg._pipeline.figures.catalogue import load_catalogues
from stabreg._pipeline.graph.source_digest import dependencies

for name in ("pytest", "smart_open", "snakemake.report.html_reporter", "threadpoolctl"):
    import_module(name)
for module in walk_packages(_pipeline.__path__, "stabreg._pipeline."):
    import_module(module.name)
    dependencies(module.name)
load_catalogues(Path(__file__).parents[1] / "workflow/catalogue.yaml", {})  # Builds the models.
get_argument_parser()  # Its first call looks for plugins.
gc.freeze()  # Or each fork would copy all these pages at its first collection.
