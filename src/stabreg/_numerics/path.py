"""How the solution for one right-hand side varies with the parameter t."""

from functools import cached_property
from typing import Protocol

import numpy as np

from stabreg._numerics.arrays import Array, adjoint, column_norms
from stabreg._numerics.form import Form


class Path(Protocol):
    """What the parameter rules need. Each method maps an array of t to an array of values."""

    @property
    def grid(self) -> Array: ...

    @property
    def is_cheap(self) -> bool:
        """Whether values off the grid cost so little that a search may refine with them."""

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


class SpectralPath:
    """The path from a generalized SVD, as the solution at t = ∞ plus a filtered correction."""

    is_cheap = True

    def __init__(self, form: Form, b: Array, g: Array | None) -> None:
        self.form, self.rows = form, len(b)
        pencil, left = form.pencil, form.space.svd.left
        beta, self._tau = form.sides(form.space.project(b, g))
        self._limit = pencil.coordinates(beta, self._tau, np.array([np.inf]))
        misfit = beta - pencil.left @ (pencil.cosines[:, None] * self._limit)
        # What the limit leaves unexplained: along each component, and beyond the reach of all.
        self.misfit = adjoint(form.resolved_left) @ misfit
        beyond = np.vstack(
            [b - left @ (adjoint(left) @ b), misfit - form.resolved_left @ self.misfit]
        )
        self.unreachable = float(column_norms(beyond)[0])

    @property
    def grid(self) -> Array:
        return self.form.grid

    def residual_norm(self, t: Array) -> Array:
        return np.hypot(column_norms(self._dropped(t) * self.misfit), self.unreachable)

    def penalty_norm(self, t: Array) -> Array:
        return np.hypot(column_norms(self._penalized(t)), self._least_penalty)

    def penalty_slope(self, t: Array) -> Array:
        return -2 * (np.abs(self._penalized(t)) ** 2 * self._dropped(t)).sum(axis=0)

    def residual_freedom(self, t: Array) -> Array:
        return self.rows - self.form.fitted + self._share_of_L @ self._dropped(t)

    def change(self, t: Array) -> Array:
        return column_norms(self._correction(self._kept(t) * self._dropped(t)))

    def distance(self, t: Array, reference: Array) -> Array:
        return column_norms(self.filtered(self._kept(t)) - reference)

    def filtered(self, factors: Array) -> Array:
        """The solution that keeps these shares of the components, in isometric coordinates."""
        return self._limit_solution + self._correction(factors)

    def _kept(self, t: Array) -> Array:
        return 1 / (1 + t / self.form.crossings[:, None])

    def _dropped(self, t: Array) -> Array:
        return 1 / (1 + self.form.crossings[:, None] / t)

    def _penalized(self, t: Array) -> Array:
        return self._kept(t) * self.misfit / np.sqrt(self.form.crossings[:, None])

    def _correction(self, factors: Array) -> Array:
        return self.form.resolved_right @ (factors * self.misfit)

    @cached_property
    def _limit_solution(self) -> Array:
        return self.form.space.isometric(self.form.pencil.basis @ self._limit)

    @cached_property
    def _least_penalty(self) -> float:
        if self.form.family != "stabilized":
            return 0.0  # L alone has full row rank here, so some u meets it exactly.
        pencil = self.form.pencil
        return float(column_norms(pencil.lower @ self._limit / pencil.balance - self._tau)[0])

    @cached_property
    def _share_of_L(self) -> Array:
        """The stabilizing part of the penalty pulls towards the data, and so frees nothing."""
        pencil, kept = self.form.pencil, self.form.resolved
        if self.form.family != "stabilized":
            return np.ones(np.count_nonzero(kept))
        return (column_norms(pencil.lower[len(pencil.left) :, kept]) / pencil.sines[kept]) ** 2
