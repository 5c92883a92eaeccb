"""Large systems without low rank: SciPy's LSQR on the stacked operator (20) or (7)."""

import logging
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from stabreg._numerics import checks
from stabreg._numerics.arrays import Array, Matrix, adjoint, column_norms
from stabreg._numerics.functional import Functional
from stabreg._numerics.names import Family
from stabreg._numerics.operators.differences import as_difference
from stabreg._numerics.solvers.lsqr.sampled_path import SampledPath
from stabreg._numerics.solvers.protocol import Solver, Stopping
from stabreg._numerics.solvers.stack import Stack

_log = logging.getLogger("stabreg")
_ITERATION_LIMIT_REACHED = 7


class LsqrSolver(Solver):
    is_iterative = True

    def __init__(self, A: Matrix, L: Matrix, stopping: Stopping) -> None:
        self.A, self.L, self.stopping = A, L, stopping
        self.A_adjoint, self.L_adjoint = adjoint(A), adjoint(L)
        if penalty := as_difference(L):
            null = penalty.null
        else:  # Constants are the null space of most penalties on images.
            constant = np.full((A.shape[1], 1), A.shape[1] ** -0.5)
            null = constant[:, : int(np.linalg.norm(L @ constant) <= 1e-14 * self.norms[1])]
        if null.shape[1]:
            checks.null_spaces_apart(A @ null, self.norms[0], A.shape[1])

    @cached_property
    def norms(self) -> tuple[float, float]:
        """Rough 2-norms of A and L."""
        return _norm("A", self.A, self.A_adjoint), _norm("L", self.L, self.L_adjoint)

    def solve(
        self,
        b: Array,
        g: Array | None,
        functionals: Sequence[Functional],
        notes: list[str],
        chosen: bool = False,
    ) -> Array:
        priors = np.zeros((self.L.shape[0], 1)) if g is None else g
        solutions = []
        for j in range(max(len(functionals), b.shape[1])):
            functional = functionals[j % len(functionals)]
            data, prior = b[:, j % b.shape[1]], priors[:, j % priors.shape[1]]
            _log.info("iterating for gamma = %.3g", functional.gamma)
            u, has_converged = self.iterate(functional, data, prior, self.stopping)
            solutions.append(u)
            if not has_converged:
                notes.append(
                    f"LSQR reached the iteration limit of {self.stopping.max_iterations} at "
                    f"gamma = {functional.gamma:.3g} before the tolerance "
                    f"{self.stopping.tolerance:g}; raise max_iterations"
                )
        return np.column_stack(solutions)

    def iterate(
        self,
        functional: Functional,
        b: Array,
        g: Array,
        stopping: Stopping,
        start: Array | None = None,
    ) -> tuple[Array, bool]:
        if functional.is_projection:
            raise ValueError("gamma must be finite for Tikhonov's method on a system this large")
        stack = Stack(self.A, self.L, functional, np.result_type(self.A.dtype, self.L.dtype, b, g))
        right = stack.right_side(b, g).astype(stack.dtype)
        # LSQR's stopping test adds ε to ‖A‖ ‖r‖, so both must be of ordinary size.
        size, scale = float(np.linalg.norm(right)) or 1.0, functional.weight * self.norms[1]
        scaled, reason, *_ = lsqr(
            stack / scale,
            right / size,
            x0=None if start is None else start * (scale / size),
            atol=stopping.tolerance,
            btol=stopping.tolerance,
            conlim=0,
            iter_lim=stopping.max_iterations,
        )
        return scaled * (size / scale), reason != _ITERATION_LIMIT_REACHED

    def residual_norms(self, u: Array, b: Array) -> Array:
        return column_norms(self.A @ u - b)

    def path(self, b: Array, g: Array | None, family: Family, weight: float) -> SampledPath:
        return SampledPath(self, b, g, family, weight)

    def fit_rows(self, b: Array, functional: Functional) -> tuple[Matrix, Array]:
        if not (sparse.issparse(self.A) or isinstance(self.A, np.ndarray)):
            raise ValueError("the l1 penalty needs the entries of a large A; pass a sparse matrix")
        A, root = sparse.csr_array(self.A), math.sqrt(functional.gamma)
        if functional.method == "tikhonov":
            return A / root, b / root
        return sparse.vstack([A / root, A.T @ A]), np.vstack([b / root, A.T @ b])


def _norm(name: str, matrix: Matrix, matrix_adjoint: Matrix) -> float:
    vector = np.random.default_rng(0).standard_normal(matrix.shape[1])
    for _ in range(20):
        image = matrix @ (vector / np.linalg.norm(vector))
        size = float(np.linalg.norm(image))
        if not 0 < size < math.inf:
            raise ValueError(f"{name} is zero, or gave NaN or infinity for a finite vector")
        vector = matrix_adjoint @ (image / size)
    return size
