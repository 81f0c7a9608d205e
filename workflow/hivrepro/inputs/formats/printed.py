"""A number as a paper prints it: a value, and the digits that say how exact it is."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

_DECIMAL = re.compile(r"-?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?([eE][+-]?\d{1,2})?")


@dataclass(frozen=True)
class Printed:
    typed: str

    @staticmethod
    def is_valid(text: str) -> bool:
        return bool(_DECIMAL.fullmatch(text.replace("−", "-")))

    @property
    def text(self) -> str:
        """Without thousands separators."""
        return self.typed.replace(",", "").replace("−", "-")

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def decimals(self) -> int:
        return -int(Decimal(self.text).as_tuple().exponent)

    @property
    def digits(self) -> int:
        """The significant ones."""
        return len(Decimal(self.text).as_tuple().digits)

    @property
    def unit(self) -> float:
        """One in the last printed digit."""
        return 10.0**-self.decimals

    def matches(self, computed: Any) -> Any:
        """Whether `computed`, a float or an array, rounds to this number."""
        return abs(computed - self.value) <= self.unit / 2

    def could_show(self, computed: Any) -> Any:
        """Whether `computed` gives these digits when it is rounded, at once or by way of one more digit, or cut off."""
        beyond = (computed - self.value) * (-1 if self.text.startswith("-") else 1)
        return (beyond >= -0.55 * self.unit) & (beyond < self.unit)

    def like(self, computed: float, more: int = 0) -> str:
        """`computed` written with this number's digits, and `more` decimals."""
        return f"{computed:,.{max(self.decimals + more, 0)}f}"

    def __str__(self) -> str:
        return self.like(self.value)
