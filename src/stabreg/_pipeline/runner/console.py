"""What a person sees of a run. It filters Snakemake's terminal output, and leaves its log whole."""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any, TextIO

from stabreg._pipeline.graph import paths

_CLEAR_LINE = "\r\x1b[K"
_BAR_WIDTH = 30
_FILES_NAMED = 4
_INTERRUPTED = "Interrupted. Finished work is kept: run the same command to go on."


class Console(logging.Filter):
    """`advise` turns an error's text into advice, or into nothing."""

    def __init__(self, log: logging.Logger, advise: Callable[[str], str]) -> None:
        self._log, self._advise = log, advise
        self._stream: TextIO = sys.stderr
        self._wants_brief = self._is_brief = self._is_interrupted = self._shows_bar = False
        self._started, self._tenths = time.monotonic(), 0
        self._figures: list[str] = []

    def attach(self, *, brief: bool) -> None:
        """`brief` takes effect only once jobs are to run, so listings print as they always do."""
        self._wants_brief = brief
        for handler in self._log.handlers:
            if handler.name == "DefaultStreamHandler" and isinstance(
                handler, logging.StreamHandler
            ):
                self._stream = handler.stream
                handler.addFilter(self)
        sys.excepthook = self._report_uncaught

    def say(self, message: str) -> None:
        self._log.info(message, extra={"is_ours": True})

    def interrupt(self) -> None:
        """The failures that follow are no news."""
        if not self._is_interrupted:
            self._is_interrupted = True
            self.say(_INTERRUPTED)

    def finish(self) -> None:
        done = f"Done in {time.monotonic() - self._started:.0f} s."
        if len(self._figures) > _FILES_NAMED:
            done += f" Wrote {len(self._figures)} files to {Path('figures').resolve()}."
            if paths.BOOKLET in self._figures:
                done += f"\nStart with {paths.BOOKLET}, which has every figure with its caption."
        elif self._figures:
            done += f" Wrote {', '.join(self._figures)} in {Path.cwd()}."
        self.say(done)

    def filter(self, record: logging.LogRecord) -> bool:
        is_shown = self._is_shown(record)
        if is_shown and self._shows_bar:
            self._shows_bar = False
            self._write(_CLEAR_LINE)
        return is_shown

    def _is_shown(self, record: logging.LogRecord) -> bool:
        facts, text = vars(record), str(record.msg)
        if facts.get("is_ours"):
            return True
        if text.startswith("Terminating processes on user request"):
            self.interrupt()
        if self._is_interrupted:
            return False
        if record.levelno >= logging.ERROR and (advice := self._advise(text)):
            record.msg = f"{text.rstrip()}\n{advice}"
        self._follow(getattr(facts.get("event"), "name", "").lower(), facts)
        if not self._is_brief or record.levelno > logging.INFO:
            return True
        if text.startswith("Nothing to be done"):
            self.say(f"Nothing to be done: what you asked for is up to date in {Path.cwd()}.")
        return text.startswith(("Complete log", "Report created"))

    def _follow(self, event: str, facts: dict[str, Any]) -> None:
        if event == "workflow_started":
            self._is_brief = self._wants_brief
        elif event == "job_info":
            self._figures += [path for path in facts["output"] if path.startswith("figures/")]
        elif event == "run_info" and self._is_brief:
            total = facts["stats"]["total"]
            self.say(f"Running {total} job{'s' * (total > 1)}. --verbose shows each of them.")
        elif event == "progress" and self._is_brief:
            self._show_progress(facts["done"], facts["total"])

    def _show_progress(self, done: int, total: int) -> None:
        state = f"{done} of {total} jobs, {time.monotonic() - self._started:.0f} s"
        if self._stream.isatty():
            filled = _BAR_WIDTH * done // total
            self._shows_bar = True
            self._write(f"{_CLEAR_LINE}[{'#' * filled:.<{_BAR_WIDTH}}] {state}")
        elif 10 * done // total > self._tenths:
            self._tenths = 10 * done // total
            self._write(f"{100 * done // total:3}%  {state}\n")

    def _write(self, text: str) -> None:
        print(text, end="", file=self._stream, flush=True)

    def _report_uncaught(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if not issubclass(kind, KeyboardInterrupt):
            sys.__excepthook__(kind, error, trace)
        elif not self._is_interrupted:
            self._write(f"\n{_INTERRUPTED}\n")
