"""The parameter values that a paper prints, each with how far its rounding could have moved it."""

from typing import NamedTuple

from hivrepro.inputs.formats.printed import Printed
from hivrepro.model.formula import value_of
from hivrepro.model.scenario import Scenario


class PrintedParameter(NamedTuple):
    """Scenarios that have the same printed value of a parameter, or a multiple of it, share one of these."""

    name: str
    value: float
    margin: float
    """Half a unit of its last digit; 0 for a value that has none, such as 0 or 1/6."""
    is_exact: bool = False
    """The authors chose it, so rounding in print cannot have moved it."""


def printed_parameters(scenario: Scenario) -> dict[str, PrintedParameter]:
    """A scenario's printed values by name. A parameter that the model derives from others has none."""
    printed = {}
    for name in scenario.parameters:
        source = None if name in scenario.derived else _source(scenario, name)
        if source:
            value, typed = source
            printed[name] = PrintedParameter(name, value, margin_of(value, typed), _is_exact(scenario, name))
    return printed


def margin_of(value: float, typed: str) -> float:
    """Half a unit of the last digit of a value that was typed so."""
    text = typed or repr(value).removesuffix(".0")
    if not value or "/" in text or not Printed.is_valid(text):
        return 0.0
    return Printed(text).unit / 2


def _is_exact(scenario: Scenario, name: str) -> bool:
    """Whether the paper says so, or the one that it takes the value from."""
    for ancestor in scenario.lineage:
        if name in ancestor.exact:
            return True
        if name in ancestor.typed:
            return False
    return False


def _source(scenario: Scenario, name: str) -> tuple[float, str] | None:
    """The value as it was first given, and its text where that is known. None if it follows from other values."""
    for ancestor in scenario.lineage:
        if name in ancestor.typed:
            return ancestor.typed[name]

    default = scenario.model.defaults.get(name)
    if default is None:  # It came from the model's example.
        first_base = scenario.lineage[-1]
        return first_base.parameters.get(name, scenario.parameters[name]), ""
    if default.names:
        return None
    return value_of(default, {}), scenario.model.parameter[name].typed
