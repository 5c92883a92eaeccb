"""The ℓ1 penalty and non-negative solutions, handed to SciPy and Clarabel."""

import logging
import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from stabreg._numerics import search
from stabreg._numerics.arrays import Array, Matrix, dense
from stabreg._numerics.choice import Solver, choose, family_searched, open_path
from stabreg._numerics.functional import Functional
from stabreg._numerics.iterative import IterativeSolver, Stack
from stabreg._numerics.names import Method, Norm, Rule

_log = logging.getLogger("stabreg")
_MAX_ACTIVE_SET_SIZE = 2000
_MAX_NONZEROS = 5_000_000
# How far from its first guess the search for a residual may go, in factors of 30.
_MAX_STRIDES = 8


class ConvexProblem(NamedTuple):
    """One right-hand side; `b` and `g` are columns."""

    solver: Solver
    L: Matrix
    b: Array
    g: Array | None
    penalty: Norm
    nonnegative: bool

    def solve(self, functional: Functional, notes: list[str]) -> Array:
        if functional.is_projection:
            raise ValueError("gamma must be finite for Tikhonov's method with l1 or nonnegative")
        _log.info("constrained solve: gamma %.3g, weight %.3g", functional.gamma, functional.weight)
        g = np.zeros(self.L.shape[0]) if self.g is None else self.g[:, 0]
        quadratic = self.solver.solve(self.b, self.g, [functional], [])[:, 0]
        if self.penalty == "l2" and isinstance(self.solver, IterativeSolver):
            return _bounded_descent(self.solver, functional, self.b[:, 0], g, quadratic, notes)
        fit, target = self.solver.fit_rows(self.b, functional)
        rows, prior = functional.weight * self.L, functional.weight * g
        if self.penalty == "l2" and len(quadratic) <= _MAX_ACTIVE_SET_SIZE:
            return _active_set(np.vstack([fit, dense(rows)]), np.concatenate([target[:, 0], prior]))
        rows = sparse.csr_array(rows if sparse.issparse(rows) else dense(rows))
        return self._interior_point(fit, target[:, 0], rows, prior, quadratic, notes)

    def match_residual(
        self, rule: Rule, method: Method, weight: float, level: float, notes: list[str]
    ) -> Functional:
        """The discrepancy principle on this problem; `auto` first estimates the noise."""
        if rule == "auto":
            level = self._estimated_noise_norm()
        elif rule != "discrepancy":
            raise ValueError(f"the rule {rule!r} needs the l2 penalty; use 'auto' or 'discrepancy'")
        family = family_searched(rule, method, weight)
        excesses: dict[float, float] = {}

        def excess(t: float) -> float:
            if t not in excesses:
                u = self.solve(Functional.in_family(family, t, weight), [])[:, None]
                excesses[t] = self.solver.residual_norms(u, self.b)[0] - level
            return excesses[t]

        guess = choose(self.solver, self.b, self.g, rule, method, weight, level)
        t = guess.weight**2 if family == "limit" else guess.gamma
        if self.penalty == "l1":  # The squared ℓ1 norm of p entries is up to p times the ℓ2's.
            t /= self.L.shape[0]
        stride = 1 / 30 if excess(t) > 0 else 30
        for step in [t * stride**k for k in range(1, _MAX_STRIDES + 1)]:
            if excess(step) * excess(t) <= 0:
                return Functional.in_family(family, search.root(excess, t, step, False), weight)
            t = step
        notes.append(
            f"the rule {rule!r} found no parameter whose residual is {level:.3g}, and took the "
            f"{'upper' if stride > 1 else 'lower'} end of the range searched"
        )
        return Functional.in_family(family, t, weight)

    def _estimated_noise_norm(self) -> float:
        gamma = np.array([choose(self.solver, self.b, self.g, "auto", "tikhonov", 1.0).gamma])
        path = open_path(self.solver, self.b, self.g, "tikhonov", 1.0)
        freedom = max(path.residual_freedom(gamma)[0], 1.0)
        return float(path.residual_norm(gamma)[0]) * math.sqrt(len(self.b) / freedom)

    def _interior_point(
        self, fit: Matrix, target: Array, rows: Matrix, prior: Array, guess: Array, notes: list[str]
    ) -> Array:
        """Minimize ‖r‖² + ‖s‖², where r is the misfit and s the penalty or its ℓ1 norm."""
        import clarabel

        fit = sparse.csr_array(fit)
        if fit.nnz + rows.nnz > _MAX_NONZEROS:
            raise ValueError(
                f"the system has {fit.nnz + rows.nnz:,} non-zeros, and the l1 penalty and "
                f"nonnegative take at most {_MAX_NONZEROS:,}"
            )
        # Clarabel's tolerances are absolute: bring the unknowns and the minimum near to 1.
        is_l1, unit = self.penalty == "l1", float(np.abs(guess).max()) or 1.0
        penalty = np.linalg.norm(rows @ guess - prior, 1 if is_l1 else 2)
        size = math.hypot(np.linalg.norm(fit @ guess - target), penalty)
        size = max(size, 1e-6 * float(np.linalg.norm(target))) or 1.0
        fit, target, rows, prior = (
            fit * (unit / size),
            target / size,
            rows * (unit / size),
            prior / size,
        )
        (r, n), p = fit.shape, rows.shape[0]
        eye = sparse.eye_array
        if is_l1:  # Unknowns u, r, bounds p · t ≥ p |Lu − g| of ordinary size, and their mean.
            blocks = [
                [fit, -eye(r), None, None],
                [None, None, np.ones((1, p)) / p, -eye(1)],
                [p * rows, None, -eye(p), None],
                [-p * rows, None, -eye(p), None],
            ]
            sides, equalities = [target, np.zeros(1), p * prior, -p * prior], r + 1
            squared = np.repeat([0.0, 1, 0, 1], [n, r, p, 1])
        else:
            blocks = [[fit, -eye(r), None], [rows, None, -eye(p)]]
            sides, equalities = [target, prior], r + p
            squared = np.repeat([0.0, 1], [n, r + p])
        if self.nonnegative:
            blocks.append([-eye(n), *[None] * (len(blocks[0]) - 1)])
            sides.append(np.zeros(n))
        right = np.concatenate(sides)
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
        settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = 1e-6
        settings.reduced_tol_feas = 1e-6
        result = clarabel.DefaultSolver(
            sparse.diags_array(squared, format="csc"),
            np.zeros(len(squared)),
            sparse.block_array(blocks, format="csc"),
            right,
            [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(len(right) - equalities)],
            settings,
        ).solve()
        if str(result.status) not in ("Solved", "AlmostSolved"):
            notes.append(f"Clarabel stopped with the status {result.status}, short of the optimum")
        u = unit * np.array(result.x[:n])
        return np.maximum(u, 0) if self.nonnegative else u


