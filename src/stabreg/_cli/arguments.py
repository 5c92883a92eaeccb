"""The command line's options."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn, get_args

from stabreg import __version__
from stabreg._numerics.names import Method, Norm, Rule

ROLES = ("A", "b", "L", "g")
_DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}

_SOLVE = """\
Find a regularized solution of A u = b. The stabilized method minimizes

  |Au - b|^2 + gamma |A'(Au - b)|^2 + gamma weight^2 |Lu - g|^2

and Tikhonov's leaves out the middle term."""

_EXAMPLES = """\
examples:
  stabreg solve A.csv b.csv --order 2 --out u.csv --plot u.png
  stabreg solve data.mat data.mat --A-var K --b-var y --nonnegative --out u.csv
  stabreg solve A.mtx b.txt --b-columns 3 --method tikhonov --gamma gcv --json

Files may be CSV, TSV or whitespace text, .npy, .npz, MATLAB .mat or Matrix Market,
of up to 1 GB and 25 million stored entries each."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"stabreg: error: {message} (see {self.prog} --help)\n")


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="stabreg", description="Stabilized and Tikhonov regularization.")
    parser.add_argument("--version", action="version", version=f"stabreg {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_solve_options(
        commands.add_parser(
            "solve",
            help="solve your own A u = b",
            usage="stabreg solve A b [options]",
            description=_SOLVE,
            epilog=_EXAMPLES,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
    )
    commands.add_parser(
        "reproduce",
        help="build the paper's figures in this folder",
        usage="stabreg reproduce [Snakemake arguments]",
        description="Run the workflow in the current folder. Every argument goes to Snakemake, as "
        "in: stabreg reproduce --cores 2 figures/fig06.pdf. Other targets: main, annex, "
        "supplement, verify, audit.",
    )
    # argparse takes -1e-3 for an option, and would not say what is wrong with it.
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1].startswith("--") and re.match(r"-(\.?\d|inf)", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return parser.parse_args(joined)


def _add_solve_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("A", type=Path, help="file with the matrix")
    parser.add_argument("b", type=Path, help="file with the data, as a column or a row")

    problem = parser.add_argument_group("problem")
    smoothness = problem.add_mutually_exclusive_group().add_argument
    smoothness(
        "--order", type=_count, metavar="K", help="L is the difference of order K (default 0)"
    )
    smoothness("--L", type=Path, metavar="FILE", help="your own L")
    add = problem.add_argument
    add("--g", type=Path, metavar="FILE", help="the value expected of Lu (default 0)")
    add("--method", choices=get_args(Method), default="stabilized", help="default: stabilized")
    add(
        "--gamma",
        type=_gamma,
        default="auto",
        help=f"a number above 0, inf, or a rule: {', '.join(get_args(Rule))} (default auto, which "
        "for the stabilized method takes gamma = inf and chooses the weight)",
    )
    add("--weight", type=_positive, default=1.0, help="multiplies L and g (default 1, the paper's)")
    add(
        "--noise",
        type=_positive,
        help="standard deviation of each entry of b; discrepancy needs it, and the band uses it",
    )
    add(
        "--penalty",
        choices=get_args(Norm),
        default="l2",
        help="norm of Lu - g, squared either way; l1 with --order 1 is total variation",
    )
    add("--nonnegative", action="store_true", help="require u >= 0")
    add("--tolerance", type=_positive, default=1e-10, help="for large sparse A (default 1e-10)")
    add(
        "--max-iterations",
        type=_count,
        default=10_000,
        metavar="N",
        help="likewise (default 10000)",
    )

    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="FILE", help="CSV with a column u (default: standard output)")
    add("--std", action="store_true", help="add a column of standard deviations, without the bias")
    add(
        "--plot",
        type=Path,
        metavar="FILE",
        help="solution, fit, L-curve and Picard plot (png, pdf, svg)",
    )
    add(
        "--json",
        action="store_true",
        help="print the summary as JSON; it holds u if there is no --out",
    )

    add = parser.add_argument_group(
        "reading files", "Needed only when a message asks. Those for b also exist for A, L and g."
    ).add_argument
    per_file: dict[str, tuple[Callable[[str], object], str, str]] = {
        "var": (str, "NAME", "the variable in a .npz or .mat file"),
        "columns": (str, "LIST", "names, or numbers from 1, such as signal, 3, 2-5, 2- or all"),
        "skip": (_count, "N", "ignore the first N lines"),
    }
    for role in ROLES:
        for name, (kind, metavar, meaning) in per_file.items():
            shown = meaning if role == "b" else argparse.SUPPRESS
            add(f"--{role}-{name}", type=kind, metavar=metavar, help=shown)
    add("--delimiter", help="one character, tab or space")
    add("--decimal", type=_decimal_mark, metavar="{point,comma}", help="the decimal mark")
    add("--encoding", help="such as cp1251; it matters only for column names")


def _number(text: str, expected: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be {expected}, not {text!r}") from None


def _gamma(text: str) -> float | str:
    if text in get_args(Rule):
        return text
    if not (gamma := _number(text, f"a number or one of {', '.join(get_args(Rule))}")) > 0:
        raise argparse.ArgumentTypeError(f"must be greater than 0, not {text}")
    return gamma


def _positive(text: str) -> float:
    if not 0 < (value := _number(text, "a number")) < math.inf:
        raise argparse.ArgumentTypeError(f"must be finite and greater than 0, not {text}")
    return value


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 0, not {text!r}")
    return int(text)


def _decimal_mark(text: str) -> str:
    if text not in _DECIMAL_MARKS:
        raise argparse.ArgumentTypeError(f"must be point or comma, not {text!r}")
    return _DECIMAL_MARKS[text]
