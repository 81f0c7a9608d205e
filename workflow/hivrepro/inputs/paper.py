"""A paper with every name resolved. All that checks or shows a paper takes this value, and reads no claim again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hivrepro.inputs.claims.vocabulary import Vocabulary
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.formats.series import Point, read_series
from hivrepro.inputs.formats.snapshot_file import Snapshot, read_snapshot
from hivrepro.inputs.paper_code import PaperCode
from hivrepro.inputs.paper_files.claim_kinds import ClaimSpec, FindingSpec, Kind, PublishedSpec
from hivrepro.inputs.paper_files.output_kinds import DataFigure
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.paper_files.pasted_tables import PastedTable
from hivrepro.model.formula import Formula
from hivrepro.model.scenario import Scenario


class Expected(NamedTuple):
    """What a file records of a claim: under `spec` its verdict and our value, and the finding that explains them."""

    spec: ClaimSpec
    finding: FindingSpec | None


@dataclass(frozen=True, eq=False)
class Claim:
    """Something that a paper prints or states."""

    kind: Kind
    key: str
    spec: ClaimSpec
    scenario: Scenario | None
    """None for a claim about several runs, or one that only the paper's code can test."""
    formula: Formula | None = None
    """What a number is, with the other values of its `set`; or what a statement says holds."""
    given: Formula | None = None
    printed: Printed | None = None
    expected: tuple[Expected, ...] = ()
    """The first is that of the paper's own file. Any other is accepted in its place."""
    scale: float = 1.0
    """What a table's heading says that the printed number is to be multiplied by. `formula` is divided by it."""
    is_label_in_doubt: bool = False

    @property
    def name(self) -> str:
        """Within its paper, as in number/fig10_R0."""
        return f"{self.kind}/{self.key}"


class Quoted(NamedTuple):
    """A value of ours that a text quotes, with the digits to show."""

    scenario: str
    formula: Formula
    digits: Printed


@dataclass(frozen=True, eq=False)
class Paper:
    name: str
    spec: PaperSpec
    published: PublishedSpec
    """Its file of claims as written, with a number for each cell of its pasted tables."""
    scenarios: Mapping[str, Scenario]
    borrowed: Mapping[str, Scenario]
    """The scenarios of other papers that it uses, named as 'paper/scenario'."""
    vocabularies: Mapping[str, Vocabulary]
    """By scenario, what the names in a formula mean there."""
    tables: Mapping[str, PastedTable]
    code: PaperCode
    assumptions: Mapping[str, Formula]
    """By their text, the conditions on the parameters that the paper assumes throughout."""
    file: Path
    claims_file: Path
    data_files: Mapping[str, Path]
    """By the name of a figure or table."""
    snapshot_file: Path
    claims: Mapping[str, Claim] = field(default_factory=dict)
    """By their `name`."""
    quoted: Mapping[str, Quoted] = field(default_factory=dict)

    def scenario(self, name: str) -> Scenario:
        """One of its own; or of another paper, if it is named as 'paper/scenario'."""
        own = name.removeprefix(f"{self.name}/")
        return self.scenarios[own] if own in self.scenarios else self.borrowed[name]

    def claims_of(self, *kinds: Kind) -> list[Claim]:
        return [claim for claim in self.claims.values() if claim.kind in kinds]

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters of all its models."""
        return list(dict.fromkeys(name for scenario in self.scenarios.values() for name in scenario.parameters))

    @property
    def files(self) -> set[Path]:
        """All that its runs, figures and claims are read from."""
        paths = {self.claims_file, *self.data_files.values()}
        for scenario in (*self.scenarios.values(), *self.borrowed.values()):
            paths.update(scenario.files)
        return paths

    @property
    def drawn(self) -> list[str]:
        """The figures that can be drawn: all but the figures of data whose file has no points."""
        figures = self.spec.figures.items()
        return [name for name, spec in figures if not isinstance(spec, DataFigure) or self.series(name)]

    def series(self, figure: str, tell: Callable[[str], object] = str) -> list[Point]:
        """The points of a figure of data. `tell` gets any warning."""
        spec = self.spec.figures[figure]
        assert isinstance(spec, DataFigure)
        in_percent = spec.data.unit == "percent"
        return read_series(self.data_files[figure], percent=in_percent, groups=list(spec.data.groups), tell=tell)

    def snapshot(self) -> Snapshot | None:
        return read_snapshot(self.snapshot_file)
