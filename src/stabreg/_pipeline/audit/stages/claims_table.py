"""Gather the verdicts of all studies: the paper's claims first, our own statements last."""

import pandas as pd

from stabreg._atomic import write_text
from stabreg._pipeline.audit.claims import load_study
from stabreg._pipeline.audit.verdicts import ORIGINS, tally
from stabreg._pipeline.task import Task


def run(task: Task) -> str:
    claims = [claim for file in task.inputs.values() for claim in load_study(file)["claims"]]
    claims.sort(key=lambda claim: ORIGINS.index(claim["origin"]))
    write_text(task.output.path, pd.DataFrame(claims).to_csv(index=False, lineterminator="\n"))
    counts = ", ".join(f"{count} × {verdict}" for verdict, count in tally(claims).items())
    return f"{task.output.path}: of the paper's claims, {counts}"
