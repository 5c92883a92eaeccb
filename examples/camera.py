"""A problem and a noise model, as plain functions."""

import numpy as np


def shaken(n, length=0.1):
    """One row of a photograph, smeared over `length`. There are half as many pixels as unknowns."""
    scene, pixels = (np.arange(n) + 0.5) / n, np.linspace(length, 1 - length, n // 2)
    A = np.clip(1 - np.abs(pixels[:, None] - scene) / length, 0, None)
    A /= A.sum(axis=1, keepdims=True)
    u_true = 1 + np.sin(3 * np.pi * scene**2) * np.sin(np.pi * scene) ** 2
    return A, A @ u_true, u_true


def shot(b, rng, eta):
    """As in counting photons, the variance grows with the signal."""
    return b + eta * np.sqrt(b) * rng.standard_normal(len(b))
