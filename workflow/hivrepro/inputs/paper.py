"""A paper as it was read from its files. All that checks a paper takes this value."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hivrepro.inputs.earlier_releases import Newer
from hivrepro.inputs.paper_files.claim_kinds import PublishedSpec
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.paper_files.pasted_tables import PastedTable
from hivrepro.model.scenario import Scenario
from hivrepro.plugins import PaperCode


@dataclass(frozen=True, eq=False)
class Paper:
    name: str
    spec: PaperSpec
    published: PublishedSpec
    """Its claims, with a number for each cell of its pasted tables."""
    scenarios: dict[str, Scenario]
    tables: dict[str, PastedTable]
    code: PaperCode
    file: Path
    claims_file: Path
    newer: Newer | None
    elsewhere: Callable[[str], Scenario]
    """Any paper's scenario, named as 'paper/scenario'."""

    def scenario(self, name: str) -> Scenario:
        """One of its own; or of another paper, if it is named as 'paper/scenario'."""
        return self.elsewhere(name if "/" in name else f"{self.name}/{name}")

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters of all its models."""
        return list(dict.fromkeys(name for scenario in self.scenarios.values() for name in scenario.parameters))
