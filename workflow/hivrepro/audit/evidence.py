"""What can be known of a claim. `judge` gives each sort its verdict, and present/words gives it its sentences.

A field `what` holds the account that a paper's own code gives of its test.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from hivrepro.analysis.reasons import Reason
from hivrepro.audit.causes.hits import Tried
from hivrepro.audit.causes.rule import Cause
from hivrepro.audit.conventions import Convention
from hivrepro.inputs.claims.digits import PrintedParameter
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper_files.claim_kinds import Verdict
from hivrepro.model.formula import Formula
from hivrepro.model.scenario import Scenario

LARGEST_GAP_OF_ROUNDING = 0.05


class Evidence:
    pass


class Holds(Evidence):
    """The claim is right."""


class Fails(Evidence):
    """The claim is wrong."""


class NoVerdict(Evidence):
    """We cannot tell."""


class Root(NamedTuple):
    """The endemic root that was taken, `of` so many."""

    sizes: Mapping[str, float]
    of: int


@dataclass(frozen=True)
class FewerRoots(NoVerdict):
    """The claim would hold with more roots than we find, and we do not know that we have found all."""


@dataclass(frozen=True)
class WitnessesDisagree(NoVerdict):
    """The run and the roots do not bear each other out."""


# Numbers and outcomes


@dataclass(frozen=True)
class Agrees(Holds):
    by_last_zeros: bool = False
    """Whether it does so only since the printed number's last zeros count as rounding."""


@dataclass(frozen=True)
class AgreesAtEarlierRoot(Holds):
    """It agrees at the root that releases before 0.4 took, which lacks these states."""

    value: float
    without: tuple[str, ...]


@dataclass(frozen=True)
class AgreesWithoutScale(Holds):
    """It agrees if the scale in its table's heading is in the formula or the model already."""

    value: float


@dataclass(frozen=True)
class LabelInDoubt(NoVerdict):
    """It is a cell of a table, and one of its labels may mean something else."""


class Innocent(Enum):
    """A way in which a number can differ from ours though the authors made no slip."""

    DECIMAL_COMMA = auto()
    THOUSANDS_POINT = auto()
    ANOTHER_R0 = auto()
    CUT_OFF = auto()
    ROUNDED_PARTS = auto()
    ROUNDED_PARAMETERS = auto()


@dataclass(frozen=True)
class Reading:
    sort: Innocent
    as_read: Printed | None = None
    convention: Convention | None = None
    moved: Mapping[PrintedParameter, float] = field(default_factory=dict)
    """The values within their rounding that give the number."""
    gives_all: bool = False
    enough_alone: tuple[PrintedParameter, ...] = ()


class Searched(NamedTuple):
    """What the search tried on a number for which it accepts no cause."""

    tallies: list[Tried]
    hits: int
    most_parameters: int | None
    """How many were changed, if that was not all."""


@dataclass(frozen=True)
class Differs(Fails):
    """No cause is known. `lead` is the variant that the claim names, with the value that it gives."""

    is_close: bool = False
    readings: tuple[Reading, ...] = ()
    lead: tuple[str, float] | None = None
    searched: Searched | None = None


@dataclass(frozen=True)
class Caused(Fails):
    cause: Cause
    value: float | str
    """Ours with the slip."""
    weaker_hits: int = 0


@dataclass(frozen=True)
class NoValue(NoVerdict):
    reasons: tuple[Reason, ...]


@dataclass(frozen=True)
class PercentCountsTwice(NoVerdict):
    share: float


@dataclass(frozen=True)
class PeakComesLater(NoVerdict):
    unit: str


@dataclass(frozen=True)
class AgreesUnderConvention(NoVerdict):
    convention: Convention


class NothingToCompute(NoVerdict):
    """The claim has neither a formula nor code."""


# Statements given as formulas


class Side(NamedTuple):
    """One side of a comparison as it is written, with its value."""

    written: Formula
    value: float


class Change(Enum):
    SYMBOL = auto()
    EACH_SYMBOL = auto()
    TO_PLUS = auto()
    TO_MINUS = auto()
    FACTOR = auto()
    DIVISOR = auto()
    COMPLEMENT = auto()
    TERM_ADDED = auto()
    TERM_SUBTRACTED = auto()


