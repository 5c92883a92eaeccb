"""Measure gamma="auto", the interval and the warnings, for the tables of docs/parameter.md."""

import argparse
import warnings

from threadpoolctl import threadpool_limits

import stabreg
from study import accuracy, doubts, large, options

PARTS = {
    "release": accuracy.against_the_release,
    "noise": accuracy.under_each_noise,
    "unseen": accuracy.on_unseen_problems,
    "suite": accuracy.on_the_suite,
    "large": large.beyond_the_svd,
    "bounds": options.with_bounds,
    "shared": options.with_one_parameter,
    "warnings": doubts.rates,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    warnings.simplefilter("ignore", stabreg.RegularizationWarning)
    for name in parser.parse_args().only:
        PARTS[name]()


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
