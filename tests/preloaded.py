"""What a forked Snakemake and its worker need not load anew. Nothing of stabreg: each run imports
that from its own checkout."""

import gc
from importlib import import_module

from snakemake.cli import get_argument_parser

for name in (
    *("pydantic.main", "pytest", "smart_open", "snakemake.report.html_reporter", "threadpoolctl"),
    *("matplotlib.backends.backend_pdf", "matplotlib.style", "fontTools.subset", "PIL.Image"),
    *("pandas", "pypdf", "pypdfium2", "reportlab.platypus", "scipy.fft", "scipy.sparse.linalg"),
):
    import_module(name)
get_argument_parser()  # Its first call looks for plugins.
gc.freeze()  # Or each fork would copy all these pages at its first collection.
