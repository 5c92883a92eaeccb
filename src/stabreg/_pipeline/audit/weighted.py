"""The limit with a weight α on L, and Tikhonov's method, for every weight at once.

Both minimize ‖W Uᵀ(Au − b)‖² + α²‖Lu‖² for A = U S Vᵀ, with W = S for the limit and W = I for
Tikhonov's method, whose γ is α². With z = Lu this is a problem in standard form, and one SVD
solves it for all α. The criterion needs its filter factors, which the library does not give out.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from stabreg._numerics.for_pipeline.library import Array
from stabreg._numerics.names import Method

_STEPS_PER_DECADE, _DECADES = 8, 13


class Path(NamedTuple):
    """One row for each α. In `errors` and `bic`, one column for each draw."""

    alphas: Array
    errors: Array
    bic: Array

    def errors_by_bic(self) -> Array:
        return self.errors[self.bic.argmin(axis=0), np.arange(self.errors.shape[1])]


class WeightedFamily:
    def __init__(self, U: Array, s: Array, V: Array, order: int, method: Method) -> None:
        """L is the difference of this order."""
        self._U, self._weights = U, s if method == "stabilized" else np.ones(len(s))
        self._order = order
        weighted = (self._weights * s)[:, None] * V.T
        # L does not see the polynomials below its order, so they are fitted first.
        polynomials = np.vander(np.linspace(-1, 1, len(V)), order)
        Q, R = linalg.qr(weighted @ polynomials)
        fit = linalg.solve_triangular(R[:order], Q[:, :order].T)
        # Summing undoes differencing: these loops multiply by a right inverse of L.
        standard = Q[:, order:].T @ weighted
        for _ in range(order):
            standard = np.cumsum(standard[:, :0:-1], axis=1)[:, ::-1]
        left, self._values, right = linalg.svd(standard, full_matrices=False)
        vectors = right.T
        for _ in range(order):
            vectors = np.vstack([np.zeros(vectors.shape[1]), np.cumsum(vectors, axis=0)])
        vectors -= polynomials @ (fit @ (weighted @ vectors))
        # u is `basis` times the filtered coefficients that `analysis` takes of the weighted data.
        self._basis = np.hstack([polynomials, vectors])
        self._analysis = np.vstack([fit, left.T @ Q[:, order:].T])
        self._fitted = s[:, None] * (V.T @ self._basis)

    def solutions(self, b: Array, alpha: float) -> Array:
        return self._basis @ (self._gains(alpha) * self._coefficients(self._U.T @ b))

    def path(self, b: Array, u_true: Array) -> Path:
        """BIC, the Bayesian information criterion, is m log ‖Au − b‖² + log(m) · trace.

        The trace is that of the map from b to Au. A square A of full rank can fit any b, which
        sends the criterion to −∞, so it is taken only where the trace is at most m / 2.
        """
        m, data = len(b), self._U.T @ b
        outside = ((b - self._U @ data) ** 2).sum(axis=0)
        coefficients = self._coefficients(data)
        # In the coordinates of this QR an error costs no vector of length n.
        triangle = linalg.qr(np.column_stack([self._basis, u_true]), mode="raw")[1]
        steps = np.arange(-_STEPS_PER_DECADE, _STEPS_PER_DECADE * _DECADES)
        alphas = self._values[0] * 10.0 ** (-steps / _STEPS_PER_DECADE)
        errors, bic = [], []
        for alpha in alphas:
            trace = self._order + (self._values**2 / (self._values**2 + alpha**2)).sum()
            if trace > m / 2:
                break
            filtered = self._gains(alpha) * coefficients
            errors.append(np.linalg.norm(triangle[:, :-1] @ filtered - triangle[:, -1:], axis=0))
            squares = outside + ((self._fitted @ filtered - data) ** 2).sum(axis=0)
            bic.append(m * np.log(squares) + np.log(m) * trace)
        return Path(alphas[: len(bic)], np.array(errors) / np.linalg.norm(u_true), np.array(bic))

    def _coefficients(self, data: Array) -> Array:
        return self._analysis @ (self._weights[:, None] * data)

    def _gains(self, alpha: float) -> Array:
        gains = self._values / (self._values**2 + alpha**2)
        return np.concatenate([np.ones(self._order), gains])[:, None]
