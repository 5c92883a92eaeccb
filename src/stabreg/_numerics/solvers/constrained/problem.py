"""One right-hand side under the ℓ1 penalty or a constraint, and the ways to write it down."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stabreg._numerics.arrays import Array, Matrix
from stabreg._numerics.functional import Functional
from stabreg._numerics.measurements import Bounds
from stabreg._numerics.names import Norm
from stabreg._numerics.solvers.protocol import Solver, System


@dataclass(frozen=True, eq=False)
class ConstrainedProblem:
    """`b` and `g` are columns."""

    system: System
    solver: Solver
    b: Array
    g: Array | None
    noise: float | None
    penalty: Norm
    bounds: Bounds | None

    def __post_init__(self) -> None:
        if any(map(np.iscomplexobj, (self.system.A, self.L, self.b, self.prior))):
            raise ValueError(
                "the l1 penalty, nonnegative and bounds need real A, L, b and g; "
                "for a real solution from complex data, give real=True"
            )

    @property
    def L(self) -> Matrix:
        return self.system.L

    @property
    def prior(self) -> Array:
        return np.zeros(self.L.shape[0]) if self.g is None else self.g[:, 0]

    @property
    def box(self) -> Bounds:
        infinite = np.full(self.L.shape[1], np.inf)
        return self.bounds or Bounds(-infinite, infinite)

    @property
    def is_two_sided(self) -> bool:
        """Whether some entry has both bounds."""
        return bool(np.isfinite(self.box).all(axis=0).any())

    def unconstrained(self, functional: Functional) -> Array:
        """The solution under the ℓ2 penalty, which tells the size of the unknowns."""
        return self.solver.solve(self.b, self.g, [functional], [])[:, 0]

    def least_squares(self, functional: Functional) -> tuple[Matrix, Array, Matrix, Array]:
        """M, y, P and q such that the functional is ‖Mu − y‖² + ‖Pu − q‖²."""
        fit, target = self.solver.fit_rows(self.b, functional)
        return fit, target[:, 0], functional.weight * self.L, functional.weight * self.prior


Minimizer = Callable[[ConstrainedProblem, Functional, list[str]], Array]
