"""One row of the ledger: a claim, our value, and the verdict."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper import Claim
from hivrepro.inputs.paper_files.claim_kinds import ClaimSpec, FindingSpec, Kind, NumberSpec
from hivrepro.present.ledger.records import Record
from hivrepro.present.words.verdicts import CONSEQUENCES, NOT_SEARCHED, OUR_LIMIT
from hivrepro.text import joined, label_of, signed_percent, with_minus

_SMALL_GAP, _LARGE_GAP = 0.01, 0.1
_CORRECTED = "The file records a mismatch, as an earlier release gave; that verdict was corrected."


class Overall(NamedTuple):
    """What a paper's file says of the paper as a whole, with its numbers filled in."""

    verdict: str = ""
    observations: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Row(Record):
    paper: str
    claim: Claim
    spec: ClaimSpec
    """Of those that the claim accepts, the entry in config that the row is held to."""
    finding: FindingSpec | None = None
    """With its numbers filled in. A row that surprises has none, since the text would be untrue."""
    overall: Overall = field(default_factory=Overall)
    """That of its paper. It is empty once a row of the paper surprises."""
    recorded: bool = True
    """Whether config expects a verdict. On a new paper's first build it need not."""
    searched: bool = True

    @property
    def kind(self) -> Kind:
        return self.claim.kind

    @property
    def key(self) -> str:
        return self.claim.key

    @property
    def id(self) -> str:
        return f"{self.paper}/{self.kind}/{self.key}"

    @property
    def scenario(self) -> str:
        return self.spec.scenario

    @property
    def location(self) -> str:
        places = [self.spec.section, *map(label_of, self.spec.at)]
        return ", ".join(filter(None, places))

    @property
    def quantity(self) -> str:
        return self.spec.quantity

    @property
    def number(self) -> Printed | None:
        """The printed number, if the claim is one."""
        return self.claim.printed

    @property
    def published(self) -> str:
        return self.number.text if self.number else self.spec.printed

    @property
    def is_mismatch(self) -> bool:
        return self.verdict not in ("reproduced", "no_data")

    @property
    def gap(self) -> float | Literal[""]:
        """(ours − printed) / |printed|, for a number that has both."""
        if not self.number or self.computed == "":
            return ""
        gap = self.number.gap(self.computed)
        return "" if gap is None else gap

    @property
    def size(self) -> float:
        """Of a number's mismatch, as a share of the printed value. It is 0 for any other row."""
        if self.kind != "number" or not self.is_mismatch:
            return 0.0
        return math.inf if self.gap == "" else abs(self.gap)

    @property
    def size_class(self) -> str:
        """A printed number's key in `account.SIZES`."""
        if self.verdict == "no_data":
            return "no_value"
        if self.verdict == "reproduced":
            return "digits"
        if self.size <= _SMALL_GAP:
            return "one_percent"
        return "ten_percent" if self.size <= _LARGE_GAP else "beyond"

    @property
    def has_other_sign(self) -> bool:
        return bool(
            self.number and self.is_mismatch and not self.number.bound and self.number.value * self.computed < 0
        )

    @property
    def shown_gap(self) -> str:
        """A printed change in percent has its gap in points, not as a percentage of a percentage."""
        if not self.number or not self.is_mismatch or self.gap == "":
            return ""
        if self.has_other_sign:
            return "sign differs"
        if self.number.in_points:
            points = self.computed - self.number.value
            return with_minus(f"{points:+.2g} points")
        return signed_percent(self.gap)

    @property
    def cause(self) -> str:
        if not self.finding:
            return ""
        if self.verdict == "no_data":
            return self.finding.text
        return f"{self.finding.text} {CONSEQUENCES[self.finding.effect]}"

    @property
    def evidence(self) -> str:
        """How the verdict was reached, and what would settle one that is missing."""
        lacks_value = self.is_our_limit and self.computed == ""
        remark = f"We have no value: {self.remark}." if lacks_value else self.remark
        in_order = (self.note, remark) if self.kind == "statement" else (remark, self.note)
        return joined(*in_order, self.advice, _CORRECTED if self.is_corrected else "")

    @property
    def is_corrected(self) -> bool:
        """Whether config records a mismatch that only a rule of an earlier release made one."""
        return self.was_a_mismatch and self.spec.expect not in (self.verdict, "reproduced", "no_data")

    @property
    def awaits_search(self) -> bool:
        return not self.searched and self.kind != "statement" and self.verdict in ("approximate", "not_reproduced")

    @property
    def own_note(self) -> str:
        """Without the sentences that many rows share, for where those are said once."""
        return joined(self._on_twin, self.evidence, self.search, self.cause)

    @property
    def full_note(self) -> str:
        on_limit = OUR_LIMIT if self.is_our_limit else ""
        on_search = NOT_SEARCHED if self.awaits_search and self.number else self.search
        return joined(self._on_twin, self.evidence, on_limit, on_search, self.cause)

    @property
    def _on_twin(self) -> str:
        return f"The same mismatch as {self.spec.same_as}." if self.spec.same_as and self.finding else ""

    @property
    def formula(self) -> str:
        """What was computed, or what was tested."""
        return self.spec.written or self.quantity

    def shown(self, which: str, more: int = 0) -> str:
        """The `printed`, `ours` or `variant` value for reading: numbers get the printed digits, and `more`."""
        value = {"printed": self.published, "ours": self.computed, "variant": self.variant_value}[which]
        printed = self.number
        if not printed or value == "":
            return str(value)
        if which == "printed":
            return str(printed)
        return printed.like(float(value), more)

    @property
    def is_surprise(self) -> bool:
        """Whether its value or its verdict is not what config expects."""
        return self.recorded and not (self._has_expected_verdict and self._has_expected_value)

    @property
    def recorded_value(self) -> str:
        """What config expects us to get. Of a mismatch it need not say."""
        return self.spec.ours or (self.published if self.spec.expect == "reproduced" else "")

    @property
    def has_moved(self) -> bool:
        """Whether our own result differs from the recorded one, and not just what the search for causes makes of it."""
        if self.kind == "statement":
            return self.is_surprise
        agrees_as_recorded = (self.verdict == "reproduced") == (self.spec.expect == "reproduced")
        has_lost_its_value = self.computed == "" and self.spec.expect != "no_data"
        return self.is_surprise and (has_lost_its_value or not agrees_as_recorded or not self._has_expected_value)

    @property
    def to_record(self) -> str:
        """For a mismatch that config does not expect yet: the keys that would make the check hold it."""
        if self.recorded or self.verdict == "reproduced":
            return ""
        ours = self.shown("ours", 1).replace(",", "")
        keys = f"expect: {self.verdict}"
        if self.spec.of and ours and self.kind != "statement":
            keys += f", ours: {ours}"
        place = f"{self.kind}s.{self.key}"
        return f"{self.id}: printed {self.published}, computed {ours or 'nothing'}. Add to {place}: {keys}"

    @property
    def _has_expected_verdict(self) -> bool:
        is_awaited = self.awaits_search and self.spec.expect == "explained"
        return self.verdict == self.spec.expect or is_awaited or self.is_corrected

    @property
    def _has_expected_value(self) -> bool:
        if self.spec.ours is None or (self.is_corrected and self.kind == "statement"):
            return True
        if isinstance(self.spec, NumberSpec) and self.computed != "":
            return bool(self.spec.as_printed(self.spec.ours).matches(self.computed))
        return bool(self.spec.ours == self.computed)
