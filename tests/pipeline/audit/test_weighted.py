"""The repair's own solver, against dense least squares and the matrix of the fit."""

import numpy as np
import pytest

from oracles import reference, relative_error
from stabreg._pipeline.audit.weighted import WeightedFamily


@pytest.mark.parametrize("method", ["stabilized", "tikhonov"])
@pytest.mark.parametrize(("name", "order"), [("shaw", 2), ("phillips", 1)])
def test_errors_and_criterion_are_those_of_dense_least_squares(name, order, method, rng):
    A, b, truth = (reference("n64")[f"{name}_{x}"] for x in ("A", "b", "u_true"))
    U, s, Vt = np.linalg.svd(A)
    kept = s > 1e-14 * s[0]
    family = WeightedFamily(U[:, kept], s[kept], Vt[kept].T, order, method)
    data, L = b[:, None] + 1e-3 * rng.standard_normal((64, 2)), np.diff(np.eye(64), order, axis=0)
    path, weights = family.path(data, truth), A.T if method == "stabilized" else np.eye(64)
    errors, bic, traces = [], [], []
    checked = path.alphas[path.alphas > 1e-6]
    for alpha in checked:
        inverse = np.linalg.pinv(np.vstack([weights @ A, alpha * L]))[:, :64] @ weights
        u = inverse @ data
        traces.append(np.trace(A @ inverse))
        errors.append(np.linalg.norm(u - truth[:, None], axis=0) / np.linalg.norm(truth))
        bic.append(64 * np.log(((A @ u - data) ** 2).sum(axis=0)) + np.log(64) * traces[-1])
    assert relative_error(family.solutions(data, alpha), u) < 1e-6
    assert path.errors[: len(checked)] == pytest.approx(np.array(errors), rel=1e-6)
    assert path.bic[: len(checked)] == pytest.approx(np.array(bic), abs=1e-4)
    chosen = np.argmin(bic, axis=0)
    assert path.errors_by_bic() == pytest.approx(np.array(errors)[chosen, [0, 1]], rel=1e-6)
    # The search runs from a fit by a polynomial to past the choice, but not to interpolation.
    assert traces[0] < order + 0.1
    assert traces[max(chosen)] < traces[-1] <= 32
