"""Any other blurred image: with a mask, error bars, a lopsided kernel, or zero or unknown edges."""

import math

import numpy as np

from stabreg._numerics.arrays import Array
from stabreg._numerics.functional import Functional
from stabreg._numerics.solvers.conjugate_gradients import descend
from stabreg._numerics.solvers.krylov.solver import FIRST_GAMMA, KrylovSolver
from stabreg._numerics.solvers.normal_equations import NormalEquations
from stabreg._numerics.solvers.spectrum import Locator, Spectrum

# For the solves that fill in the missing data. They end once γ moves by less than this factor.
_PILOT_ACCURACY, _SETTLED, _MAX_PASSES = 0.02, 2.0, 6
_PILOT_STEPS = 200
# With fewer of the rows, what is filled in would outweigh what was measured.
_LEAST_OBSERVED = 0.5


class ConvolutionSolver(KrylovSolver):
    """The spectrum comes from one transform of the completed data, so `auto` needs no basis."""

    def spectrum(self, b: Array, g: Array | None, locate: Locator) -> Spectrum:
        embedding = self.preconditioners.embedding
        if embedding is None or g is not None or embedding.observed_share < _LEAST_OBSERVED:
            return super().spectrum(b, g, locate)
        data, gamma = b[:, 0], FIRST_GAMMA * self.unit("tikhonov", 1.0)
        u = np.zeros(self.A.shape[1])
        for passes in range(_MAX_PASSES):
            functional = Functional("tikhonov", gamma)
            equations, inverse = (
                NormalEquations(self.A, self.L, functional),
                embedding.inverse(functional),
            )
            u = descend(equations, inverse, data, None, u, _PILOT_ACCURACY, _PILOT_STEPS).u
            spectrum = embedding.spectrum(u, data - self.A @ u)
            gamma = locate(spectrum, passes == 0)
            if abs(math.log(gamma / functional.gamma)) < math.log(_SETTLED) and passes:
                break
        self.starts.keep(b, g, u)
        return spectrum
