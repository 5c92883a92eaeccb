"""Whether a solution breaks the discrete Picard condition, by which its coefficients decay.

The data show u only along the leading singular vectors of A. L and the noise supply the rest, and
`auto` errs there as any rule does, since it has the same L. So this check does not use L.
"""

import numpy as np

from stabreg._numerics.arrays import Array, adjoint
from stabreg._numerics.solvers.svd.solver import SvdSolver

# A coefficient of b counts as signal if it is this many times the noise.
_SIGNIFICANT = 4.0
# The last components shown are those with a σ within this factor of the least one shown.
_LAST_SHOWN = 4.0
# The part of u that is not shown is too large at this share of the part that is, and at this many
# times the last components shown.
_SHARE_OF_ALL = 0.3
_TIMES_THE_LAST = 1.5


def breaks_picard_condition(solver: SvdSolver, b: Array, u: Array, residual: Array) -> bool:
    """The norm of b should be 1, so that no square overflows."""
    noise = np.linalg.norm(residual) / np.sqrt(len(b))
    all_values, data = solver.picard(b)
    count = 1 + int(np.argmax(np.cumsum(data**2 - (_SIGNIFICANT * noise) ** 2)))
    singular_values = all_values[:count] / solver.norm
    shown = data[:count] / singular_values
    last = shown[singular_values <= _LAST_SHOWN * singular_values[-1]]
    basis = solver.space.svd.right[:, :count]
    not_shown = np.linalg.norm(solver.norm * (u - basis @ (adjoint(basis) @ u)))
    allowed = max(_SHARE_OF_ALL * np.linalg.norm(shown), _TIMES_THE_LAST * np.linalg.norm(last))
    return bool(not_shown > allowed)
