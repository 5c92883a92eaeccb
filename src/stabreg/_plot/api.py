"""The entry point `plot`, which loads Matplotlib only when it is called."""

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from stabreg._numerics.factorization import Factorization
from stabreg._numerics.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    factorization: Factorization,
    b: ArrayLike,
    solution: Solution,
    *,
    u_axis: Any = None,
    b_axis: Any = None,
) -> "Figure":
    """The solution with its 95% interval, the fit, the residuals, the L-curve and the Picard plot.

    Parameters
    ----------
    factorization, b, solution
        As in ``solution = factorization.solve(b, ...)``. Of several right-hand sides, the first is
        shown.
    u_axis, b_axis : vector, or tuple of vectors, optional
        The coordinates of the unknowns and of the data, such as radii and times. The scale is
        logarithmic if they are spaced so, and the name of a pandas series is its label. An
        entry at NaN is not drawn. A vector for each axis of a grid, rows first, makes an image of a
        flat vector.

    Returns
    -------
    matplotlib.figure.Figure
        It needs no display and is not known to pyplot. Save it with ``savefig``.
    """
    from stabreg._plot.figure import draw

    if not isinstance(factorization, Factorization):
        raise ValueError("plot takes a Factorization first; make one with stabreg.factorize(A, L)")
    return draw(factorization, b, solution, u_axis, b_axis)
