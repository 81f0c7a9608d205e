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
    """Half a unit of its last digit; 0 for a value that is exact, such as 0 or 1/6."""


def printed_parameters(project: Project, scenario: Scenario) -> dict[str, PrintedParameter]:
    """By name. A parameter that the model derives from others has none."""
    files = _RawFiles()
    found = {}
    for name in scenario.parameters:
        if name not in scenario.derived and (source := _source(project, scenario, name, files)):
            value, typed = source
            found[name] = PrintedParameter(name, value, margin_of(value, typed))
    return found


def margin_of(value: float, typed: str) -> float:
    text = typed or repr(value).removesuffix(".0")
    if not value or not Printed.is_valid(text):
        return 0.0
    printed = Printed(text)
    if printed.decimals != 0 or printed.is_percentage:
        return printed.unit / 2
    zeros = int(Decimal(printed.text).normalize().as_tuple().exponent)
    return 10.0 ** max(0, min(zeros, printed.digits - _FEWEST_DIGITS_OF_A_WHOLE_NUMBER)) / 2


class _RawFiles:
    """The schema turns 0.10 into a float, so its last zero is looked up in the file."""

    def __init__(self) -> None:
        self._read = lru_cache(read_yaml)

    def text(self, path: Path, keys: list[str]) -> str:
        found: Any = self._read(path) if path.suffix.lower() in SUFFIXES else {}
        for key in (*keys, "value"):
            if isinstance(found, dict):
                found = found.get(key)
        return found if isinstance(found, str) else ""


def _source(project: Project, scenario: Scenario, name: str, files: _RawFiles) -> tuple[float, str] | None:
    """The value as it was first given, and its text where that is known."""
    for step in scenario.lineage:
        paper, _, short = step.name.partition("/")
        given = project.paper(paper).scenarios[short].set
        if name in given:
            return given[name], files.text(project.file("papers", paper), ["scenarios", short, "set", name])
    default = scenario.model.defaults.get(name)
    if default is None:
        return scenario.lineage[-1].parameters.get(name, scenario.parameters[name]), ""
    if default.names:
        return None
    file, _ = scenario.model.origins[name]
    return value_of(default, {}), files.text(Path(str(file)), ["parameters", name])
