"""How many digits a direct solve of (22) keeps."""

import numpy as np
from numpy.linalg import norm

from stabreg._numerics.doors.library import solve_as_printed
from stabreg._pipeline.audit.claims import Claim, band, listing, medians, save_study, verdict
from stabreg._pipeline.audit.trial import Trial
from stabreg._pipeline.runner.task import Task

# The benchmark goes on to n = 10,000, which takes longer than this whole audit.
_SIZES = (100, 300, 1000, 3000)
_GAMMA = 1e12


def run(task: Task) -> None:
    gaps = {}
    for n in _SIZES:
        trial = Trial(task.settings, "shaw50", n)
        printed = solve_as_printed(trial.A.toarray(), trial.data, trial.L, _GAMMA)
        accurate = trial.factorization.solve(trial.data, _GAMMA).u
        gaps[n] = norm(printed - accurate, axis=0) / norm(accurate, axis=0)
    claim = Claim(
        "direct-solve",
        "Equation (22) can be solved as it stands by a direct method.",
        "Remark 5",
        f"relative error of an LU solve, shaw (50), γ = 1e12. {listing('n', gaps)}",
        "Half of the 16 digits survive at each n; with conditions if at some.",
        verdict(medians(gaps) < np.sqrt(np.finfo(float).eps)),
    )
    save_study(task.output, [claim, *band("A", gaps)])
