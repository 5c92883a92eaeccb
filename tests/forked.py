"""Snakemake's command, forked from a process that has imported the libraries.

Importing them takes three seconds a run, which is longer than most tests' work.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile
from types import SimpleNamespace

_context = multiprocessing.get_context("forkserver")
# Nothing of stabreg: each run imports that from its own checkout.
_context.set_forkserver_preload(
    [
        *("pydantic.main", "pytest", "smart_open", "snakemake.cli", "snakemake.report"),
        *("matplotlib.backends.backend_pdf", "pandas", "pypdf", "scipy.sparse.linalg"),
    ]
)


def snakemake(arguments, folder, environment, *, forks_worker):
    """The exit status, and all that it printed."""
    with NamedTemporaryFile("r", encoding="utf-8") as said:
        process = _context.Process(
            target=_main, args=(arguments, folder, environment, said.name, forks_worker)
        )
        process.start()
        process.join(300)
        process.kill()
        return process.exitcode, said.read()


def _main(arguments, folder, environment, said, forks_worker):
    from snakemake.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["snakemake", *arguments]
    with Path(said).open("a") as stream:
        for descriptor in (1, 2):
            os.dup2(stream.fileno(), descriptor)
    source = environment["PYTHONPATH"]
    sys.path.insert(0, source)
    if forks_worker:
        _fork_first_worker(f"{source}/stabreg/_pipeline/runner/start_worker.py")
    main()


def _fork_first_worker(script):
    """The pool gets it when it asks to start that script. Any further worker is a real one."""
    (requests, to_worker), (from_worker, answers) = os.pipe(), os.pipe()
    if (worker := os.fork()) == 0:
        from threadpoolctl import threadpool_limits

        os.close(to_worker)
        sys.stdin = os.fdopen(requests)
        os.dup2(answers, 1)
        threadpool_limits(1)
        runpy.run_path(script, run_name="__main__")
        os._exit(0)
    os.close(answers)
    start = subprocess.Popen

    def hand_over(command, *arguments, **options):
        if command[-1] != script:
            return start(command, *arguments, **options)
        subprocess.Popen = start
        return SimpleNamespace(
            stdin=os.fdopen(to_worker, "w"),
            stdout=os.fdopen(from_worker),
            wait=lambda: os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1]),
        )

    subprocess.Popen = hand_over
