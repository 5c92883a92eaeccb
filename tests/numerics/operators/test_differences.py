"""`difference` against NumPy's own."""

import numpy as np
import pytest

import stabreg


@pytest.mark.parametrize("shape", [(7,), (5, 4), (4, 6, 5)])
@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("ends", ["free", "zero"])
def test_differences_along_each_axis(shape, order, ends, rng):
    u, blocks = rng.normal(size=shape), []
    for axis in range(u.ndim):
        padding = [(order * (k == axis and ends == "zero"),) * 2 for k in range(u.ndim)]
        blocks.append(np.diff(np.pad(u, padding), order, axis).ravel())
    L = stabreg.difference(shape, order, ends=ends)
    assert L @ u.ravel() == pytest.approx(np.concatenate(blocks))


def test_order_zero_is_one_identity():
    assert np.array_equal(stabreg.difference((2, 3), 0).toarray(), np.eye(6))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (((5, 2), 2), "more than 2 unknowns"),
        (((5, 2.5), 1), "n must be a whole number"),
        (((), 1), "n must be a whole number"),
        ((5, 1, "open"), "'free' or 'zero'"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        stabreg.difference(*arguments)
