"""Our own problems, noise models and methods. Each is a function, and a line here."""

import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from stabreg._numerics.names import Family
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.config.values import Level, Positive, whole

# By name, the type and the default of each key of an entry.
Keys = Mapping[str, tuple[Any, Any]]


class ProblemLine(NamedTuple):
    """Of the function NAME in stabreg/problems/_NAME.py. `rank` is an upper estimate."""

    keys: Keys = {}
    largest: int = MAX_DENSE_SIZE
    rank: Callable[..., float] = lambda **keys: math.inf
    multiple: int = 1
    least: int = 4
    # Whether b is Au* to rounding error.
    has_b_from_A: bool = False
    # Whether u and b are values at points, which keep their size on a finer mesh.
    is_by_quadrature: bool = False
    # Whether n is the side of an image. `rank` is then the entries of A for each pixel.
    is_image: bool = False


class NoiseLine(NamedTuple):
    """Of a function in noise.py."""

    words: str
    keys: Keys = {}


class MethodLine(NamedTuple):
    """Of a function in `module`. `family` names the cached pencil that it solves with."""

    label: str
    words: str
    family: Family | None = None
    passes: int = 1
    is_truncated: bool = False
    module: str = "methods"
    range: tuple[float, float] = (1e-12, 1e12)


def _rival(label: str, words: str, low: float, high: float) -> MethodLine:
    return MethodLine(label, words, module="rivals", range=(low, high))


_Shaw = Annotated[Literal[49, 50], BeforeValidator(lambda v: int(v) if v in ("49", "50") else v)]
_ETA = {"eta": (Level, 1e-3)}

PROBLEMS = {
    "shaw": ProblemLine(
        {"parameters": (_Shaw, 49)},
        1_000_000,
        lambda parameters: 25,
        has_b_from_A=True,
        is_by_quadrature=True,
    ),
    # Beyond this size, factoring takes over 2 GB.
    "heat": ProblemLine(
        {"kappa": (Positive, 1.0)},
        30_000,
        lambda kappa: 1e3 * max(kappa, 1) ** 2,
        has_b_from_A=True,
        is_by_quadrature=True,
    ),
    "phillips": ProblemLine(multiple=4),
    "gravity": ProblemLine(
        {"depth": (Positive, 0.25)},
        1_000_000,
        lambda depth: 20 + 12 / depth,
        has_b_from_A=True,
        is_by_quadrature=True,
    ),
    "baart": ProblemLine(multiple=2),
    "deriv2": ProblemLine({"example": (Annotated[int, *whole(1, 3)], 1)}),
    "foxgood": ProblemLine(is_by_quadrature=True),
    "i_laplace": ProblemLine({"example": (Annotated[int, *whole(1, 4)], 1)}),
    "spikes": ProblemLine(least=5, has_b_from_A=True),
    "wing": ProblemLine(),
    "blur": ProblemLine(
        {"truth": (Literal["steps", "spikes"], "steps")}, least=20, has_b_from_A=True
    ),
    "graded": ProblemLine({"smoothness": (Positive, 1.0)}, has_b_from_A=True),
    "deblurring": ProblemLine(
        {"width": (Annotated[Positive, Field(le=100)], 2.0)},
        1024,
        lambda width: 10,
        least=8,
        is_image=True,
    ),
    # The largest matrix takes 400 MB.
    "tomography": ProblemLine(
        {"angles": (Annotated[int, *whole(2, 360)], 60)},
        256,
        lambda angles: 20 + angles,
        least=8,
        is_image=True,
    ),
}
NOISE = {
    "none": NoiseLine("exact data"),
    "white": NoiseLine("white noise, η = {eta}", _ETA),
    "relative": NoiseLine("white noise, ‖e‖ = {level} ‖b‖", {"level": (Level, 0.01)}),
    "pink": NoiseLine("pink noise of norm η = {eta}", _ETA),
    "filtered": NoiseLine(
        "filtered noise (57), η = {eta}, a = {a}",
        _ETA | {"a": (Annotated[Level, Field(le=1)], 0.5), "in_matrix": (bool, True)},
    ),
    "smoothing": NoiseLine("smoothing noise (58), μ = {mu}", {"mu": (Level, 0.01)}),
}
PAPERS_METHODS = {
    "stabilized": MethodLine("stabilized", "the stabilized system (22)", "stabilized"),
    "tikhonov": MethodLine("Tikhonov", "Tikhonov's system (5)", "tikhonov"),
    "stabilized_lu": MethodLine("stabilized by LU", "the stabilized system (22) by LU, as printed"),
    "tikhonov_lu": MethodLine("Tikhonov by LU", "Tikhonov's system (5) by LU, as printed"),
}
METHODS = PAPERS_METHODS | {
    "weighted_limit": MethodLine(
        "weighted limit", "the limit with the weight √γ on L", "limit", range=(1e-24, 1e12)
    ),
    "iterated_tikhonov": MethodLine(
        "iterated Tikhonov", "Tikhonov's method iterated twice", "tikhonov", 2
    ),
    "truncated_gsvd": MethodLine(
        "truncated GSVD", "the truncated generalized SVD", "tikhonov", is_truncated=True
    ),
    "scaled_limit": _rival("scaled limit", "the limit with the weight √γ ‖A‖² nᵈ on L", 1e-30, 1e2),
    "truncated_svd": _rival("truncated SVD", "truncated SVD", 1e-12, 1e2),
    "conjugate_gradients": _rival("CGLS", "conjugate gradients (CGLS)", 1, 56),
    "lasso": _rival("Lasso", "the ordinary Lasso", 1e-8, 1e1),
    "lasso_limit": _rival("Lasso limit", "the limit with the Lasso penalty", 1e-13, 1e1),
    "matched_lasso_limit": _rival(
        "matched Lasso limit", "the limit with a Lasso penalty of matched strength", 1e-13, 1e1
    ),
}