def _active_set(matrix: Array, right: Array) -> Array:
    scale, size = np.abs(matrix).max(), np.abs(right).max() or 1.0
    return optimize.nnls(matrix / scale, right / size, maxiter=50 * len(matrix.T))[0] * size / scale


def _bounded_descent(
    solver: IterativeSolver,
    functional: Functional,
    b: Array,
    g: Array,
    guess: Array,
    notes: list[str],
) -> Array:
    stack = Stack(solver, functional, np.dtype(float))
    right, unit = stack.right_side(b, g), float(np.abs(guess).max()) or 1.0
    start = np.maximum(guess, 0)
    size = float(np.linalg.norm(stack @ start - right)) or 1.0

    def value_and_gradient(x: Array) -> tuple[float, Array]:
        residual = (stack @ (unit * x) - right) / size
        return float(residual @ residual), stack.rmatvec(residual) * (2 * unit / size)

    limit = solver.stopping.max_iterations
    result = optimize.minimize(
        value_and_gradient,
        start / unit,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(0, np.inf),
        options={"maxiter": limit, "maxfun": 2 * limit, "ftol": 1e-14, "gtol": 0},
    )
    if result.status == 1:
        notes.append(f"L-BFGS-B reached the iteration limit of {limit}; raise max_iterations")
    return unit * result.x
