"""The default call on real and smooth signals, in one and two dimensions and on every route."""

from collections.abc import Iterable
from functools import cache

import pandas as pd

from study import signals
from study.accuracy import header, row
from study.signals import Signals
from study.trials import ROUTES, Trials, image_operators, percentages, series_operators

_GROUPS = {"autoregressive": "correlated", "resampled": "correlated"}
# It has no factor in common with the numbers of levels and noises, so it thins them evenly.
STRIDE = 5


@cache
def series(kind: str, stride: int = 1) -> list[Trials]:
    truths: Signals = getattr(signals, f"{kind}_series")()
    operators = series_operators().items()
    return [Trials(name, A, order, truths, stride) for name, A in operators for order in (1, 2)]


@cache
def images(kind: str) -> list[Trials]:
    truths: Signals = getattr(signals, f"{kind}_images")()
    return [Trials(name, A, 1, truths) for name, A in image_operators().items()]


def tuned_on() -> None:
    _report(("real", "smooth"))


def held_out() -> None:
    _report(("held_out",))


def on_every_route() -> None:
    """Each beside an exact spectrum: the SVD's for series, and the transform's for images."""
    header("Route", "Cases", "Over twice the best", "With an exact spectrum", "Ruined", "Exact")
    kinds = ("real", "smooth")
    for route in list(ROUTES)[1:]:
        exact = "transform" if route == "convolution" else "SVD"
        trials = (images(x) if route == "convolution" else series(x, STRIDE) for x in kinds)
        # The first eight series are convolutions. Without an SVD, the others take minutes.
        taken = [x for each in trials for x in each[:8] if x.solver(route) and x.solver(exact)]
        tables = [pd.concat(x.run(name, is_brief=True) for x in taken) for name in (route, exact)]
        shares = [percentages(x)[key] for key in ("Over twice the best", "Ruined") for x in tables]
        row(route, len(tables[0]), *(f"{share:.1f}" for share in shares))


def when_told() -> None:
    """With the noise's level, right or wrong, or with whether it is correlated."""
    options = {
        "Nothing": lambda case, noise: {},
        "`correlated`": lambda case, noise: {"correlated": case.noise in _GROUPS},
        "`noise`": lambda case, noise: {"noise": noise},
        "`noise`, half too small": lambda case, noise: {"noise": noise / 2},
        "`noise`, twice too large": lambda case, noise: {"noise": 2 * noise},
    }
    trials = [x for kind in ("real", "smooth") for x in series(kind, STRIDE)]
    _print(
        "Told",
        (
            (name, pd.concat(x.run("SVD", True, told) for x in trials))
            for name, told in options.items()
        ),
    )


def by_noise(table: pd.DataFrame) -> Iterable[tuple[str, pd.DataFrame]]:
    return table.groupby(table.noise.replace(_GROUPS), sort=False)


def _report(kinds: Iterable[str]) -> None:
    tables = {}
    for kind in kinds:
        tables[f"{kind} series"] = pd.concat(x.run("SVD") for x in series(kind))
        tables[f"{kind} images"] = pd.concat(
            # Under motion blur, GCV and the interval take minutes for each image.
            x.run(None, is_brief="motion" in x.cases.operator[0])
            for x in images(kind)
        )
    _print(
        "Signals, noise",
        ((f"{k}, {noise}", x) for k, each in tables.items() for noise, x in by_noise(each)),
    )
    white = pd.concat(x[x.noise == "white"] for x in tables.values())
    print(f"\nUnder white noise the interval's half-width is {white.width.median():.1f} errors.")


def _print(title: str, tables: Iterable[tuple[str, pd.DataFrame]]) -> None:
    for k, (name, table) in enumerate(tables):
        shares = percentages(table)
        if k == 0:
            header(title, "Cases", *shares)
        row(name, len(table), *(f"{share:.1f}" for share in shares.values()))
