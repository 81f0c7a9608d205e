"""The kinds of figure and of table in a paper's file. An entry's keys tell its kind."""

import re
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from hivrepro.inputs.schema import Count, FormulaText, Length, Names, Range, Ranges, Section, Symbols, Text, listed

_NEEDS_RUNS = "needs 'runs', the scenarios to show"


def _labelled(value: Any) -> Any:
    """A formula without a label is its own label."""
    if isinstance(value, dict):
        return value
    return {str(formula): formula for formula in listed(value)}


def _file_name(text: str) -> str:
    if not text or re.search(r"[/\\{}<>\x00-\x1f]", text):
        raise ValueError("must be the name of a file in config/data, without a folder or any of { } < >")
    return text


class DataSpec(Section):
    file: Annotated[Text, AfterValidator(_file_name)]
    unit: Literal["persons", "percent"]
    label: Text
    years: tuple[Count, Count]
    groups: dict[str, Text] = {}


class Captioned(Section):
    """Any figure or table. `choices` are what the paper leaves open and we decided."""

    described: ClassVar[str] = ""

    caption: Text = ""
    alt: Text = ""
    choices: Text = ""
    runs: Names = []

    @classmethod
    def home_of(cls, key: str) -> str:
        kinds = [kind.described for kind in _KINDS if key in kind.model_fields]
        return "to " + ", or to ".join(kinds) if kinds else ""


class Diagram(Captioned):
    """The flow diagram; or a figure that the paper's own code draws from no run."""


class DataFigure(Captioned):
    described = "a figure of data"

    data: DataSpec

    @model_validator(mode="after")
    def _has_no_runs(self) -> Self:
        if self.runs:
            raise ValueError("has both 'data' and 'runs'; to draw points beside a run, give 'plot' and 'points'")
        return self


class _OfRuns(Captioned):
    @model_validator(mode="after")
    def _has_runs(self) -> Self:
        if not self.runs:
            raise ValueError(_NEEDS_RUNS)
        return self


class _WithAxes(_OfRuns):
    log: Annotated[list[Literal["x", "y"]], BeforeValidator(listed)] = []


class StatesFigure(_WithAxes):
    described = "a figure of states over time"

    states: Symbols = []
    phase_plane: bool = False
    calibrate_to: Names = []
    draw_scaled: bool = True
    baseline: bool = True
    until: Length | None = None

    @model_validator(mode="after")
    def _is_one_figure(self) -> Self:
        if self.phase_plane and len(self.states) != 2:
            raise ValueError("a phase plane needs two 'states'")
        if self.phase_plane and self.log:
            raise ValueError("'log' belongs to a figure over time, or to one of formulas")
        return self


class FormulaFigure(_WithAxes):
    described = "a figure with 'plot', the formulas to draw"

    plot: Annotated[dict[Text, FormulaText], BeforeValidator(_labelled)] = {}
    against: Annotated[Ranges, Field(max_length=2)] = {}
    bifurcation: bool = False
    x: FormulaText = ""
    points: Text = ""
    xlabel: Text = ""
    ylabel: Text = ""
    xlim: Range | None = None
    ylim: Range | None = None

    @model_validator(mode="after")
    def _is_one_figure(self) -> Self:
        has_contours = len(self.against) == 2
        has_several_curves = len(self.plot) > 1 or len(self.runs) > 1
        if self.bifurcation and len(self.against) != 1:
            raise ValueError(
                "a bifurcation diagram needs one parameter and its range, as in against: {beta: [0.1, 0.5]}"
            )
        if not self.plot and not self.bifurcation:
            raise ValueError("needs 'plot', the formula to draw")
        if (self.bifurcation or has_contours) and has_several_curves:
            raise ValueError("contours and bifurcation diagrams show one formula of one run")
        if has_contours and (self.x or self.points):
            raise ValueError("contours have their two parameters as axes, and take neither 'x' nor 'points'")
        return self


class RunsTable(_OfRuns):
    """A row for each run, with the claims that name the table, and with a formula in each of `columns`."""

    columns: Annotated[dict[Text, FormulaText], BeforeValidator(_labelled)] = {}


class PastedTableSpec(Captioned):
    described = "a pasted table, which has a 'formula' and either 'file' or 'csv'"

    file: Text = ""
    csv: Annotated[str, StringConstraints(strip_whitespace=False)] = ""  # Its indents place the first line's cells.
    formula: FormulaText = ""
    of: Text = ""
    labels: Text = ""
    set: dict[str, Text] = {}
    rows: dict[str, Text] = {}
    columns: dict[str, Text] = {}
    approximate: bool = False

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if not self.formula or bool(self.file) == bool(self.csv):
            raise ValueError("a pasted table needs a 'formula', and either 'file' or 'csv'")
        if self.runs:
            raise ValueError("'runs' does not go with a pasted table")
        return self


_KINDS: tuple[type[Captioned], ...] = (DataFigure, StatesFigure, FormulaFigure, PastedTableSpec)


def _given(entry: dict[str, Any]) -> dict[str, Any]:
    """Without the keys that are switched off or empty, which say nothing of the kind."""
    return {key: value for key, value in entry.items() if not _is_unset(key, value)}


def _is_unset(key: str, value: Any) -> bool:
    is_on_by_default = key in ("baseline", "draw_scaled")
    return bool(Captioned.home_of(key)) and value in _UNSET and not is_on_by_default


_UNSET: tuple[Any, ...] = (None, "", [], {}, False, "false", "False", "no")


def _figure(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    entry = _given(entry)
    if entry.keys() & {"plot", "against", "bifurcation"}:
        return FormulaFigure.model_validate(entry)
    if "data" in entry:
        return DataFigure.model_validate(entry)
    if entry.keys() & {"runs", "states", "phase_plane", "calibrate_to"}:
        return StatesFigure.model_validate(entry)
    return Diagram.model_validate(entry)


def _table(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    entry = _given(entry)
    if entry.keys() & {"file", "csv", "formula"}:
        return PastedTableSpec.model_validate(entry)
    entry.pop("states", None)  # Files of format 1 may have it, though it never had an effect on a table.
    return RunsTable.model_validate(entry)


AnyFigure = Annotated[Captioned, BeforeValidator(_figure)]
AnyTable = Annotated[Captioned, BeforeValidator(_table)]