class Edit(NamedTuple):
    """The `new` symbol goes in place of `part`, or beside it. That stands `within` a larger one, or a `definition`."""

    change: Change
    new: str
    part: Formula
    within: Formula | None = None
    definition: str = ""


class Counts(NamedTuple):
    """Where each of the seeded sets went."""

    drawn: int
    hold: int
    below_and_above: tuple[int, int] | None
    """Of those that hold, how many have an R0 on each side of 1."""
    outside_condition: int
    without_population: int
    tied: int
    without_value: int


@dataclass(frozen=True)
class HoldsInSets(Holds):
    counts: Counts
    ranges: Mapping[str, tuple[float, float]] | None
    kept_at_zero: tuple[str, ...]


@dataclass(frozen=True)
class HoldsInScenario(Holds):
    sides: tuple[Side, ...]


@dataclass(frozen=True)
class HoldsUnderConvention(Holds):
    convention: Convention


@dataclass(frozen=True)
class Counterexample(Fails):
    """`scenario` is the whole run. It differs from the paper's in `values`, and in its `start` if there is one."""

    scenario: Scenario
    values: Mapping[str, float]
    start: Mapping[str, float]
    distance: float
    """The largest factor between one of its values and the printed one."""
    sides: tuple[Side, ...]
    root: Root | None
    corrections: tuple[Edit, ...] = ()
    sets_for_corrections: int = 0

    @property
    def is_narrow(self) -> bool:
        """Whether its sides are so close that rounded values could account for the gap."""
        return bool(self.sides) and math.isclose(*(side.value for side in self.sides), rel_tol=LARGEST_GAP_OF_ROUNDING)


@dataclass(frozen=True)
class FailsOnlyWithOurR0(NoVerdict):
    convention: Convention


@dataclass(frozen=True)
class WithinRounding(NoVerdict):
    sides: tuple[Side, ...]
    rounded: tuple[PrintedParameter | Printed, ...]


@dataclass(frozen=True)
class TooCloseInScenario(NoVerdict):
    sides: tuple[Side, ...]


@dataclass(frozen=True)
class FailsOnlyAboveOne(NoVerdict):
    """It fails only where one of these parameters, which may be a share, is above 1."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class HiddenInSets(NoVerdict):
    """The sets in which it has no value could hide a failure. `reason` is that of one of them."""

    without_value: int
    meeting: int
    reason: Reason


class Doubt(Enum):
    NO_SET_ADMITTED = auto()
    CONDITION_NOT_MET = auto()
    ONLY_AT_THE_END = auto()
    UNSETTLED = auto()
    UNCONFIRMED = auto()
    TOO_FEW_SETS = auto()
    TOO_MANY_TIES = auto()


@dataclass(frozen=True)
class InDoubt(NoVerdict):
    """Where it is a matter of sets, it concerns `some` of `total`."""

    doubt: Doubt
    some: int = 0
    total: int = 0


# Statements tested by a paper's own code


@dataclass(frozen=True)
class Proof(Holds):
    what: str


@dataclass(frozen=True)
class HoldsInSamples(Holds):
    samples: int
    what: str


@dataclass(frozen=True)
class HoldsInExample(Holds):
    """In the paper's own numbers; or with `is_ours`, it is shown by an example of ours."""

    what: str
    is_ours: bool = False


@dataclass(frozen=True)
class Refutation(Fails):
    """By the paper's own numbers, or else by a counterexample that meets its assumptions."""

    what: str
    by_own_numbers: bool = False


@dataclass(frozen=True)
class FailingSamples(Fails):
    failing: int
    samples: int
    first: Mapping[str, float]
    by_own_numbers: bool


@dataclass(frozen=True)
class Misprint(Fails):
    """A formula that fails as printed, and how it fares with one symbol corrected."""

    as_printed: Evidence
    correction: str
    corrected: Evidence


@dataclass(frozen=True)
class ProofFailed(NoVerdict):
    """Our own proof, or an example of ours that is on record, did not go through. That refutes nothing."""

    what: str
    is_symbolic: bool = False


@dataclass(frozen=True)
class PaperLeavesOpen(NoVerdict):
    what: str


@dataclass(frozen=True)
class AsRecorded(Evidence):
    """The statement was not tested here. The check holds it to this verdict."""

    verdict: Verdict
