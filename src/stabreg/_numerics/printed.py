"""Equation (22) solved as printed: the baseline for speed and accuracy, never our solver."""

from collections.abc import Sequence

import numpy as np

from stabreg._numerics.arrays import Array, Matrix


def solve_as_printed(A: Array, b: Array, L: Matrix, gammas: Sequence[float]) -> list[Array]:
    """One dense LU solve for each γ, with g = 0."""
    gram, normal_side, roughness = A.T @ A, A.T @ b, (L.T @ L).tocoo()
    squared = gram @ gram
    solutions = []
    for gamma in gammas:
        matrix = gram + gamma * squared
        matrix[roughness.row, roughness.col] += gamma * roughness.data
        solutions.append(np.linalg.solve(matrix, normal_side + gamma * (gram @ normal_side)))
    return solutions
