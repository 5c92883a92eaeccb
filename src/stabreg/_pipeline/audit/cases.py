"""The cases that the audit studies, by their names in the catalogue, and the paper's meshes."""

from typing import NamedTuple

WHITE = {
    "shaw49": "shaw (49)",
    "shaw50": "shaw (50)",
    "shaw50_noisier": "shaw (50)",
    "heat": "heat",
    "phillips": "phillips",
    "gravity": "gravity",
    "gravity_noisier": "gravity",
    "gravity_deep": "gravity at depth 1",
    "gravity_deep_noisier": "gravity at depth 1",
}
CORRELATED = ("shaw49_filtered", "shaw49_smoothing", "phillips_filtered", "phillips_smoothing")
# One case of each of the paper's four problems.
CLASSICAL = ("shaw49", "heat", "phillips", "gravity")
EXACT = ("shaw_exact", "heat_exact")


class Refinement(NamedTuple):
    """A figure in which the paper refines the mesh at a fixed γ."""

    place: str
    gamma: float
    sizes: tuple[int, ...]
    # The smallest γ that the paper shows as large for this case.
    large: float


_SHAW_SIZES = (10_000, 20_000, 25_000, 30_000)
_GRAVITY_SIZES = (1000, 5000, 10_000, 15_000)
REFINED = {
    "shaw50": Refinement("Sections 4.1.2 and 5, Figure 9", 1e12, _SHAW_SIZES, 1e6),
    "shaw50_noisier": Refinement("Sections 4.1.2 and 5, Figure 11", 1e12, _SHAW_SIZES, 1e6),
    "heat": Refinement("Sections 4.2.2 and 5, Figure 16", 1e5, (500, 1000, 5000, 10_000), 1e5),
    "gravity_deep": Refinement("the abstract, applied to Figure 41", 1e10, _GRAVITY_SIZES, 1e10),
    "gravity_deep_noisier": Refinement(
        "the abstract, applied to Figure 42", 1e10, _GRAVITY_SIZES, 1e10
    ),
}


def meshes(case: str) -> tuple[int, ...]:
    """The coarsest and the finest on which the paper shows the case; each appears at n = 1000."""
    sizes = (1000, *REFINED[case].sizes) if case in REFINED else (1000,)
    return tuple(sorted({min(sizes), max(sizes)}))


# The panels of the comparison: all cases on their coarsest mesh, then those that have a finer one.
COMPARED = [(case, meshes(case)[0]) for case in WHITE] + [(x, meshes(x)[-1]) for x in REFINED]

# The repair's cases and meshes. heat and phillips have high rank, which makes a fine mesh dear.
REPAIRED = {
    case: (100, 300, 1000) if case in ("heat", "phillips") else (100, 1000, 10_000)
    for case in WHITE
    if not case.endswith("noisier")
}
NOISE_LEVELS = (1e-3, 1e-2)

# By the problem that gives their A, the suite's cases: each one's title, and its arguments.
UNSEEN: dict[str, dict[str, dict[str, int]]] = {
    "baart": {"baart": {}},
    "foxgood": {"foxgood": {}},
    "deriv2": {f"deriv2, example {k}": {"example": k} for k in (1, 2, 3)},
    "spikes": {"spikes": {}},
    "wing": {"wing": {}},
    "i_laplace": {f"Laplace inversion, example {k}": {"example": k} for k in (1, 2, 3, 4)},
}
SUITE: dict[str, dict[str, dict[str, int]]] = {
    "shaw": {"shaw (49)": {}},
    **{name: {name: {}} for name in ("heat", "phillips", "gravity")},
    **UNSEEN,
}
SUITE_TITLES = [title for variants in SUITE.values() for title in variants]
