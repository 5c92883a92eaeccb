"""The library as the audit uses it: what users have, and a few instruments that they do not."""

from collections.abc import Sequence

from stabreg._numerics.api import factorize, solve
from stabreg._numerics.arrays import Array, Matrix, column_norms
from stabreg._numerics.factorization import Factorization
from stabreg._numerics.filters import filter_factors
from stabreg._numerics.functional import Functional
from stabreg._numerics.operators.convolution import convolution
from stabreg._numerics.operators.differences import difference
from stabreg._numerics.solution import RegularizationWarning
from stabreg._numerics.solvers.printed import solve_as_printed
from stabreg._numerics.solvers.svd.conditioning import Conditioning, conditioning
from stabreg._numerics.solvers.svd.decomposition import dense_svd, low_rank_svd
from stabreg._numerics.statistics.diagnostics import without_diagnostics

__all__ = [
    "Array",
    "Conditioning",
    "Factorization",
    "Functional",
    "Matrix",
    "RegularizationWarning",
    "column_norms",
    "conditioning",
    "convolution",
    "difference",
    "factorize",
    "filter_factors",
    "minimizers",
    "singular_values",
    "solve",
    "solve_as_printed",
    "without_diagnostics",
]


def minimizers(factorization: Factorization, b: Array, functionals: Sequence[Functional]) -> Array:
    """With one functional for all columns of b or one each, and none of a `Solution`'s norms."""
    return factorization._solver.solve(b, None, functionals, [])


def singular_values(A: Matrix) -> Array:
    """Those above rounding error."""
    return abs((low_rank_svd(A) or dense_svd(A)).values)
