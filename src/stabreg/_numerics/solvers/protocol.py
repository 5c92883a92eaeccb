"""What a route is given, and what it offers. A route overrides the methods that it can serve."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from stabreg._numerics.arrays import Array, Matrix
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family

_ONE_FUNCTIONAL = "this route serves only the functional that it was picked for"


class Stopping(NamedTuple):
    tolerance: float
    max_iterations: int


class System(NamedTuple):
    A: Matrix
    L: Matrix
    stopping: Stopping
    # Set if nothing but the minimizer of this one functional will be asked for.
    only: Functional | None = None


class Path(Protocol):
    """How the solution for one right-hand side varies with the parameter t.

    Each method maps an array of t to an array of values.
    """

    @property
    def grid(self) -> Array:
        """Every t worth trying, rising."""

    def refine(self, t: float) -> bool:
        """Become accurate around t. If that changed anything, the rule must choose again."""
        return False

    def residual_norm(self, t: Array) -> Array: ...

    def penalty_norm(self, t: Array) -> Array:
        """The root of all that t multiplies."""

    def penalty_slope(self, t: Array) -> Array:
        """t times the derivative of the squared penalty norm."""

    def residual_freedom(self, t: Array) -> Array:
        """m less the trace of the matrix that maps b to Au."""

    def change(self, t: Array) -> Array:
        """‖t du/dt‖."""

    def distance(self, t: Array, reference: Array) -> Array:
        """‖u − reference‖, for a reference in the path's own coordinates."""


class Solver(Protocol):
    """A and L, prepared by one route. `b` and `g` hold right-hand sides as columns."""

    # Whether A is too large for an SVD, even on demand.
    is_iterative: bool = False
    # Whether `posterior` costs about as little as a solve.
    has_cheap_posterior: bool = False

    def solve(
        self,
        b: Array,
        g: Array | None,
        functionals: Sequence[Functional],
        notes: list[str],
        chosen: bool = False,
    ) -> Array:
        """Solutions as columns. The functionals broadcast against the columns of b.

        If a rule has `chosen` them, an iteration may stop at three digits.
        """

    def residual_norms(self, u: Array, b: Array) -> Array: ...

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> Path:
        raise RuntimeError(_ONE_FUNCTIONAL)

    def reference(self, b: Array, g: Array | None, noise: float | None) -> Array:
        """For one column, what `auto` comes nearest to, as `Path.distance` takes it."""
        raise RuntimeError(_ONE_FUNCTIONAL)

    def path_to_reference(self, b: Array, g: Array | None, family: Family) -> Path:
        """A path of which nothing but the distance to the reference will be asked."""
        return self.path(b, g, family, 1.0)

    def posterior(self, b: Array, g: Array | None, noise: float | None) -> tuple[Array, Array]:
        """For one column, the mean and the standard deviation of each entry of the true u."""
        raise RuntimeError(_ONE_FUNCTIONAL)

    def fit_rows(self, b: Array, functional: Functional) -> tuple[Matrix, Array]:
        """M and y such that the functional is ‖Mu − y‖² plus its penalty."""
        raise RuntimeError(_ONE_FUNCTIONAL)

    def sensitivity(self, functional: Functional) -> tuple[Array, float]:
        """The norm of each row of the matrix that maps b to u, and the trace of A times it."""
        raise ValueError("standard deviations need the SVD of A, which is too large to factor")

    def picard(self, b: Array) -> tuple[Array, Array]:
        """The singular values of A, and the sizes of the data along its left singular vectors."""
        raise ValueError("Picard coefficients need the SVD of A, which is too large to factor")
