"""Equation (22) solved as printed: the baseline for speed and accuracy, never our solver."""

import numpy as np

from stabreg._numerics.arrays import Array, Matrix


def solve_as_printed(A: Array, b: Array, L: Matrix, gamma: float) -> Array:
    """A dense LU solve, with g = 0."""
    gram = A.T @ A
    stabilizer = np.eye(len(gram)) + gamma * gram
    return np.linalg.solve(stabilizer @ gram + gamma * (L.T @ L), stabilizer @ (A.T @ b))
