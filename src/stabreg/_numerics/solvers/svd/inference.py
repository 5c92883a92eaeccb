"""The model of signal and noise, laid on Tikhonov's diagonal form."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from stabreg._numerics.arrays import Array, adjoint, column_norms
from stabreg._numerics.solvers.svd.diagonal_form import DiagonalForm
from stabreg._numerics.solvers.svd.parameter_path import SpectralPath
from stabreg._numerics.uncertainty.colours import band_energies, colours
from stabreg._numerics.uncertainty.interval import ALLOWANCE
from stabreg._numerics.uncertainty.model import Model

_BLOCK_ENTRIES = 2**22
_PROBES = 64
_ROUNDING = 1e-12
# An entry of u counts as unseen if the data tell less of it than this share of the average.
_UNSEEN = 0.01


class Inference:
    def __init__(self, form: DiagonalForm) -> None:
        self._form, self._free = form, form.pencil.sines == 0
        self._rows, self._n = len(form.space.svd.left), len(form.space.svd.right)
        self._blind = ~form.resolved & ~self._free
        self._models: dict[bool, Model] = {}

    def reference(self, b: Array, g: Array | None, noise: float | None) -> Array:
        path, kept = SpectralPath(self._form, b, g), np.zeros(0)
        if self._form.resolved.any():
            observed = _observed(path, noise)[1]
            kept = self._model_for(b, path, noise).guide(*observed)
        return self._form.space.isometric(path.filtered(kept[:, None]))

    def posterior(self, b: Array, g: Array | None, noise: float | None) -> tuple[Array, Array]:
        form, path = self._form, SpectralPath(self._form, b, g)
        pencil, space = form.pencil, form.space
        offset = space.project(b, g).offset
        if not form.resolved.any():  # The data tell nothing of what L penalizes.
            return (space.expand(path.filtered(path.misfit)) + offset)[:, 0], np.full(
                self._n, np.inf
            )
        unit, observed = _observed(path, noise)
        beliefs = self._model_for(b, path, noise).beliefs(*observed)
        mean = space.expand(path.filtered(beliefs.kept[:, None])) + offset

        # The columns of the basis have A x of the size of the cosines, and L x of the sines.
        fitted, penalized = form.resolved | self._free, ~self._free
        variances, priors, told = np.zeros((3, len(fitted)))
        variances[form.resolved] = beliefs.variances
        variances[self._free] = beliefs.noise @ self._profiles[1]
        variances[fitted] /= pencil.cosines[fitted] ** 2
        priors[penalized] = (pencil.balance / pencil.sines[penalized]) ** 2
        variances[self._blind] = beliefs.unseen * priors[self._blind]
        told[form.resolved] = beliefs.kept * priors[form.resolved]
        variances, priors, told = self._by_entry(np.column_stack([variances, priors, told])).T
        deviations = ALLOWANCE * unit * np.sqrt(variances + beliefs.unseen * self._beyond)

        # The model lets Lu fade along what A misses, but an unseen entry may be as large as any.
        priors += self._beyond
        shares = np.divide(told, priors, out=np.ones(self._n), where=priors > 1e-12 * priors.max())
        is_unseen = shares < _UNSEEN * shares.mean()
        typical = column_norms(mean[~is_unseen])[0] / np.sqrt(np.count_nonzero(~is_unseen))
        return mean[:, 0], np.hypot(deviations, typical * is_unseen)

    def _model_for(self, b: Array, path: SpectralPath, noise: float | None) -> Model:
        """Spare rows that noisy data meet exactly only repeat the others, and tell nothing."""
        has_spare = noise is None or bool(path.unreachable > _ROUNDING * column_norms(b)[0])
        if has_spare not in self._models:
            form, (resolved, free) = self._form, self._profiles
            spare = colours(self._rows).widths - resolved.sum(axis=1) - free.sum(axis=1)
            self._models[has_spare] = Model(
                form.crossings,
                form.grid,
                resolved,
                has_spare * spare.clip(0),
                self._rows,
                self._n - form.fitted,
            )
        return self._models[has_spare]

    @cached_property
    def _profiles(self) -> tuple[Array, Array]:
        """The energy in each band of the resolved components of the data, and of the free ones."""
        form = self._form
        fitted = form.resolved | self._free
        vectors, left = form.pencil.left[:, fitted].T, form.space.svd.left
        blocks = _blocks(len(vectors), self._rows)
        profiles = np.hstack([band_energies((vectors[block] @ left.T).T) for block in blocks])
        return profiles[:, form.resolved[fitted]], profiles[:, self._free[fitted]]

    def _by_entry(self, variances: Array) -> Array:
        """From independent variances along the basis to those of the entries of u."""
        expand, basis = self._form.space.expand, self._form.pencil.basis
        total = np.zeros((self._n, variances.shape[1]))
        for block in _blocks(len(variances), self._n):
            total += np.abs(expand(basis[:, block])) ** 2 @ variances[block]
        return total

    @cached_property
    def _beyond(self) -> Array:
        """The variance of u outside the solution space if Lu is white, by sampling."""
        space, total = self._form.space, np.zeros(self._n)
        if (directions := space.directions) is None:
            return total
        generator = np.random.default_rng(0)
        for block in _blocks(_PROBES, self._n):
            white = generator.choice([-1.0, 1.0], (block.stop - block.start, len(directions))).T
            outside = white - directions @ (adjoint(directions) @ white)
            total += (np.abs(space.penalty.invert(outside)) ** 2).sum(axis=1)
        return total / _PROBES


def _observed(
    path: SpectralPath, noise: float | None
) -> tuple[float, tuple[Array, Array, float | None]]:
    """A unit for the data, and in it their energies and the noise."""
    spare = path.spare()
    unit = float(np.hypot(column_norms(path.misfit), column_norms(spare))[0]) or noise or 1.0
    energies = np.abs(path.misfit[:, 0] / unit) ** 2
    noise = noise and float(np.clip(noise / unit, 1e-50, 1e50))
    return unit, (energies, band_energies(spare / unit)[:, 0], noise)


def _blocks(columns: int, rows: int) -> Iterator[slice]:
    width = max(_BLOCK_ENTRIES // rows, 1)
    return (slice(start, min(start + width, columns)) for start in range(0, columns, width))
