"""`stabreg solve`: read, solve, and only then write."""

import logging
import sys
import warnings
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

import stabreg
from stabreg._atomic import atomic_write
from stabreg._cli import output
from stabreg._cli.arguments import ROLES
from stabreg._cli.progress import progress
from stabreg._numerics.arrays import Array
from stabreg._readers.request import Request
from stabreg._readers.system import read_system

_log = logging.getLogger("stabreg")
_PICTURES = (".png", ".pdf", ".svg")
_NOT_CSV = (".npy", ".npz", ".mat", ".mtx", ".xlsx", ".json", *_PICTURES)


def run(options: Namespace) -> None:
    requests = _requests(options)
    _check_outputs(options, [request.path for request in requests.values()])
    files: dict[Path, bytes] = {}
    with progress(), warnings.catch_warnings():
        # The solution carries its own warnings, and they are printed below.
        warnings.simplefilter("ignore")
        _log.info("reading")
        arrays, notes = read_system(requests, options.order or 0)
        A, b, g = arrays["A"], arrays["b"], arrays.get("g")
        L = arrays["L"] if "L" in arrays else stabreg.difference(A.shape[1], options.order or 0)
        factorization = stabreg.factorize(
            A, L, tolerance=options.tolerance, max_iterations=options.max_iterations
        )
        _log.info("solving")
        passed_on = ("method", "weight", "noise", "penalty", "nonnegative")
        solution = factorization.solve(
            b, options.gamma, g=g, **{x: getattr(options, x) for x in passed_on}
        )
        columns = {"u": solution.u}
        if options.std:
            columns["std"] = factorization.standard_deviations(solution, options.noise)
        if options.plot:
            _log.info("drawing")
            from stabreg._cli.plot import Evidence, render  # Matplotlib is slow to import.

            band = columns["std"] if options.std else _band(factorization, solution, options.noise)
            evidence = Evidence(A, L, b, g, factorization, solution, band)
            files[options.plot] = render(evidence, options.plot.suffix.lower()[1:])
    if options.out:
        files[options.out] = output.as_csv(columns).encode()
    with ExitStack() as stack:  # Neither file is replaced until both are written.
        for path, content in files.items():
            stream = stack.enter_context(atomic_write(path))
            stream.write(content)
            stream.flush()

    rule = options.gamma if isinstance(options.gamma, str) else None
    if options.json:
        print(output.as_json(solution, rule, A.shape, notes, {} if options.out else columns))
    else:
        print(
            output.as_text(solution, rule, A.shape), file=sys.stdout if options.out else sys.stderr
        )
        print("" if options.out else output.as_csv(columns), end="", flush=True)
        for note in notes:
            print(f"note: {note}", file=sys.stderr)
    for warning in solution.warnings:
        print(f"warning: {warning.replace('max_iterations', '--max-iterations')}", file=sys.stderr)


def _requests(options: Namespace) -> dict[str, Request]:
    given = vars(options)
    return {
        role: Request(
            role,
            given[role],
            **{name: given[f"{role}_{name}"] for name in ("var", "columns", "skip")},
            **{name: given[name] for name in ("delimiter", "decimal", "encoding")},
        )
        for role in ROLES
        if given[role]
    }


def _check_outputs(options: Namespace, inputs: list[Path]) -> None:
    """Before the work, so that a slip does not cost it."""
    if options.gamma == "discrepancy" and options.noise is None:
        raise ValueError("--gamma discrepancy needs --noise, the standard deviation of b")
    if options.plot and options.plot.suffix.lower() not in _PICTURES:
        raise ValueError(f"--plot {options.plot}: the name must end in {', '.join(_PICTURES)}")
    if options.out and options.out.suffix.lower() in _NOT_CSV:
        raise ValueError(f"--out {options.out}: the solution is written as CSV; name it so")
    for path in filter(None, (options.out, options.plot)):
        if not path.parent.is_dir():
            raise ValueError(f"{path}: there is no folder {path.parent}")
        if path.is_dir():
            raise ValueError(f"{path}: is a folder")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise ValueError(f"{path}: is an input, and would be overwritten")


def _band(
    factorization: stabreg.Factorization, solution: stabreg.Solution, noise: float | None
) -> Array | str:
    if factorization.is_iterative:
        return "A is too large"
    if solution.penalty == "l1" or solution.nonnegative:
        return "it is not linear in b"
    try:
        return factorization.standard_deviations(solution, noise)
    except ValueError:
        return "it needs --noise"
