"""Dispatch, and the one place where an error becomes a message and an exit status."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from stabreg._cli.arguments import parse


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments[:1] == ["reproduce"] and arguments[1:] not in (["-h"], ["--help"]):
        _reproduce(arguments[1:])
    options = parse(arguments)
    try:
        from stabreg._cli.solve import run  # Kept out of --help, which should be instant.

        run(options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (ValueError, ArithmeticError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("there is not enough memory for a problem of this size")
    except KeyboardInterrupt as stop:
        _fail(f"interrupted ({stop})" if stop.args else "interrupted")
        return 130
    return 0


def workflow_root() -> Path:
    """A wheel carries the workflow inside the package; a checkout has it at the top."""
    package = Path(__file__).parents[1]
    bundled = package / "_workflow"
    return bundled if bundled.is_dir() else package.parents[1]


def _reproduce(arguments: list[str]) -> NoReturn:
    snakefile = workflow_root() / "Snakefile"
    # -P keeps a user's signal.py, in the working folder, from standing in for Python's.
    command = [sys.executable, "-P", "-m", "stabreg._cli.workflow", "--snakefile", str(snakefile)]
    os.execv(sys.executable, [*command, *arguments])


def _fail(message: str) -> int:
    print(f"stabreg: error: {message}", file=sys.stderr)
    return 1
