"""Gather the verdicts of all studies."""

from collections import Counter

import pandas as pd

from stabreg._atomic import write_text
from stabreg._pipeline.audit.claims import VERDICTS, load_study
from stabreg._pipeline.runner.task import Task


def run(task: Task) -> str:
    claims = [claim for file in task.inputs.values() for claim in load_study(file)["claims"]]
    write_text(task.output.path, pd.DataFrame(claims).to_csv(index=False, lineterminator="\n"))
    counts = Counter(claim["verdict"] for claim in claims)
    return f"{task.output.path}: " + ", ".join(f"{counts[name]} × {name}" for name in VERDICTS)
