"""The paper's method in two dimensions, where the paper does not try it. One draw, no verdict."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.linalg import norm
from scipy.optimize import minimize_scalar

from stabreg._numerics.for_pipeline.library import Array, Matrix, convolution, difference, factorize
from stabreg._pipeline.audit.claims import Finding, Picture
from stabreg._pipeline.audit.contest import AUTO, BEST, LIMIT
from stabreg._pipeline.audit.trial import Settings
from stabreg._pipeline.experiment.noise import white
from stabreg._pipeline.experiment.random_streams import random_stream
from stabreg.problems._images import parallel_beam, phantom

_SIDE, _ANGLES = 80, 60
# The blur's standard deviation in pixels, and the noise as a share of the data's root mean square.
_WIDTH, _NOISE = 2.0, 0.01


def findings(settings: Settings) -> Iterable[Finding]:
    profile = np.exp(-0.5 * (np.arange(-8, 9) / _WIDTH) ** 2)
    blur = convolution(np.outer(profile, profile) / profile.sum() ** 2, (_SIDE, _SIDE))
    seed = settings["seed"]
    yield from _restore("deblurring", blur, _SIDE, "ABCDE", seed)
    yield from _restore("tomography", parallel_beam(_SIDE, _ANGLES), _ANGLES, "FGHIJ", seed)


def _restore(name: str, A: Matrix, data_rows: int, panels: str, seed: int) -> Iterator[Finding]:
    truth = phantom(_SIDE).ravel()
    b = A @ truth
    b = white(b, random_stream(seed, "images", name), _NOISE * np.sqrt(np.mean(b**2)))
    L = difference((_SIDE, _SIDE), 1)
    # Five digits are more than an image shows.
    solver = factorize(A, L, tolerance=1e-5)

    def error(u: Array) -> float:
        return float(norm(u - truth) / norm(truth))

    def tikhonov(exponent: float) -> Array:
        return solver.solve(b, 10**exponent, method="tikhonov").u

    best = minimize_scalar(lambda x: error(tikhonov(x)), bounds=(-5, 4), options={"xatol": 0.1})
    solutions = {
        LIMIT: solver.solve(b, math.inf).u,
        BEST: tikhonov(best.x),
        AUTO: factorize(A, L).solve(b, "auto").u,
    }
    yield Picture.of(panels[0], "exact", truth.reshape(_SIDE, -1))
    yield Picture.of(panels[1], "data", b.reshape(data_rows, -1))
    for panel, (label, u) in zip(panels[2:], solutions.items(), strict=True):
        yield Picture.of(panel, label, u.reshape(_SIDE, -1), error(u))
