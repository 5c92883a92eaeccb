"""Snakemake's command in a fork of a process that has imported it, which saves a second a run."""

import multiprocessing
import os
import sys
from tempfile import NamedTemporaryFile

_context = multiprocessing.get_context("forkserver")
# Nothing of stabreg: each run imports that from its own checkout.
_context.set_forkserver_preload(
    ["pytest", "pydantic.main", "snakemake.cli", "snakemake.report.html_reporter", __name__]
)


def snakemake(arguments, folder, environment):
    """The exit status, and all that it printed."""
    with NamedTemporaryFile("r", encoding="utf-8") as said:
        process = _context.Process(target=_main, args=(arguments, folder, environment, said.name))
        process.start()
        process.join(300)
        process.kill()
        return process.exitcode, said.read()


def _main(arguments, folder, environment, said):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path.insert(0, environment["PYTHONPATH"])
    sys.argv = ["snakemake", *arguments]
    with open(said, "a") as stream:  # noqa: PTH123
        for descriptor in (1, 2):
            os.dup2(stream.fileno(), descriptor)
    main()
