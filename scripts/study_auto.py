"""Measure gamma="auto", the interval and the warnings, for the tables of docs/parameter.md.

It needs the extra `peers`, whose packages ship the signals.
"""

import argparse
import warnings

from threadpoolctl import threadpool_limits

import stabreg
from study import accuracy, diagnostics, options, real_signals, sensitivity

PARTS = {
    "signals": real_signals.tuned_on,
    "held-out": real_signals.held_out,
    "routes": real_signals.on_every_route,
    "told": real_signals.when_told,
    "release": accuracy.against_the_release,
    "noise": accuracy.under_each_noise,
    "suite": accuracy.on_the_suite,
    "bounds": options.with_bounds,
    "shared": options.with_one_parameter,
    "warnings": diagnostics.rates,
    "sensitivity": sensitivity.of_each_constant,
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
