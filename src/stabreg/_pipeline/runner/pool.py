"""Worker processes for the rules' one-line bodies to hand their work to.

A process per job would spend a second on imports for milliseconds of work, and threads would share
one interpreter and Matplotlib's global state. `multiprocessing` pools import Snakemake again in
each worker and outlive a killed parent; these workers end when their standard input closes.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from queue import LifoQueue

from stabreg._pipeline.graph.source_digest import snapshot
from stabreg._pipeline.storage.stamps import Machines
from stabreg._pipeline.task import Interrupted, JobError, Task

# The order of a threaded BLAS's sums depends on its thread count, and so would our bytes.
_ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OPENBLAS_NUM", "MKL_NUM", "OMP_NUM", "BLIS_NUM", "VECLIB_MAXIMUM")
}


def available_cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """At most one worker per CPU, each started when first needed."""

    def __init__(self) -> None:
        self._idle: LifoQueue[subprocess.Popen[str] | None] = LifoQueue()
        self._is_interrupted = False
        for _ in range(available_cpus()):
            self._idle.put(None)

    def run(self, task: Task) -> tuple[str, Machines]:
        """What the stage has to say, and the machine that ran it."""
        worker = self._idle.get()
        try:
            if not self._is_interrupted:
                worker = worker or _start()
                assert worker.stdout is not None
                _send(worker, task)
                if line := worker.stdout.readline():
                    answer = json.loads(line)
                    if "error" in answer:
                        raise JobError(answer["error"], answer["traceback"])
                    return answer["said"], answer["machine"]
                status, worker = worker.wait(), None
                if status != -signal.SIGINT:
                    cause = "was stopped, crashed or ran out of memory"
                    raise JobError(f"The worker {cause} (status {status}).")
            self._is_interrupted = True
            raise Interrupted("The run was interrupted.")
        finally:
            self._idle.put(worker)


def _send(worker: "subprocess.Popen[str]", message: object) -> None:
    assert worker.stdin is not None
    with suppress(BrokenPipeError):  # The missing answer will tell.
        print(json.dumps(message), file=worker.stdin, flush=True)


def _start() -> "subprocess.Popen[str]":
    worker = subprocess.Popen(
        [sys.executable, "-P", str(Path(__file__).with_name("start_worker.py"))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        # Matplotlib refuses to load if a notebook has named a backend that is not installed here.
        env=os.environ | _ONE_THREAD | {"MPLBACKEND": "agg"},
    )
    atexit.register(_stop, worker)
    _send(worker, snapshot())
    return worker


def _stop(worker: "subprocess.Popen[str]") -> None:
    worker.kill()
    worker.wait()
