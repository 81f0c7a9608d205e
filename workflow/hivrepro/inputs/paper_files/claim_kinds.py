"""The kinds of claim in a paper's file, and what else it says of them: variants and findings."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field, model_validator

from hivrepro.inputs import limits
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.schema import (
    Count,
    File,
    FormulaText,
    Name,
    Names,
    Number,
    Numbers,
    Ranges,
    Section,
    Symbols,
    Text,
)
from hivrepro.text import settings

Verdict = Literal["reproduced", "explained", "approximate", "not_reproduced", "no_data"]
Kind = Literal["number", "outcome", "statement"]
KINDS: tuple[Kind, ...] = ("number", "outcome", "statement")
Consequence = Literal["reverses", "corrects", "answers", "as_stated", "none", "quibble"]
PLACEHOLDER = re.compile(r"\{(\w+)\.(printed|ours|variant|gap)\}")
"""How a text quotes a number, such as {fig10_R0.ours}."""


class ClaimSpec(Section):
    """Something a paper prints or states. `at` names figures or tables, and `of` a scenario or 'scenario.measure'."""

    quantity: Text = ""
    printed: Text = "holds"
    of: Text = ""
    at: Names = []
    section: Text = ""
    approximate: bool = False
    expect: Verdict = "reproduced"
    ours: Text | None = None
    variant: Name | None = None
    finding: Name | None = None
    same_as: Name | None = None

    @classmethod
    def home_of(cls, key: str) -> str:
        for section, kind in (("numbers", NumberSpec), ("statements", StatementSpec)):
            if key in kind.model_fields:
                return f"under '{section}'"
        return ""

    @property
    def scenario(self) -> str:
        return self.of.partition(".")[0]

    @property
    def measure(self) -> str:
        return self.of.partition(".")[2]

    @property
    def written(self) -> str:
        """What is computed, as the file gives it."""
        return self.measure


class NumberSpec(ClaimSpec):
    """`set` gives parameters other values for this number alone. `without` are states that are 0 in its root."""

    formula: FormulaText = ""
    set: Numbers = {}
    without: Symbols = []

    @property
    def written(self) -> str:
        with_values = f" with {settings(self.set)}" if self.set else ""
        return (self.formula or self.measure) + with_values + _on_root(self.without)

    def as_printed(self, text: str = "") -> Printed:
        """The printed number; or another text, such as our own value, read in the same way."""
        in_points = self.measure.startswith("change.")
        return Printed(text or self.printed, in_points, fewest_digits=1 if self.approximate else 2)


class OutcomeSpec(ClaimSpec):
    """What a run is said to show, in a word."""


class StatementSpec(ClaimSpec):
    holds: FormulaText = ""
    given: FormulaText = ""
    vary: Ranges | None = None
    starts: Literal["all", "own"] = "all"
    without: Symbols = []

    @property
    def written(self) -> str:
        return (f"{self.holds}, given {self.given}" if self.given else self.holds) + _on_root(self.without)


def _on_root(without: list[str]) -> str:
    return f", at the root without {', '.join(without)}" if without else ""


class VariantSpec(Section):
    """A slip that the paper's file names. The search must find it for its `evidence`."""

    description: Text
    evidence: Names = []
    given: Name | None = None
    set: Numbers = {}
    exchange: tuple[str, str] | None = None
    round: dict[str, Count] = {}
    before_changes: bool = False
    read_at: Annotated[Number, Field(ge=0, le=limits.YEARS)] | None = None
    start: Text = ""
    hold: bool | None = None


class FindingSpec(Section):
    """What a group of mismatches means for the paper."""

    title: Text
    text: Text
    consequence: Consequence | None = None
    changes_conclusion: bool | None = None
    headline: Text = ""

    @model_validator(mode="after")
    def _has_one_consequence(self) -> "FindingSpec":
        if self.consequence is None and self.changes_conclusion is None:
            raise ValueError("needs 'consequence': reverses, corrects, answers, as_stated, none or quibble")
        if self.changes_conclusion is not None and self.changes_conclusion != (self.effect == "reverses"):
            raise ValueError("'consequence' and 'changes_conclusion' disagree; keep 'consequence' alone")
        return self

    @property
    def effect(self) -> Consequence:
        """The consequence, under whichever of the two keys it is given."""
        if self.consequence:
            return self.consequence
        return "reverses" if self.changes_conclusion else "none"


class QuotedSpec(Section):
    """A value of ours that the paper does not print, for a text to quote. It is written with the digits of `like`."""

    of: Text
    formula: FormulaText
    set: Numbers = {}
    without: Symbols = []
    like: Text = "0.000"


class PublishedSpec(File):
    verdict: Text = ""
    observations: list[Text] = []
    summary: Text = ""
    featured: Names = []
    definitions: dict[Name, FormulaText] = {}
    numbers: dict[Name, NumberSpec] = {}
    outcomes: dict[Name, OutcomeSpec] = {}
    statements: dict[Name, StatementSpec] = {}
    variants: dict[Name, VariantSpec] = {}
    findings: dict[Name, FindingSpec] = {}
    quoted: dict[Name, QuotedSpec] = {}

    def claims_of(self, kind: Kind) -> Mapping[str, ClaimSpec]:
        return getattr(self, f"{kind}s")
