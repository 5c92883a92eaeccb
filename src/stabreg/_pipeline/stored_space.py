"""The factors of A and L as named arrays."""

import numpy as np

from stabreg._numerics.arrays import Matrix
from stabreg._numerics.penalty import DifferencePenalty, GeneralPenalty, Penalty, difference
from stabreg._numerics.space import Space
from stabreg._numerics.svd import Svd
from stabreg._pipeline.store import Arrays


def pack_space(space: Space) -> Arrays:
    svd, penalty = space.svd, space.penalty
    arrays = {"values": svd.values, "right": svd.right, "fit": space.fit}
    if svd.left is not svd.right:
        arrays["left"] = svd.left
    if space.directions is not None:
        arrays["directions"] = space.directions
    if isinstance(penalty, DifferencePenalty):
        return arrays | {"order": np.array(penalty.order), "scale": np.array(penalty.scale)}
    return arrays | {f"L_{name}": part for name, part in vars(penalty).items()}


def unpack_space(arrays: Arrays) -> Space:
    right = arrays["right"]
    svd = Svd(arrays.get("left", right), arrays["values"], right)
    penalty: Penalty
    if "order" in arrays:
        penalty = DifferencePenalty(len(right), int(arrays["order"]), float(arrays["scale"]))
    else:
        penalty = GeneralPenalty(**{k[2:]: part for k, part in arrays.items() if k[:2] == "L_"})
    return Space(svd, penalty, arrays["fit"], arrays.get("directions"))


def penalty_matrix(problem: Arrays, n: int, order: int) -> Matrix:
    """The problem's own L if it has one."""
    return problem["L"] if "L" in problem else difference(n, order)
