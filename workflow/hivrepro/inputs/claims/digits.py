"""The parameter values that a paper prints, each with how far its rounding could have moved it."""

from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from hivrepro.inputs.folders.folder import SUFFIXES
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.project import Project
from hivrepro.model.formula import value_of
from hivrepro.model.scenario import Scenario

_FEWEST_DIGITS_OF_A_WHOLE_NUMBER = 2
"""1000 may stand for anything from 950 to 1050."""


class PrintedParameter(NamedTuple):
    """Scenarios that have the same printed value of a parameter, or a multiple of it, share one of these."""

    name: str
    value: float
    margin: float
    """Half a unit of its last digit; 0 for a value that has none, such as 0 or 1/6."""
    is_exact: bool = False
    """The authors chose it, so rounding in print cannot have moved it."""


def printed_parameters(project: Project, scenario: Scenario) -> dict[str, PrintedParameter]:
    """A scenario's printed values by name. A parameter that the model derives from others has none."""
    files = _RawFiles()
    printed = {}
    for name in scenario.parameters:
        if name in scenario.derived:
            continue
        source = _source(project, scenario, name, files)
        if source:
            value, typed = source
            printed[name] = PrintedParameter(name, value, margin_of(value, typed), _is_exact(project, scenario, name))
    return printed


def _is_exact(project: Project, scenario: Scenario, name: str) -> bool:
    """Whether the paper says so, or the one that it takes the value from."""
    for ancestor in scenario.lineage:
        paper = project.paper(ancestor.paper)
        if paper.is_exact(name):
            return True
        if name in paper.scenarios[ancestor.short_name].set:
            return False
    return False


def margin_of(value: float, typed: str) -> float:
    """Half a unit of the last digit of a value that was typed so. A whole number's last zeros may be no digits."""
    text = typed or repr(value).removesuffix(".0")
    if not value or not Printed.is_valid(text):
        return 0.0
    printed = Printed(text)
    is_whole = printed.decimals == 0 and not printed.is_percentage
    if not is_whole:
        return printed.unit / 2

    last_zeros = int(Decimal(printed.text).normalize().as_tuple().exponent)
    most_to_drop = printed.digits - _FEWEST_DIGITS_OF_A_WHOLE_NUMBER
    dropped = max(0, min(last_zeros, most_to_drop))
    return 10.0**dropped / 2


class _RawFiles:
    """The schema turns 0.10 into a float, so its last zero is looked up in the file."""

    def __init__(self) -> None:
        self._read = lru_cache(read_yaml)

    def text(self, path: Path, keys: list[str]) -> str:
        """What stands under these keys, or under `value` below them. Empty if nothing does, or the file is SBML."""
        if path.suffix.lower() not in SUFFIXES:
            return ""
        found: Any = self._read(path)
        for key in (*keys, "value"):
            if isinstance(found, dict):
                found = found.get(key)
        return found if isinstance(found, str) else ""


def _source(project: Project, scenario: Scenario, name: str, files: _RawFiles) -> tuple[float, str] | None:
    """The value as it was first given, and its text where that is known. None if it follows from other values."""
    for ancestor in scenario.lineage:
        paper, _, short_name = ancestor.name.partition("/")
        given = project.paper(paper).scenarios[short_name].set
        if name in given:
            typed = files.text(project.file("papers", paper), ["scenarios", short_name, "set", name])
            return given[name], typed

    default = scenario.model.defaults.get(name)
    if default is None:  # It came from the model's example.
        first_base = scenario.lineage[-1]
        return first_base.parameters.get(name, scenario.parameters[name]), ""
    if default.names:
        return None
    file, _ = scenario.model.origins[name]
    typed = files.text(Path(str(file)), ["parameters", name])
    return value_of(default, {}), typed
