"""Where a table gets its solutions from."""

from collections.abc import Callable
from typing import Any

from stabreg._numerics.names import Method
from stabreg._pipeline.runner.task import Task
from stabreg._pipeline.storage import results

# By method, n and γ, spelt as in paths.
Solutions = Callable[[Method, str, str], results.Arrays]
# The columns of one curve of a table.
Curve = dict[str, Any]


def stored_solutions(task: Task) -> Solutions:
    return lambda method, n, gamma: results.load(task.inputs[f"{method} {n} {gamma}"])
