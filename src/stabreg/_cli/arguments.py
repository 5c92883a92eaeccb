"""The command line's options."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn, get_args

from stabreg import __version__
from stabreg._cli import values
from stabreg._numerics.names import Ends, Method, Norm, Rule

ROLES = ("A", "b", "L", "g", "noise", "lower", "upper", "u_axis", "b_axis")
# These are looked for in b's file, if they are given none of their own.
BESIDE_B = ("noise", "b_axis")

_SOLVE = """\
Find a regularized solution of A u = b. The stabilized method minimizes

  |Au - b|^2 + gamma |A'(Au - b)|^2 + gamma weight^2 |Lu - g|^2

and Tikhonov's leaves out the middle term."""

_EXAMPLES = """\
examples:
  stabreg solve A.csv b.csv --order 2 --out u.csv --plot u.png
  stabreg solve data.mat data.mat --A-var K --b-var y --nonnegative --out u.csv
  stabreg solve A.mtx b.txt --b-columns 3 --method tikhonov --gamma gcv --json
  stabreg solve A.csv run.csv --b-columns signal --noise-column sigma --interval
  stabreg solve kernel.csv blurred.tif --out sharp.tif

Files may be CSV, TSV or whitespace text, .npy, .npz, MATLAB .mat, Matrix Market or
images, of up to 1 GB and 25 million stored entries each."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"stabreg: error: {message} (see {self.prog} --help)\n")


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="stabreg", description="Stabilized and Tikhonov regularization.")
    parser.add_argument("--version", action="version", version=f"stabreg {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    solve = commands.add_parser(
        "solve",
        help="solve your own A u = b",
        usage="stabreg solve A b [options]",
        description=_SOLVE,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    solve.add_argument("A", type=Path, help="file with the matrix, or the kernel of a convolution")
    solve.add_argument("b", type=Path, help="file with the data: a column, a row or an image")
    for add_group in (_add_problem, _add_measurements, _add_output, _add_reading):
        add_group(solve)
    commands.add_parser(
        "reproduce",
        help="build the paper's figures in this folder",
        usage="stabreg reproduce [Snakemake arguments]",
        description="Run the workflow in the current folder. Every argument goes to Snakemake, as "
        "in: stabreg reproduce --cores 2 figures/fig06.pdf. Other targets: main, annex, "
        "supplement, verify, audit, report.",
    )
    options = parser.parse_args(_with_negative_numbers(arguments))
    options.lower, options.upper = options.bounds or (None, None)
    options.interval = options.interval or options.level is not None
    options.level = options.level or 0.95
    return options


def _with_negative_numbers(arguments: list[str]) -> list[str]:
    """argparse takes -1e-3 for an option, unless it follows = or a space."""
    marked: list[str] = []
    for argument in arguments:
        is_negative = re.match(r"-(\.?\d|inf)", argument, re.I)
        if is_negative and "--bounds" in marked[-2:]:
            marked.append(f" {argument}")
        elif is_negative and marked and marked[-1].startswith("--"):
            marked[-1] += f"={argument}"
        else:
            marked.append(argument)
    return marked


def _add_problem(parser: argparse.ArgumentParser) -> None:
    problem = parser.add_argument_group("problem")
    smoothness = problem.add_mutually_exclusive_group().add_argument
    meaning = "L is the difference of order K (default 0; for an image 1)"
    smoothness("--order", type=values.count, metavar="K", help=meaning)
    smoothness("--L", type=Path, metavar="FILE", help="your own L")
    add = problem.add_argument
    add("--ends", choices=get_args(Ends), help="zero: u is 0 beyond both ends (default free)")
    add("--g", type=Path, metavar="FILE", help="the value expected of Lu (default 0)")
    add("--method", choices=get_args(Method), default="stabilized", help="default: stabilized")
    add(
        "--gamma",
        type=values.gamma_or_rule,
        default="auto",
        help=f"a number above 0, inf, or a rule: {', '.join(get_args(Rule))} (default auto; "
        "for the stabilized method auto and bic take gamma = inf and choose the weight)",
    )
    add("--shared", action="store_true", help="choose one parameter for all columns or colours")
    meaning = "multiplies L and g (default 1, the paper's)"
    add("--weight", type=values.positive, default=1.0, help=meaning)
    meaning = "norm of Lu - g, squared either way; l1 with --order 1 is total variation"
    add("--penalty", choices=get_args(Norm), default="l2", help=meaning)
    add("--nonnegative", action="store_true", help="require u >= 0")
    meaning = "each a number or a file; -inf or inf where there is none"
    add("--bounds", type=values.number_or_file, nargs=2, metavar=("LOWER", "UPPER"), help=meaning)
    add("--real", action="store_true", help="require a real u, though A or b is complex")
    meaning = "A is a kernel, with these edges (images: reflect; for a photograph, use unknown)"
    add("--boundary", choices=("reflect", "periodic", "zero", "unknown"), help=meaning)
    add("--tolerance", type=values.positive, help="of the iterations for a large A")
    meaning = "their limit (default 10000)"
    add("--max-iterations", type=values.count, default=10_000, metavar="N", help=meaning)


def _add_measurements(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("measurements").add_argument
    meaning = "standard deviation of each entry of b: a number, or a file of error bars"
    add("--noise", type=values.noise, help=meaning)
    meaning = "the column of b's file with the error bars, which weight the fit"
    add("--noise-column", dest="noise_columns", metavar="NAME", help=meaning)
    meaning = "whether the noise is correlated between neighbouring rows (default: tell from b)"
    add("--correlated", action=argparse.BooleanOptionalAction, help=meaning)
    add("--skip-empty", action="store_true", help="leave out data that are empty or NaN")
    meaning = "leave out the pixels of b at the top of its file's range"
    add("--skip-saturated", action="store_true", help=meaning)
    meaning = "coordinates of the unknowns, for the plot and as a column of the output"
    add("--u-axis", type=Path, metavar="FILE", help=meaning)
    add("--b-axis", type=Path, metavar="FILE", help="coordinates of the data, for the plot")
    add(
        "--b-axis-column", dest="b_axis_columns", metavar="NAME", help="or their column in b's file"
    )


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    meaning = "CSV with a column u (default: standard output); for an image also .png or .tif"
    add("--out", type=Path, metavar="FILE", help=meaning)
    add("--interval", action="store_true", help="add columns lower and upper, with the bias")
    add("--level", type=values.level, help="of that interval (default 0.95)")
    add("--std", action="store_true", help="add a column of standard deviations, without the bias")
    meaning = "solution, fit, residuals, L-curve and Picard plot (png, pdf, svg)"
    add("--plot", type=Path, metavar="FILE", help=meaning)
    meaning = "print the summary as JSON; it holds the columns if there is no --out"
    add("--json", action="store_true", help=meaning)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    others = ", ".join(role.replace("_", "-") for role in ROLES if role != "b")
    add = parser.add_argument_group(
        "reading files",
        f"Needed only when a message asks. Those for b also exist for\n{others}.",
    ).add_argument
    per_file: dict[str, tuple[Callable[[str], object], str, str]] = {
        "var": (str, "NAME", "the variable in a .npz or .mat file"),
        "columns": (str, "LIST", "names, or numbers from 1, such as signal, 3, 2-5, 2- or all"),
        "skip": (values.count, "N", "ignore the first N lines"),
    }
    for role in ROLES:
        for name, (kind, metavar, meaning) in per_file.items():
            shown = meaning if role == "b" else argparse.SUPPRESS
            add(f"--{role.replace('_', '-')}-{name}", type=kind, metavar=metavar, help=shown)
    add("--delimiter", help="one character, tab or space")
    add("--decimal", type=values.decimal_mark, metavar="{point,comma}", help="the decimal mark")
    add("--encoding", help="such as cp1251; it matters only for column names")
