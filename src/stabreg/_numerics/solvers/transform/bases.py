"""The Fourier and cosine transforms as orthonormal bases, and the symbols of stencils in them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from stabreg._numerics.arrays import Array, workers


@dataclass(frozen=True)
class Basis:
    """Fourier's if `is_periodic`, and else the cosines of the DCT-II. Coefficients are flat.

    Of real data's Fourier coefficients only half are kept, scaled so that norms and the real parts
    of inner products stay as they are.
    """

    shape: tuple[int, ...]
    is_periodic: bool
    is_complex: bool

    def forward(self, u: Array) -> Array:
        image = u.reshape(self.shape)
        if self._is_halved:
            return (scipy.fft.rfftn(image, norm="ortho", workers=workers(u)) * self._scales).ravel()
        transform = scipy.fft.fftn if self.is_periodic else scipy.fft.dctn
        return transform(image, norm="ortho", workers=workers(u)).ravel()

    def backward(self, coefficients: Array) -> Array:
        spectrum = coefficients.reshape(self.spectrum_shape)
        if self._is_halved:
            scaled = spectrum * (1 / self._scales)
            return scipy.fft.irfftn(
                scaled, self.shape, norm="ortho", overwrite_x=True, workers=workers(scaled)
            ).ravel()
        transform = scipy.fft.ifftn if self.is_periodic else scipy.fft.idctn
        return transform(spectrum, norm="ortho", workers=workers(spectrum)).ravel()

    @property
    def spectrum_shape(self) -> tuple[int, ...]:
        return (*self.shape[:-1], self.shape[-1] // 2 + 1) if self._is_halved else self.shape

    @property
    def counts(self) -> Array:
        """How many dimensions each coefficient stands for."""
        each = self._scales**2 if self._is_halved else 1.0
        return np.broadcast_to(each, self.spectrum_shape).ravel()

    def symbol(self, kernel: Array) -> Array:
        """The eigenvalues of the convolution. The cosines see only its part that is even."""
        values = kernel
        for axis in reversed(range(kernel.ndim)):
            rows, period, kept = np.moveaxis(values, axis, 0), *self._period_and_count(axis)
            wrapped = np.zeros((period, *rows.shape[1:]), rows.dtype)
            np.add.at(wrapped, (np.arange(len(rows)) - len(rows) // 2) % period, rows)
            transformed = scipy.fft.fft(wrapped, axis=0, overwrite_x=True, workers=workers(wrapped))
            if not self.is_periodic:
                transformed = (transformed[:kept] + transformed[-np.arange(kept)]) / 2
                transformed = transformed if np.iscomplexobj(kernel) else transformed.real
            values = np.moveaxis(transformed[:kept], 0, axis)
        return values.ravel()

    def gains(self, kernel: Array) -> Array:
        """The diagonal of AᴴA, away from the edges. The cosines average a lopsided kernel's."""
        if self.is_periodic:
            return np.abs(self.symbol(kernel)) ** 2
        doubled = Basis(tuple(2 * n for n in self.shape), True, True)
        gains = doubled.gains(kernel).reshape(doubled.shape)
        for axis, n in enumerate(self.shape):
            gains = (gains.take(np.arange(n), axis) + gains.take(-np.arange(n), axis)) / 2
        return gains.ravel()

    def roughness(self, order: int) -> Array:
        """The eigenvalues of LᴴL for differences along each axis, continued past the edges."""
        if order == 0:
            return np.ones(self.spectrum_shape).ravel()
        return np.ravel(sum((x ** (2 * order) for x in self.frequencies), np.zeros(1)))

    @property
    def frequencies(self) -> tuple[Array, ...]:
        """2 sin(ω/2) along each axis. They broadcast to the shape of the coefficients."""
        axes = map(self._period_and_count, range(len(self.shape)))
        return np.ix_(*(2 * np.sin(np.pi * np.arange(kept) / period) for period, kept in axes))

    def diagonal(self, eigenvalues: Array) -> Array:
        """Of the matrix with these eigenvalues."""
        size = math.prod(self.shape)
        if self.is_periodic:
            return np.full(size, self.counts @ eigenvalues / size)
        values = eigenvalues.reshape(self.shape)
        for axis, n in enumerate(self.shape):
            # 2 cos²(πk(j + ½)/n) = 1 + cos(2πk(j + ½)/n), and the constant has half that weight.
            rows = np.moveaxis(values, axis, -1)
            waves = scipy.fft.fft(rows * np.exp(-1j * np.pi * np.arange(n) / n)).real
            values = np.moveaxis(rows[..., 1:].sum(axis=-1, keepdims=True) + waves, -1, axis)
        return values.ravel() / size

    def _period_and_count(self, axis: int) -> tuple[int, int]:
        return self.shape[axis] * (1 if self.is_periodic else 2), self.spectrum_shape[axis]

    @property
    def _is_halved(self) -> bool:
        return self.is_periodic and not self.is_complex

    @cached_property
    def _scales(self) -> Array:
        doubled = 2 * np.arange(self.spectrum_shape[-1]) % self.shape[-1] > 0
        return np.sqrt(1.0 + doubled)
