"""The path of a system restricted to the span of a few orthonormal vectors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stabreg._numerics.arrays import EPS, Array, adjoint, column_norms
from stabreg._numerics.names import Family
from stabreg._numerics.solvers.large.bands import Cosines
from stabreg._numerics.solvers.large.signal import Signal, Spectrum, log_grid, shares_at
from stabreg._numerics.solvers.protocol import Path
from stabreg._numerics.solvers.svd.pencil import diagonalize


class Projection(NamedTuple):
    """For u = Vy, small matrices M with ‖M [y; −1]‖ = ‖Au − b‖, ‖Aᴴ(Au − b)‖ and ‖Lu − g‖."""

    fit: Array
    normal: Array
    penalty: Array


class _Reduced:
    """One family in one projection, diagonalized."""

    def __init__(self, projection: Projection, family: Family, weight: float, unit: float) -> None:
        self.fit, self.penalty = projection.fit, weight * projection.penalty
        if family == "stabilized":
            self.penalty = np.vstack([projection.normal, self.penalty])
        rows = projection.normal if family == "limit" else self.fit
        self._pencil = pencil = diagonalize(rows[:, :-1], self.penalty[:, :-1], unit**0.5, 0)
        self._along = adjoint(pencil.left) @ rows[:, -1:]
        self._outside = column_norms(rows[:, -1:] - pencil.left @ self._along)[0]
        self._cosines, self._sines = pencil.cosines[:, None], np.maximum(pencil.sines, EPS)[:, None]
        self._from_fit = self._cosines * self._along
        self._from_penalty = pencil.balance * (adjoint(pencil.lower) @ self.penalty[:, -1:])
        self.crossings = unit * (self._cosines / self._sines)[:, 0] ** 2

    def solution(self, t: Array) -> Array:
        on_fit, on_penalty = self._pencil.shares(t)
        return self._pencil.basis @ (on_fit * self._from_fit + on_penalty * self._from_penalty)

    def slope(self, t: Array) -> Array:
        """t dy/dt."""
        on_fit, on_penalty = self._pencil.shares(t)
        pull = self._cosines**2 * self._from_penalty - self._sines**2 * self._from_fit
        return self._pencil.basis @ (on_fit * on_penalty * pull)

    def filtered(self, kept: Array) -> Array:
        fitted = self._along[:, 0] / np.maximum(self._cosines[:, 0], EPS)
        return self._pencil.basis @ (kept * fitted + (1 - kept) * self._limit[:, 0])

    @property
    def energies(self) -> Array:
        """Along each component, and last outside them all."""
        return np.append(np.abs(self._along - self._cosines * self._limit), self._outside) ** 2

    @property
    def _limit(self) -> Array:
        return self._from_penalty / self._sines**2


class Bases(NamedTuple):
    """`probe` is the projection for random data of norm √m, from which the trace is estimated."""

    vectors: Array
    # From y to b − AVy.
    residual: Callable[[Array], Array]
    data: Projection
    probe: Projection | None
    # The range of t in which they can be trusted, or are worth refining.
    low: float
    high: float


class ProjectedPath(Path):
    """A reference is a solution. `unit` is the t at which both sides weigh the same."""

    def __init__(self, family: Family, weight: float, unit: float) -> None:
        self._family, self._weight, self._unit = family, weight, unit

    def _load(self, bases: Bases) -> None:
        self._bases = bases
        self._data = _Reduced(bases.data, self._family, self._weight, self._unit)
        high = min(bases.high, 100 * self._greatest(np.append(self._data.crossings, self._unit)))
        self._grid = log_grid(self._unit, bases.low, high)
        self._reduced_probe: _Reduced | None = None

    def _greatest(self, crossings: Array) -> float:
        return float(crossings.max())

    @property
    def _is_traced(self) -> bool:
        """Whether anything has needed the probe since the bases were loaded."""
        return self._reduced_probe is not None

    @property
    def _probe(self) -> _Reduced:
        if self._reduced_probe is None:
            assert self._bases.probe is not None
            self._reduced_probe = _Reduced(
                self._bases.probe, self._family, self._weight, self._unit
            )
        return self._reduced_probe

    @property
    def grid(self) -> Array:
        return self._grid

    def spectrum(self, cosines: Cosines | None) -> Spectrum:
        energies = self._data.energies[:, None] * (self._profiles(cosines) if cosines else 1)
        counts = self._probe.energies
        return Spectrum(
            np.concatenate([self._data.crossings, [0.0], self._probe.crossings, [0.0]]),
            np.pad(energies, [(0, len(counts)), (0, 0)]),
            np.pad(counts, (len(energies), 0)),
            cosines.bands if cosines else None,
            self._unit,
        )

    def _profiles(self, cosines: Cosines) -> Array:
        """Of the data's components, a decade of crossings at a time, and of what lies outside."""
        crossings = np.append(self._data.crossings, 0.0).clip(self._grid[0] / 1000, self._grid[-1])
        decades = np.floor(np.log10(crossings / self._unit))
        profiles = np.empty((len(decades), len(cosines.bands.widths)))
        left = self._bases.residual(self._data.filtered(0 * decades[:-1]))
        for decade in np.unique(decades)[:0:-1]:
            before, left = left, self._bases.residual(self._data.filtered(decades[:-1] >= decade))
            profiles[decades == decade] = cosines.profile(before - left)
        profiles[decades == decades[-1]] = cosines.profile(left)
        return profiles

    def filtered(self, signal: Signal) -> Array:
        kept = shares_at(signal.table, self._data.crossings)
        return self._bases.vectors @ self._data.filtered(kept)

    def as_limit(self, gamma: float) -> float:
        """The t at which the limit filters like Tikhonov's method: γσ², for the σ that γ halves."""
        halved = self._data.slope(np.array([gamma]))
        size, image = column_norms(halved)[0], column_norms(self._data.fit[:, :-1] @ halved)[0]
        return gamma * float(image / size) ** 2 if image else gamma**2

    def residual_norm(self, t: Array) -> Array:
        return column_norms(_misfit(self._data.fit, self._data.solution(t)))

    def penalty_norm(self, t: Array) -> Array:
        return column_norms(_misfit(self._data.penalty, self._data.solution(t)))

    def penalty_slope(self, t: Array) -> Array:
        rows = self._data.penalty
        moved = rows[:, :-1] @ self._data.slope(t)
        return 2 * (_misfit(rows, self._data.solution(t)).conj() * moved).real.sum(axis=0)

    def residual_freedom(self, t: Array) -> Array:
        rows = self._probe.fit
        return -(rows[:, -1].conj() @ _misfit(rows, self._probe.solution(t))).real

    def change(self, t: Array) -> Array:
        return column_norms(self._data.slope(t))

    def distance(self, t: Array, reference: Array) -> Array:
        vectors = self._bases.vectors
        inside = (reference.conj() @ vectors).conj()
        outside = np.linalg.norm(reference - vectors @ inside)
        return np.hypot(column_norms(self._data.solution(t) - inside[:, None]), outside)


def _misfit(rows: Array, y: Array) -> Array:
    return rows[:, :-1] @ y - rows[:, -1:]
