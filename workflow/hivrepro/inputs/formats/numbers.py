"""Numbers as people type them: 1e-5, 1/6, 33%, 4,000,000, 0,5; and as they paste them: 0·25, 1.5×10−3."""

import math
import re
from collections.abc import Collection
from decimal import Decimal
from numbers import Real

from hivrepro.errors import shorten
from hivrepro.inputs import limits
from hivrepro.model.formula import Formula, as_number, number
from hivrepro.model.parsing import parse
from hivrepro.model.pasted import as_typed

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9]\d{0,2}(?P<mark>[.,_ '])(?:\d{2}(?P=mark))*\d{3}(?:(?P=mark)\d{3})*)((?!(?P=mark))[.,]\d+)?"
)
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " "})


class NotANumber(ValueError):
    """The text may still be a formula."""


def has_two_readings(text: str) -> bool:
    """Whether the one mark in `text` could be a decimal mark or a thousands separator, as in 25,846."""
    return bool(_EITHER.fullmatch(text))


def to_number(value: object) -> float:
    """A finite number, or a ValueError that says why not. A single point is a decimal point."""
    if getattr(value, "shape", None) == () and hasattr(value, "dtype"):
        # NumPy's narrow floats stand for the decimal that they print as: float32(0.2) is 0.2, not 0.200000003.
        value = str(value) if value.dtype.kind == "f" else value.item()  # type: ignore[attr-defined]
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        found = float(value) if not isinstance(value, int) or abs(value) < 1e308 else math.inf
    elif isinstance(value, str):
        found = _parse(value)
    else:
        raise ValueError("has no value" if value is None else "must be one number")
    if not math.isfinite(found):
        raise ValueError(f"must be a finite number, not {shorten(str(value))}")
    return found + 0.0  # -0.0 becomes 0.0


def number_or_formula(text: str, known: Collection[str]) -> Formula:
    try:
        return number(to_number(text))
    except NotANumber:
        return as_number(parse(text, known))


def _parse(typed: str) -> float:
    if len(typed.strip()) > limits.NUMBER_LENGTH:
        raise NotANumber(f"'{shorten(typed.strip())}' is too long for a number")
    text = as_typed(typed).translate(_LOOKALIKES).strip()
    text = re.sub(r"^10\^\(?([+-]?\d+)\)?$", r"1e\1", text)
    if text.endswith("%"):
        return _single(text[:-1].strip(), typed) / 100
    if text.count("/") == 1:
        top, bottom = (_single(part.strip(), typed) for part in text.split("/"))
        if bottom == 0:
            raise ValueError(f"'{typed}' divides by zero")
        return top / bottom
    return _single(text, typed)


def _single(text: str, typed: str) -> float:
    if _PLAIN.fullmatch(text):
        return float(text)
    if has_two_readings(text):
        raise ValueError(f"'{typed}' is ambiguous: write {text.replace(',', '')} or {text.replace(',', '.')}")
    if _PLAIN.fullmatch(text.replace(",", ".")):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(grouped[1].replace(grouped["mark"], "") + (grouped[3] or "").replace(",", "."))
    if text.lower().lstrip("+-.") in ("nan", "inf", "infinity"):
        raise ValueError(f"must be a finite number, not {typed}")
    raise NotANumber(f"'{shorten(typed)}' is not a number; write one like 0.25, 1e-5 or 1/6")
