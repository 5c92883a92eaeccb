"""Filter factors, which need no problem."""

from stabreg._numerics.filters import filter_factors

__all__ = ["filter_factors"]
