"""The verdicts and the provenance, as HTML for the first page of the report."""

import json
from html import escape
from pathlib import Path

import pandas as pd

from stabreg._atomic import write_text
from stabreg._pipeline.audit.claims import VERDICTS
from stabreg._pipeline.runner.task import Task

_COLOURS = dict(zip(VERDICTS, ("#d7f2dc", "#fdf0c4", "#fbd9d9", "#e8e8e8"), strict=True))
_CELL = 'style="padding:0.4em 0.6em;vertical-align:top;border-top:1px solid #ddd'


def run(task: Task) -> None:
    claims = pd.read_csv(task.inputs["claims"].path, dtype=str)
    manifest = json.loads(Path(task.inputs["manifest"].path).read_bytes())
    counts = claims["verdict"].value_counts()
    facts = {
        "Commit": manifest["commit"] or "not known",
        "Seed": manifest["configuration"]["seed"],
        "Machine": f"{manifest['cpu']}, {manifest['system']}",
        "BLAS": ", ".join(manifest["blas"]),
        "Python": manifest["python"],
        "Packages": ", ".join(
            f"{name} {version}" for name, version in manifest["packages"].items()
        ),
    }
    parts = [
        "<h2>Provenance</h2><ul>",
        *(f"<li>{name}: {escape(str(value))}</li>" for name, value in facts.items()),
        "</ul><h2>Verdicts</h2><p>",
        "; ".join(f"{name}: {counts.get(name, 0)}" for name in VERDICTS) + ".",
        "A measurement on noisy data is a median, with the 5th and 95th percentiles.</p><table>",
        *(_row(claim) for _, claim in claims.iterrows()),
        "</table>",
    ]
    write_text(task.output.path, "\n".join(parts))


def _row(claim: pd.Series) -> str:
    text = {column: escape(value) for column, value in claim.items()}
    return (
        f'<tr><td {_CELL};background:{_COLOURS[claim["verdict"]]}">{text["verdict"]}</td>'
        f'<td {_CELL}"><b>{text["claim"]}</b> <small>{text["id"]}</small><br>'
        f"<i>Paper:</i> {text['paper']}<br><i>Measured:</i> {text['measured']}<br>"
        f"<i>Criterion:</i> {text['criterion']}</td></tr>"
    )
