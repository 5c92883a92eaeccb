"""`auto` beyond the SVD: long series and images, in one draw of each noise."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, signal

import stabreg
from stabreg._numerics.arrays import Array
from stabreg.problems._images import phantom
from study.accuracy import header, row
from study.cases import NOISES


def beyond_the_svd() -> None:
    header("Large", "Noise", "Cases", "Median", "Within 2", "Over 10", "Holds")
    x, y = np.linspace(0, 1, 4000), np.linspace(-2, 3, 128)
    truths = {
        "Series": [np.sin(60 * x**2) + x, np.floor(9 * x) % 3, np.sin(40 * x) ** 30],
        "Images": [phantom(128), np.exp(-np.add.outer(y**2, y**2)), np.sin(np.outer(y, 2 * y))],
    }
    for kind, each in truths.items():
        for name in NOISES:
            ratios, coverage = np.array([x for u in each for x in _trials(u, name)]).T
            shares = (np.mean(x) for x in (ratios <= 2, ratios > 10, coverage >= 0.9))
            row(kind, name, len(ratios), f"{np.median(ratios):.2f}", *(f"{x:.0%}" for x in shares))


def _trials(truth: Array, noise: str) -> Iterator[tuple[float, float]]:
    """The error over the best Tikhonov error, and the share of points in the interval."""
    for width in (1.5, 3) if truth.ndim > 1 else (2, 15):
        bell = np.exp(-0.5 * (np.arange(-round(4 * width), round(4 * width) + 1) / width) ** 2)
        kernel = bell if truth.ndim == 1 else np.outer(bell, bell)
        A = stabreg.convolution(kernel / kernel.sum(), truth.shape)
        for order in (0, 1):
            solver = stabreg.factorize(A, stabreg.difference(truth.shape, order))
            for eta in (3e-3, 3e-2):
                b = A @ truth.ravel() + eta * _noise(noise, truth.shape).ravel()
                path = solver.path(b, np.logspace(-7, 5, 49), method="tikhonov")
                best = min(np.linalg.norm(each.u - truth.ravel()) for each in path)
                solution = solver.solve(b)
                lower, upper = solver.interval(b, solution)
                is_held = (lower <= truth.ravel()) & (truth.ravel() <= upper)
                yield float(np.linalg.norm(solution.u - truth.ravel()) / best), is_held.mean()


def _noise(name: str, shape: tuple[int, ...]) -> Array:
    """In an image it is correlated along both axes."""
    rng = np.random.default_rng(2026)
    drawn = NOISES[name](rng, shape[0], 1 if len(shape) == 1 else shape[1] + 100)
    if len(shape) > 1 and name.startswith("Autoregressive"):
        drawn = signal.lfilter([1], [1, -float(name[-3:])], drawn)
    elif len(shape) > 1 and name != "White":
        drawn = ndimage.zoom(drawn, (1, 4), order=1)
    drawn = drawn[:, 0] if len(shape) == 1 else drawn[:, -shape[1] :]
    return drawn / drawn.std()
