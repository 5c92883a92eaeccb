"""Many realizations of the filtered noise (57), without factoring a new A for each."""

import numpy as np
from scipy import linalg

from stabreg._numerics.doors.library import Array, Matrix


def solve_with_filtered_noise(A: Array, b: Array, L: Matrix, errors: Array, gamma: float) -> Array:
    """The stabilized solution for A + e 1ᵀ and b + e, for each column e of `errors`.

    That changes (22) by a matrix of rank 4, which Woodbury's formula absorbs. It forms (22), and so
    suits only a problem as mild as phillips, where about five digits remain.
    """
    gram, ones = A.T @ A, np.ones(A.shape[1])
    factors = linalg.cho_factor(gram + gamma * (gram.T @ gram + L.T @ L))
    solutions = []
    for e in errors.T:
        # The new AᵀA is gram + U C Uᵀ, and the new (22) is the old one plus W K Wᵀ.
        U, C = np.column_stack([A.T @ e, ones]), np.array([[0, 1], [1, e @ e]])
        W = np.hstack([U, gram @ U])
        K = np.block([[C + gamma * C @ (U.T @ U) @ C, gamma * C], [gamma * C, 0 * C]])
        normal = A.T @ (b + e) + e @ (b + e)
        side = normal + gamma * (gram @ normal + U @ (C @ (U.T @ normal)))
        solved = linalg.cho_solve(factors, np.column_stack([side, W]), check_finite=False)
        plain, moved = solved[:, 0], solved[:, 1:]
        solutions.append(
            plain - moved @ np.linalg.solve(np.eye(4) + K @ W.T @ moved, K @ W.T @ plain)
        )
    return np.column_stack(solutions)
