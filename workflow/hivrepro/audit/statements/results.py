"""What comes of trying a statement."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Result:
    """`outcome` is holds, holds once corrected, refuted or not checked; or undecided, when a proof on record fails."""

    outcome: str
    evidence: str
    correction: str = ""
    example: dict[str, Any] = field(default_factory=dict)
    """A counterexample, as the keys to lay over the statement's scenario."""


def in_example(holds: Any, what: str) -> Result:
    """For a statement about the paper's own numbers, which no assumption can excuse."""
    if holds:
        return Result("holds", f"Tested on the paper's own numbers: {what}")
    return Result("refuted", f"Refuted by the paper's own numbers: {what}")


def misprint(as_printed: Result, corrected: Result, correction: str) -> Result:
    """A formula that fails as printed, and holds once one symbol is corrected."""
    if as_printed.outcome != "refuted":
        return as_printed
    if corrected.outcome != "holds":
        return Result("refuted", f"{as_printed.evidence} Nor does it hold with {correction}.")
    evidence = f"{as_printed.evidence} It holds with {correction}. {corrected.evidence}"
    return Result("holds once corrected", evidence, correction)


def settings(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:g}" for name, value in values.items())
