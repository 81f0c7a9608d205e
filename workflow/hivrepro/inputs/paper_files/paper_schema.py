"""The schema of a paper's file, without its claims."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from hivrepro.inputs.paper_files.output_kinds import AnyFigure, AnyTable, StatesFigure
from hivrepro.inputs.schema import File, Name, Names, ScenarioSpec, Section, Text, listed


def _flag_or_names(value: Any) -> Any:
    """`true` or `false`; or else one name, or a list of them."""
    if isinstance(value, bool):
        return value
    flags = {"true": True, "yes": True, "false": False, "no": False}
    return flags.get(str(value).strip().lower(), listed(value))


def _empty_if_none(value: Any) -> Any:
    return {} if value is None else value


class FactorSpec(Section):
    """A slider of the explorer that multiplies several parameters."""

    label: Text = ""
    parameters: Names


class PaperSpec(File):
    label: Text
    title: Text = ""
    citation: Text = ""
    doi: Text = ""
    model: Text
    exact: Annotated[bool | list[Text], BeforeValidator(_flag_or_names)] = False
    scenarios: dict[Name, Annotated[ScenarioSpec, BeforeValidator(_empty_if_none)]]
    figures: dict[Name, AnyFigure] = {}
    tables: dict[Name, AnyTable] = {}
    factors: dict[Name, FactorSpec] = {}

    def is_exact(self, parameter: str) -> bool:
        """Whether the authors chose this value, and did not round it for print."""
        if isinstance(self.exact, bool):
            return self.exact
        return parameter in self.exact

    @property
    def figures_of_states(self) -> dict[str, StatesFigure]:
        return {name: figure for name, figure in self.figures.items() if isinstance(figure, StatesFigure)}

    @property
    def exported(self) -> list[str]:
        """The scenarios, and the calibrated run of each figure that has one."""
        calibrated = [f"{name}_calibrated" for name, spec in self.figures_of_states.items() if spec.calibrate_to]
        return [*self.scenarios, *calibrated]
