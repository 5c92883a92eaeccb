"""How close gamma="auto" comes to the best Tikhonov γ, on problems it was and was not tuned on.

Prints the table in docs/method.md: the median and 95th percentile of the ratio of errors.
"""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from threadpoolctl import threadpool_limits

import stabreg
from stabreg._numerics.arrays import Array
from stabreg._numerics.names import Method
from stabreg.problems import Problem, gravity, heat, phillips, shaw

REALIZATIONS = 200
METHODS: tuple[Method, ...] = ("stabilized", "tikhonov")


def midpoint_rule(
    kernel: Callable[[Array, Array], Array],
    solution: Callable[[Array], Array],
    shape: tuple[int, int] = (200, 200),
) -> Problem:
    """On the unit square, scaled so that the largest datum is 1."""
    s, x = ((np.arange(size) + 0.5) / size for size in shape)
    A, u = kernel(s[:, None], x), solution(x)
    A = A / np.abs(A @ u).max()
    return Problem(A, A @ u, u)


def blur(s: Array, x: Array) -> Array:
    return np.exp(-(((s - x) / 0.04) ** 2))


def cases() -> Iterator[tuple[str, Problem, int]]:
    for n in (1000, 100):
        yield f"shaw (49), n = {n}", shaw(n), 2
        yield f"shaw (50), n = {n}", shaw(n, 50), 2
        yield f"heat, n = {n}", heat(n), 2
        yield f"phillips, n = {n}", phillips(n), 1
        yield f"gravity, n = {n}", gravity(n), 2
        yield f"gravity at depth 1, n = {n}", gravity(n, 1.0), 2
    walk = np.random.default_rng(0).normal(size=200).cumsum()
    unseen = {
        "Baart": (
            midpoint_rule(
                lambda s, x: np.exp(np.pi / 2 * s * np.cos(np.pi * x)), lambda x: np.sin(np.pi * x)
            ),
            1,
        ),
        "Fox–Goodwin": (midpoint_rule(np.hypot, lambda x: x), 0),
        "second derivative": (midpoint_rule(lambda s, x: np.minimum(s, x) - s * x, np.exp), 1),
        "Wing": (
            midpoint_rule(
                lambda s, x: x * np.exp(-s * x**2), lambda x: 1.0 * (abs(x - 0.5) < 1 / 6)
            ),
            0,
        ),
        "inverse Laplace": (
            midpoint_rule(lambda s, x: np.exp(-100 * s * x), lambda x: np.exp(-5 * x)),
            1,
        ),
        "integration, tall": (
            midpoint_rule(lambda s, x: 1.0 * (x <= s), lambda x: np.cos(9 * x), (400, 200)),
            2,
        ),
        "blurred steps": (midpoint_rule(blur, lambda x: np.floor(4 * x) % 3), 1),
        "blurred peaks, wide": (midpoint_rule(blur, lambda x: np.sin(7 * x) ** 8, (80, 200)), 2),
        "blurred random walk": (midpoint_rule(blur, lambda x: walk), 1),
    }
    for name, (problem, order) in unseen.items():
        yield f"{name} (unseen)", problem, order


def ratios(problem: Problem, order: int, eta: float) -> list[Array]:
    factorization = stabreg.factorize(problem.A, stabreg.difference(len(problem.u_true), order))
    b = stabreg.noise.white(np.tile(problem.b[:, None], REALIZATIONS), eta, rng=2026)

    def errors(solution: stabreg.Solution) -> Array:
        return np.linalg.norm(solution.u - problem.u_true[:, None], axis=0)

    gammas = np.logspace(-11, 10, 211)
    best = np.min([errors(factorization.solve(b, g, method="tikhonov")) for g in gammas], axis=0)
    return [errors(factorization.solve(b, method=method)) / best for method in METHODS]


def main() -> None:
    warnings.simplefilter("ignore", stabreg.RegularizationWarning)
    print("| Problem | Order | Stabilized, η = 1e-3 | Tikhonov | Stabilized, η = 1e-2 | Tikhonov |")
    print("| --- " * 6 + "|")
    for name, problem, order in cases():
        cells = []
        for ratio in (*ratios(problem, order, 1e-3), *ratios(problem, order, 1e-2)):
            median, tail = np.percentile(ratio, [50, 95])
            mark = "**" if median > 2 or tail > 10 else ""
            cells.append(f"{mark}{median:.2f}, {tail:.1f}{mark}")
        print(f"| {name} | {order} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
