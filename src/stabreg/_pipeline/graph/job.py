"""A node of the workflow's graph."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

from stabreg._pipeline.graph.resources import Extent
from stabreg._pipeline.graph.source_digest import source_digest
from stabreg._pipeline.storage.checksum import checksum

_Method = TypeVar("_Method", bound=Callable[..., Any])


def remembered(method: _Method) -> _Method:
    """Figures that share a solve share its `Job`, and its recipe is worked out once."""

    @wraps(method)
    def lookup(plan: Any, *wildcards: str) -> Any:
        key = (method, wildcards)
        if key not in plan.memory:
            plan.memory[key] = method(plan, *wildcards)
        return plan.memory[key]

    return cast(_Method, lookup)


@dataclass(frozen=True, eq=False)
class Job:
    """`stage` names the module that makes `path` from `settings` and the files of `needs`."""

    stage: str
    path: str
    settings: dict[str, Any]
    needs: dict[str, "Job"] = field(default_factory=dict)
    sources: dict[str, "Source"] = field(default_factory=dict)
    # Modules that the stage loads by name, which its imports do not show.
    plugins: tuple[str, ...] = ()
    own_extent: Extent = field(default_factory=Extent)

    @cached_property
    def extent(self) -> Extent:
        """That of the largest problem upstream."""
        extents = [self.own_extent, *(need.extent for need in self.needs.values())]
        return max(extents, key=lambda size: size.n * size.rank)

    def at(self, path: str) -> "Job":
        """The same job, standing for another of its outputs."""
        return replace(self, path=path)

    @cached_property
    def recipe(self) -> str:
        """A digest of all that the output depends on, however far upstream.

        Snakemake compares only a job's own parameters, and not at all if its output was deleted.
        Carrying the upstream digests along leaves no way for a stale figure to look current.
        """
        modules = (f"stabreg._pipeline.{self.stage}", *self.plugins)
        ingredients = [
            self.settings,
            [source_digest(module) for module in modules],
            {role: need.recipe for role, need in (self.needs | self.sources).items()},
        ]
        return hashlib.sha256(json.dumps(ingredients).encode()).hexdigest()[:20]


@dataclass(frozen=True)
class Source:
    """A file that no job makes. Its content counts, not its date or its place."""

    path: str

    @cached_property
    def recipe(self) -> str:
        return checksum(self.path)
