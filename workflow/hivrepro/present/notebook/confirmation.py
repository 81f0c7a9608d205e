"""Holding a finding's numbers to those that a notebook's own cells work out."""

from collections.abc import Mapping
from typing import Any

from hivrepro.audit.computed import Computed
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER
from hivrepro.text import for_markdown, listing, with_minus

Values = Mapping[str, float]


def confirmed(computed: Computed, finding: str, ours: Values, printed: Values, nearly: Values, holds: Any) -> str:
    """A sentence in Markdown, or an AssertionError. The arguments are those of `PaperBook.confirm`."""
    published = computed.published
    text = published.findings[finding].text
    quoted = dict.fromkeys(key for key, which in PLACEHOLDER.findall(text) if which == "ours")
    assert quoted.keys() == ours.keys(), f"{finding} quotes {list(quoted)}, and the cell gives {list(ours)}"
    assert holds, f"what {finding} says does not hold"

    shown = []
    for key in quoted:
        claim = computed.paper.claims.get(f"number/{key}")
        if claim and claim.printed:
            digits, engine = claim.printed, computed.value(claim).value
        else:
            digits, engine = computed.paper.quoted[key].digits, computed.quoted(key)
        assert digits.like(ours[key]) == digits.like(engine), f"{finding} has {engine} for {key}, not {ours[key]}"
        shown.append(with_minus(digits.like(engine)))

    for key, value in {**printed, **nearly}.items():
        number = published.numbers[key].as_printed()
        is_met = number.matches(value) if key in printed else abs(value - number.value) <= number.unit
        assert is_met, f"{finding} says that the change gives {number} for {key}, and it gives {value}"

    numbers = f", with its {listing(dict.fromkeys(shown))}" if shown else ""
    return f"✓ These cells confirm the finding “{for_markdown(published.findings[finding].title)}”{numbers}."
