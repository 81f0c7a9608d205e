"""A number as a paper prints it: a value, and the digits that say how exact it is."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from hivrepro.inputs.formats.numbers import LOOKALIKES
from hivrepro.model.pasted import as_typed

_EXPONENT = r"([eE][+-]?\d{1,3})?"
_GROUPED = re.compile(rf"[+-]?[1-9]\d{{0,2}}([, '_]\d{{3}})+(\.\d+)?{_EXPONENT}")
_GROUPED_WITH_DECIMAL_COMMA = re.compile(rf"[+-]?[1-9]\d{{0,2}}([. ']\d{{3}})+(,\d+)?{_EXPONENT}")
_DECIMAL = re.compile(rf"[+-]?(\d+([.,]\d+|\.)?|\.\d+){_EXPONENT}")
_FRACTION = re.compile(r"([+-]?\d+(?:\.\d+)?) ?/ ?(\d+(?:\.\d+)?)")
_BOUND = re.compile(r"\s*(<=?|>=?|≤|≥)?\s*")
_LONGEST = 60


@dataclass(frozen=True)
class Printed:
    """12% has the value 0.12, unless it is `in_points`: printed for a quantity that is itself in percent."""

    typed: str
    in_points: bool = False
    fewest_digits: int = 2
    """A whole number's last zeros count as rounding, down to so many digits: 3,000 is anything from 2,950 to 3,050."""

    @staticmethod
    def is_valid(text: str) -> bool:
        return bool(_digits_of(text))

    @cached_property
    def _digits(self) -> str:
        return _digits_of(self.typed)

    @cached_property
    def bound(self) -> str:
        """The < of <0.001, or the like; empty for a plain number."""
        found = _BOUND.match(self.typed)
        return (found and found[1]) or ""

    @property
    def is_percentage(self) -> bool:
        return self.typed.rstrip().endswith("%")

    @property
    def _scale(self) -> float:
        return 100.0 if self.is_percentage and not self.in_points else 1.0

    @property
    def text(self) -> str:
        """Without thousands separators, and with a decimal point."""
        return self.bound + self._digits + ("%" if self.is_percentage else "")

    @cached_property
    def value(self) -> float:
        return float(self._digits) / self._scale

    @cached_property
    def decimals(self) -> int:
        return -int(Decimal(self._digits).as_tuple().exponent)

    @property
    def digits(self) -> int:
        """The significant ones."""
        return len(Decimal(self._digits).as_tuple().digits) - self.rounded_zeros

    @cached_property
    def rounded_zeros(self) -> int:
        """How many of its last zeros are no digits. With a point after them, as in 3000., all are."""
        whole = self._digits.removeprefix("-")
        if not whole.isdigit() or self.is_percentage or self.typed.rstrip().endswith("."):
            return 0
        last_zeros = len(whole) - len(whole.rstrip("0"))
        return max(0, min(last_zeros, len(whole) - self.fewest_digits))

    @cached_property
    def unit(self) -> float:
        """One in the last printed digit."""
        return 10.0 ** (self.rounded_zeros - self.decimals) / self._scale

    def matches(self, computed: Any) -> Any:
        """Whether `computed`, a float or an array, rounds to this number. A tie may be rounded either way."""
        if self.bound:
            return computed <= self.value if self.bound[0] in "<≤" else computed >= self.value
        return abs(computed - self.value) <= self.unit * (0.5 + 1e-9)

    def is_close(self, value: float) -> bool:
        """Within 1%. A percentage may be off by one point, but never by more than a tenth of itself."""
        allowed = 0.01 * abs(self.value)
        if self.in_points or self.is_percentage:
            one_point = 1.0 if self.in_points else 0.01
            allowed = min(one_point, 0.1 * abs(self.value))
        return abs(value - self.value) <= allowed

    def gap(self, computed: float) -> float | None:
        """How far `computed` lies above this number, as a share of it. A printed 0 has no such share."""
        if not self.value:
            return None if computed else 0.0
        return (computed - self.value) / abs(self.value)

    def could_show(self, computed: float) -> bool:
        """Whether `computed` gives these digits when it is rounded, at once or by way of one more digit, or cut off."""
        further_from_zero = computed - self.value
        if self._digits.startswith("-"):
            further_from_zero = -further_from_zero
        return -0.55 * self.unit <= further_from_zero < self.unit

    def cut_off(self, computed: float) -> float:
        """`computed` with this number's digits, and the rest dropped."""
        return math.trunc(computed / self.unit * (1 + 1e-12)) * self.unit

    def with_digits_exchanged(self, computed: float, position: int) -> float:
        """`computed`, rounded as this number is, with the digit at `position` put before the one that it follows."""
        in_units = f"{abs(computed) / self.unit:.0f}"
        digits = list(in_units.zfill(self.digits))
        digits[position - 1], digits[position] = digits[position], digits[position - 1]
        exchanged = int("".join(digits)) * self.unit
        return math.copysign(exchanged, computed)

    @property
    def with_decimal_comma(self) -> "Printed | None":
        """The other reading of a number such as 3,333, which counts as 3333. None if it has only one."""
        if not re.fullmatch(r"[+−-]?[1-9]\d{0,2},\d{3}\s*%?", self.typed.strip()):
            return None
        return Printed(self.typed.replace(",", "."), self.in_points)

    @property
    def with_thousands_point(self) -> "Printed | None":
        """The other reading of a number such as 1.077. None if it has only one."""
        if not re.fullmatch(r"[+−-]?[1-9]\d{0,2}\.\d{3}", self.typed.strip()):
            return None
        return Printed(self.typed.replace(".", ""))

    def like(self, computed: float, more: int = 0) -> str:
        """`computed` written as this number is, with `more` digits."""
        shown = computed * self._scale
        percent = "%" if self.is_percentage else ""
        if "e" in self._digits.lower():
            decimals = self.digits - 1 + more
            return f"{shown:.{decimals}e}{percent}"
        decimals = max(self.decimals + more, 0)
        return f"{shown:,.{decimals}f}{percent}"

    def __str__(self) -> str:
        return self.bound + self.like(self.value)


def _digits_of(typed: str) -> str:
    """The number as Python would write it, with its digits kept; empty if the text is no number."""
    if len(typed) > _LONGEST:
        return ""
    try:
        text = as_typed(_BOUND.sub("", typed, count=1).strip())
    except ValueError:
        return ""
    text = text.translate(LOOKALIKES).removesuffix("%").strip()
    text = re.sub(r"^([+-]) ", r"\1", text)  # A space after the sign.

    text = re.sub(r"^([+-]?)10\^[({]?([+-]?\d{1,3})[)}]?$", r"\g<1>1e\2", text)
    fraction = _FRACTION.fullmatch(text)
    if fraction and float(fraction[2]):  # It is exact, so it gets as many digits as our values are sure of.
        text = f"{float(fraction[1]) / float(fraction[2]):#.6g}"
    elif _GROUPED.fullmatch(text):
        text = re.sub("[, '_]", "", text)
    elif _DECIMAL.fullmatch(text):
        text = text.replace(",", ".").removesuffix(".")
        text = re.sub(r"^([+-]?)\.", r"\g<1>0.", text)  # .5 becomes 0.5
    elif _GROUPED_WITH_DECIMAL_COMMA.fullmatch(text):
        text = re.sub("[. ']", "", text).replace(",", ".")
    else:
        return ""

    if abs(float(text)) >= 1e300:
        return ""
    return text.removeprefix("+")
