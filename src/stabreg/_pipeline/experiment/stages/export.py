"""Write a case as it is solved, with its first draw, for NumPy or MATLAB."""

import io
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import savemat

from stabreg._atomic import atomic_write
from stabreg._numerics.for_pipeline.matrices import dense
from stabreg._pipeline.config.limits import MAX_DENSE_SIZE
from stabreg._pipeline.experiment.stages.solve import system_of
from stabreg._pipeline.storage import results
from stabreg._pipeline.task import Task

# In place of SciPy's, which has the date.
_HEADER = b"MATLAB 5.0 MAT-file, written by stabreg".ljust(116)


def run(task: Task) -> None:
    problem, data = (results.load(task.inputs[role]) for role in ("problem", "data"))
    system, is_for_matlab = system_of(task), task.output.path.endswith(".mat")
    arrays: dict[str, Any] = {"b": data["b"][0], "b_exact": problem["b"]}
    arrays |= {"u_true": problem["u_true"]} if "u_true" in problem else {}
    arrays["g"] = np.zeros(system.L.shape[0]) if system.g is None else system.g
    if system.A.shape[1] <= MAX_DENSE_SIZE:
        arrays |= {"A": dense(system.A), "L": dense(system.L)}
    elif is_for_matlab:
        arrays["L"] = sparse.csc_array(system.L)
    else:
        arrays |= dict(zip(("L_row", "L_column", "L_value"), sparse.find(system.L), strict=True))
    if not is_for_matlab:
        return results.save(task.output, arrays)
    content = io.BytesIO()
    arrays["format_version"] = results.FORMAT_VERSION
    savemat(content, arrays, do_compression=True, oned_as="column")
    with atomic_write(task.output.path) as stream:
        stream.write(_HEADER + content.getvalue()[len(_HEADER) :])
