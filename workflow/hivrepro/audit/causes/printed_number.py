"""A printed number, as the search sees it."""

from typing import NamedTuple

from hivrepro.inputs.formats.printed import Printed
from hivrepro.model.formula import Formula


class Quantity(NamedTuple):
    """What is computed. `closed_form` names the paper's own formula for it, if it has one."""

    scenario: str
    formula: Formula
    closed_form: str = ""


class Number(NamedTuple):
    """It `is_close` if the paper calls it approximate, and ours is near enough."""

    key: str
    quantity: Quantity
    printed: Printed
    ours: float
    is_close: bool = False

    @property
    def is_mismatch(self) -> bool:
        return not self.printed.matches(self.ours)

    @property
    def gap(self) -> float:
        return abs(self.printed.value - self.ours)

    @property
    def calculation(self) -> tuple[str, ...]:
        """Numbers that come from one piece of work have the same, as the entries of one equilibrium do."""
        operations = {part.op for part in self.quantity.formula.parts()}
        return self.quantity.scenario, *sorted(operations & {"R0", "equilibrium", "disease_free", "elasticity"})
