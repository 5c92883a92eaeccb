"""How often each rule's ruined solutions get a warning, and how often its good ones do.

It prints the tables of docs/parameter.md on the warnings, over the ten classical problems.
"""

import argparse
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.linalg import norm
from threadpoolctl import threadpool_limits

import stabreg
from stabreg._numerics.names import Rule

PROBLEMS = [name for name in stabreg.problems.__all__ if name != "Problem"]
# The sizes, the noise as a share of ‖b‖, and the examples. The thresholds come from the first set.
SETS = {
    "tuning": ((40, 72, 128), (1e-5, 1e-4, 1e-3, 1e-2, 5e-2), (1, 2, 3)),
    "unseen": ((44, 96, 160), (2e-5, 5e-4, 5e-3, 2e-2), (1, 2, 3)),
}
CHOICES = [("tikhonov", rule) for rule in get_args(Rule)]
CHOICES += [("stabilized", "bic"), ("stabilized", "auto")]
_GAMMAS = np.logspace(-18, 12, 91)
# A solution is ruined if its error is over both of these, the second as a multiple of the best.
_RUINED = 0.3
_TIMES_THE_BEST = 10
_GOOD = 1.5


def trials(name: str, part: str, draws: int, seed: int) -> list[dict[str, Any]]:
    warnings.simplefilter("ignore", stabreg.RegularizationWarning)
    with threadpool_limits(1):
        return list(_trials(name, part, draws, np.random.default_rng([seed, PROBLEMS.index(name)])))


def _trials(name: str, part: str, draws: int, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    sizes, levels, examples = SETS[part]
    variants = [{"example": x} for x in examples] if name in ("deriv2", "i_laplace") else [{}]
    for n, keys, order in product(sizes, variants, (0, 1, 2)):
        problem = getattr(stabreg.problems, name)(n, **keys)
        truth = problem.u_true
        exact = problem.A @ problem.u_true
        factors = stabreg.factorize(problem.A, stabreg.difference(n, order))
        for level, _ in product(levels, range(draws)):
            noise = level * norm(exact) / n**0.5
            b = stabreg.noise.white(exact, noise, rng=rng)
            best = min(norm(x.u - truth) for x in factors.path(b, _GAMMAS, method="tikhonov"))
            for method, rule in CHOICES:
                given = noise if rule == "discrepancy" else None
                found = factors.solve(b, rule, method=method, noise=given)  # type: ignore[arg-type]
                error = norm(found.u - truth)
                yield {
                    "problem": name,
                    "rule": f"{rule}, {method}",
                    "is_ruined": error > max(_RUINED * norm(truth), _TIMES_THE_BEST * best),
                    "is_good": error <= _GOOD * best,
                    "is_accurate": error <= _RUINED * norm(truth),
                    "warns": bool(found.warnings),
                    "alarms": any("found no optimum" not in x for x in found.warnings),
                }


def summary(table: pd.DataFrame, by: str) -> str:
    heads = [by, "Ruined", "Of them warned", "Good", "Of them warned", "If the error is under 0.3"]
    lines = [f"| {' | '.join(heads)} |", "| --- " * len(heads) + "|"]
    for name, rows in table.groupby(by, sort=False):
        ruined = rows[rows["is_ruined"]]
        good = rows[rows["is_good"]]
        cells = [name, len(ruined), _share(ruined["warns"]), len(good), _share(good["alarms"])]
        cells.append(_share(good["alarms"][good["is_accurate"]]))
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(lines)


def _share(flags: "pd.Series[bool]") -> str:
    return f"{flags.mean():.1%}" if len(flags) else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=SETS)
    parser.add_argument("--draws", type=int, default=10, help="for each size, order and noise")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(trials, x, options.part, options.draws, options.seed) for x in PROBLEMS]
        table = pd.DataFrame([row for job in jobs for row in job.result()])
    print(summary(table, "rule"), summary(table, "problem"), sep="\n\n")


if __name__ == "__main__":
    main()
