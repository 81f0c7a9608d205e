"""Numbers as people type them: 1e-5, 1/6, 33%, 4,000,000, 0,5; and as they paste them: 0·25, 1.5×10−3."""

import math
import re
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import Any

from hivrepro.errors import shorten
from hivrepro.inputs import limits
from hivrepro.model.formula import Formula, as_number, number
from hivrepro.model.parsing import parse
from hivrepro.model.pasted import as_typed

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<mark>[.,_ '])"
    r"(?:\d{2}(?P=mark))*"  # Lakhs and crores, as in 12,34,567.
    r"\d{3}(?:(?P=mark)\d{3})*)"
    r"(?P<decimals>(?!(?P=mark))[.,]\d+)?"
)
LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " "})


class NotANumber(ValueError):
    """The text may still be a formula."""


def has_two_readings(text: str) -> bool:
    """Whether the one mark in `text` could be a decimal mark or a thousands separator, as in 25,846."""
    return bool(_EITHER.fullmatch(text))


def to_number(value: object) -> float:
    """A finite number, or a ValueError that says why not. A single point is a decimal point."""
    value = _out_of_numpy(value)
    if value is None:
        raise ValueError("has no value")
    if isinstance(value, str):
        found = _parse(value)
    elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ValueError("must be one number")
    elif isinstance(value, int) and abs(value) >= 1e308:
        found = math.inf
    else:
        found = float(value)

    if not math.isfinite(found):
        raise ValueError(f"must be a finite number, not {shorten(str(value))}")
    return found + 0.0  # -0.0 becomes 0.0


def number_or_formula(text: str, known: Collection[str]) -> Formula:
    try:
        return number(to_number(text))
    except NotANumber:
        return as_number(parse(text, known))


def _out_of_numpy(value: Any) -> object:
    """NumPy's narrow floats stand for the decimal that they print as: float32(0.2) is 0.2, not 0.200000003."""
    is_numpy_scalar = getattr(value, "shape", None) == () and hasattr(value, "dtype")
    if not is_numpy_scalar:
        return value
    if value.dtype.kind == "f":
        return str(value)
    return value.item()


def _parse(typed: str) -> float:
    """A number, a percentage, a fraction or a power of ten."""
    if len(typed.strip()) > limits.NUMBER_LENGTH:
        raise NotANumber(f"'{shorten(typed.strip())}' is too long for a number")
    text = as_typed(typed).translate(LOOKALIKES).strip()
    text = re.sub(r"^10\^\(?([+-]?\d+)\)?$", r"1e\1", text)
    if text.endswith("%"):
        return _single(text.removesuffix("%"), typed) / 100
    if text.count("/") != 1:
        return _single(text, typed)

    above, below = text.split("/")
    numerator = _single(above, typed)
    denominator = _single(below, typed)
    if denominator == 0:
        raise ValueError(f"'{typed}' divides by zero")
    return numerator / denominator


def _single(text: str, typed: str) -> float:
    """One number, with any decimal mark and any grouping. `typed` is all that the user wrote, for messages."""
    text = text.strip()
    if _PLAIN.fullmatch(text):
        return float(text)
    with_point = text.replace(",", ".")
    if has_two_readings(text):
        raise ValueError(f"'{typed}' is ambiguous: write {text.replace(',', '')} or {with_point}")
    if _PLAIN.fullmatch(with_point):
        return float(with_point)

    grouped = _GROUPED.fullmatch(text)
    if grouped:
        whole = grouped["whole"].replace(grouped["mark"], "")
        decimals = grouped["decimals"] or ""
        return float(whole + decimals.replace(",", "."))
    if text.lower().lstrip("+-.") in ("nan", "inf", "infinity"):
        raise ValueError(f"must be a finite number, not {typed}")
    raise NotANumber(f"'{shorten(typed)}' is not a number; write one like 0.25, 1e-5 or 1/6")
