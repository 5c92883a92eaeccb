"""The factors of A and L as named arrays."""

import numpy as np

from stabreg._numerics.penalty import DifferencePenalty
from stabreg._numerics.space import Space
from stabreg._numerics.svd import Svd
from stabreg._pipeline.store import Arrays


def pack_space(space: Space, order: int) -> Arrays:
    svd = space.svd
    arrays = {"order": np.array(order), "values": svd.values, "right": svd.right, "fit": space.fit}
    if svd.left is not svd.right:
        arrays["left"] = svd.left
    if space.directions is not None:
        arrays["directions"] = space.directions
    return arrays


def unpack_space(arrays: Arrays) -> Space:
    right = arrays["right"]
    svd = Svd(arrays.get("left", right), arrays["values"], right)
    penalty = DifferencePenalty(len(right), int(arrays["order"]))
    return Space(svd, penalty, arrays["fit"], arrays.get("directions"))
