"""The booklet's text from workflow/booklet.yaml, with the audit's numbers filled in."""

import re
from pathlib import Path
from typing import Any

import yaml

from stabreg._pipeline.audit.record import RENEW, Claims
from stabreg._pipeline.publishing.content.claims import Row, counted
from stabreg._pipeline.task import JobError


class Words:
    def __init__(self, path: str, claims: Claims, is_current: bool = True) -> None:
        """A record that is not current may lack claims, and have other verdicts than the words."""
        self.claims, self._path, self.is_current = claims, path, is_current
        # By name, what the text may quote.
        self.values = {
            name: dict(pair.split("=") for pair in claim["quoted"].split())
            for name, claim in claims.items()
        }
        try:
            self.text: dict[str, Any] = yaml.safe_load(Path(path).read_bytes())
        except yaml.YAMLError as error:
            raise JobError(f"{path} is not valid YAML: {error}") from None

    def rows(self, entry: dict[str, Any]) -> list[Row]:
        cited = entry.get("claims", [])
        return [self._claim(name) for name in cited if self.is_current or name in self.claims]

    def outcome(self) -> list[str]:
        """Its words must not outlive the verdicts that they put plainly."""
        for entry in self.text["outcome"]:
            for name, verdict in entry.get("verdicts", {}).items():
                if (recorded := self._claim(name)["verdict"]) != verdict:
                    raise JobError(
                        f"{self._path} words the outcome for {name}: {verdict}, but the audit's "
                        f"record has: {recorded}. Rewrite that paragraph."
                    )
        return [self.filled(entry["text"]) for entry in self.text["outcome"]]

    def filled(self, text: str) -> str:
        return re.sub(r"{(.*?)}", self._quoted, text)

    def _quoted(self, field: re.Match[str]) -> str:
        if field[1] == "tally":
            return counted(self.claims.values())
        name, _, key = field[1].partition(":")
        if key not in self.values.get(name, {}):
            raise JobError(f"{self._path} quotes {field[0]}, which the record lacks")
        return self.values[name][key]

    def _claim(self, name: str) -> Row:
        if name not in self.claims:
            raise JobError(
                f"{self._path} cites the claim {name}, which the audit's record lacks. If it is "
                f"new, run the target {RENEW}."
            )
        return self.claims[name]
