"""The verdicts and the provenance, as HTML for the first page of the report."""

import json
from html import escape
from pathlib import Path

import pandas as pd

from stabreg._atomic import write_text
from stabreg._pipeline.audit.verdicts import COLOURS, OURS, PAPER, tally
from stabreg._pipeline.task import Task

_CELL = 'style="padding:0.4em 0.6em;vertical-align:top;border-top:1px solid #ddd'


def run(task: Task) -> None:
    claims = pd.read_csv(task.inputs["claims"].path, dtype=str).fillna("").to_dict("records")
    manifest = json.loads(Path(task.inputs["manifest"].path).read_bytes())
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
        "</ul><h2>Verdicts on the paper's claims</h2><p>",
        "; ".join(f"{name}: {count}" for name, count in tally(claims).items()) + ".",
        "A measurement on noisy data is a median, with the 5th and 95th percentiles.",
        "A verdict is borderline if the draws are too evenly split to decide it.</p><table>",
        *(_row(claim) for claim in claims if claim.get("origin", PAPER) == PAPER),
        "</table><h2>The paper's, but not counted</h2>",
        "<p>They rest on a reading, on a misprint, or on a fault counted above.</p><table>",
        *(_row(claim) for claim in claims if claim.get("origin", PAPER) not in (PAPER, OURS)),
        "</table><h2>Our own experiments</h2>",
        "<p>The paper does not make these statements, and they are not counted.</p><table>",
        *(_row(claim) for claim in claims if claim.get("origin") == OURS),
        "</table>",
    ]
    write_text(task.output.path, "\n".join(parts))


def _row(claim: dict[str, str]) -> str:
    details = "".join(
        f"<br><i>{column.capitalize()}:</i> {escape(claim[column])}"
        for column in ("paper", "condition", "measured", "criterion")
        if claim.get(column)
    )
    return (
        f'<tr><td {_CELL};background:{COLOURS[claim["verdict"]]}">{claim["verdict"]}</td>'
        f'<td {_CELL}"><b>{escape(claim["claim"])}</b> <small>{escape(claim["id"])}</small>'
        f"{details}</td></tr>"
    )
