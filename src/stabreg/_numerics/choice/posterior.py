"""A reference solution that needs no parameter, for `auto` to come as near to as it can.

Each generalized singular component of the data is taken to be Gaussian, with variance
η² (1 + (s²/t)^ν). ν = 1 is the model behind marginal likelihood; it assumes Lu is white, and so
undersmooths the solutions people have. The reference is the posterior mean over η, t and ν > 1.
"""

from weakref import WeakKeyDictionary

import numpy as np

from stabreg._numerics.arrays import Array, column_norms
from stabreg._numerics.solvers.protocol import Components

# Chosen by measurement on the paper's problems; docs/method.md has the results on others.
_EXPONENTS = (1.5, 2.0, 2.5, 3.0)
_TILT = 0.55

# The models do not depend on the data, so all right-hand sides share them.
_models: WeakKeyDictionary[object, tuple[Array, Array, Array]] = WeakKeyDictionary()


def posterior_factors(components: Components, grid: Array) -> Array:
    """The share of each of Tikhonov's components that the posterior mean keeps, as a column."""
    owner, crossings, misfit, unreachable, observations, _ = components
    size = np.hypot(column_norms(misfit)[0], unreachable)
    if size == 0:
        return np.zeros((len(crossings), 1))
    if owner not in _models:
        _models[owner] = _tabulate(crossings, grid)
    signal_shares, noise_shares, log_determinants = _models[owner]
    unexplained = np.abs(misfit[:, 0] / size) ** 2 @ noise_shares + (unreachable / size) ** 2
    log_likelihood = -(log_determinants + observations * np.log(unexplained + 1e-300)) / 2

    # Each ν counts by its evidence. Within it the prior t^(−tilt ν) is about flat in the amplitude,
    # which keeps a component that barely shows from being smoothed away.
    evidence = _normalized(log_likelihood.ravel()).reshape(log_likelihood.shape).sum(axis=1)
    within = _normalized(log_likelihood - np.outer(_EXPONENTS, np.log(grid)) * _TILT)
    return (signal_shares @ (evidence[:, None] * within)[:, :, None]).sum(axis=0)


def _tabulate(crossings: Array, grid: Array) -> tuple[Array, Array, Array]:
    """By exponent, component and t: the shares of the variance that are signal and noise.

    Neither is taken as one less the other: its rounding error would be divided by a tiny s.
    """
    log_ratios = np.multiply.outer(_EXPONENTS, np.log(crossings[:, None] / grid))
    log_variances = np.logaddexp(0, log_ratios)
    return np.exp(log_ratios - log_variances), np.exp(-log_variances), log_variances.sum(axis=1)


def _normalized(logarithms: Array) -> Array:
    weights = np.exp(logarithms - logarithms.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)
