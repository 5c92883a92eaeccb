"""A status line on a terminal, for work that takes more than a moment."""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_CLEAR_LINE = "\r\x1b[K"


class _Latest(logging.Handler):
    message = "working"

    def emit(self, record: logging.LogRecord) -> None:
        self.message = record.getMessage()


@contextmanager
def progress() -> Iterator[None]:
    """Show the library's latest log message and the time so far."""
    if not sys.stderr.isatty():
        yield
        return
    log, latest, done = logging.getLogger("stabreg"), _Latest(), threading.Event()
    start = time.monotonic()

    def show() -> None:
        while not done.wait(0.5):
            elapsed = time.monotonic() - start
            print(
                f"{_CLEAR_LINE}{elapsed:4.0f} s  {latest.message[:70]}",
                end="",
                file=sys.stderr,
                flush=True,
            )

    log.setLevel(logging.INFO)
    log.addHandler(latest)
    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        log.removeHandler(latest)
        print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)
