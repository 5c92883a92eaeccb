"""Stabilized and Tikhonov regularization of ill-conditioned linear systems.

The names in ``__all__`` are public. Modules with a leading underscore are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stabreg import noise, problems, rules
    from stabreg._numerics.api import factorize, solve
    from stabreg._numerics.factorization import Factorization
    from stabreg._numerics.filters import filter_factors
    from stabreg._numerics.operators.convolution import convolution
    from stabreg._numerics.operators.differences import difference
    from stabreg._numerics.solution import RegularizationWarning, Solution
    from stabreg._plot.api import plot

    __version__: str

__all__ = [
    "Factorization",
    "RegularizationWarning",
    "Solution",
    "convolution",
    "difference",
    "factorize",
    "filter_factors",
    "noise",
    "plot",
    "problems",
    "rules",
    "solve",
]

# Loaded on first use, so that planning a workflow does not wait for SciPy.
_HOMES = {
    "Factorization": "factorization",
    "RegularizationWarning": "solution",
    "Solution": "solution",
    "convolution": "operators.convolution",
    "difference": "operators.differences",
    "factorize": "api",
    "filter_factors": "filters",
    "solve": "api",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"stabreg._numerics.{_HOMES[name]}"), name)
        if name == "__version__":
            return import_module("importlib.metadata").version("stabreg")
        if name == "plot":
            return import_module("stabreg._plot.api").plot
        if name in __all__:
            return import_module(f"stabreg.{name}")
        raise AttributeError(f"module 'stabreg' has no attribute {name!r}")
