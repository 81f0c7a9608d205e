"""The schema of a model's file."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from hivrepro.errors import shorten
from hivrepro.inputs import limits
from hivrepro.inputs.schema import File, Names, Number, Section, Symbolic, Symbols, Text, by_plain_name
from hivrepro.model import largest as model_limits
from hivrepro.model.letters import plain_name
from hivrepro.model.printing import SYMBOL

_DERIVATIVE = re.compile(r"d ?(\w+)(?:\(t\))? ?/ ?d ?t|(\w+)['′’](?:\(t\))?")
_PUNCTUATION = re.compile(r"(?:[,;]|(?<![\d\s])\s*\.)\s*$")
"""With which a paper ends an equation."""


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,199}", text):
        raise ValueError("a name has up to 200 plain letters, digits and _, and does not start with a digit")
    return text


def _symbol(tex: str) -> str:
    if not SYMBOL.fullmatch(tex):
        raise ValueError(r"must be one letter or word with an optional index, such as T_m, \beta_{12} or \bar{c}_1")
    return tex


def _colour(text: str) -> str:
    if not re.fullmatch(r"#[0-9A-Fa-f]{6}", text):
        raise ValueError("must be six hexadecimal digits after a #, in quotes, such as '#D55E00' for red")
    return text


def _short_for(key: str) -> BeforeValidator:
    """Lets `name: 0.3` stand for `name: {key: 0.3}`."""
    return BeforeValidator(lambda data: data if isinstance(data, dict) else {key: data})


def _state_of(derivative: str) -> str:
    """The S of dS/dt, dS(t)/dt or S'; empty for any other text."""
    found = _DERIVATIVE.fullmatch(derivative.strip())
    return plain_name(found[1] or found[2]) if found else ""


def _by_state(written: Any) -> Any:
    """Equations under their states' names. They may also be a list or lines of text, each as in dS/dt = …."""
    if isinstance(written, str):
        written = [line for line in written.splitlines() if line.strip()]
    if not isinstance(written, dict | list):
        return written
    equations = {}
    for key, text in written.items() if isinstance(written, dict) else [("", line) for line in written]:
        state = _state_of(key) or plain_name(key)
        if isinstance(text, list):
            raise ValueError(f"YAML takes the equation of {shorten(state)} for a list; put it in quotes")
        left, _, right = text.partition("=") if isinstance(text, str) else ("", "", "")
        if _state_of(left) and state not in ("", _state_of(left)):
            raise ValueError(
                f"'{shorten(left.strip())}' stands under {shorten(state)}; give each state its own equation"
            )
        if _state_of(left):
            state, text = _state_of(left), right
        if not state or state in equations:
            cause = (
                f"{shorten(state)} has two; keep one" if state else f"'{shorten(str(text))}' must start as in dS/dt ="
            )
            raise ValueError(cause)
        equations[state] = _PUNCTUATION.sub("", text) if isinstance(text, str) else text
    return equations


def _unit_of_time(text: Any) -> Any:
    return text.strip().lower().removesuffix("s") if isinstance(text, str) else text


Identifier = Annotated[str, AfterValidator(_identifier)]
Symbol = Annotated[str, AfterValidator(_symbol)]
Label = Annotated[str, Field(max_length=limits.TITLE)]


class GroupSpec(Section):
    label: Label = ""
    colour: Annotated[str, AfterValidator(_colour)] | None = None
    side: Label = ""


class StateSpec(Section):
    label: Label = ""
    symbol: Symbol | None = None
    infected: bool = False
    initial: str | None = None
    group: str | None = None
    panel: Label = ""


class ParameterSpec(Section):
    value: str | None = None
    meaning: Label = ""
    symbol: Symbol | None = None
    unit: Label = ""
    range: tuple[Number, Number] | None = None
    transmission: bool = False


class DefinitionSpec(Section):
    value: str
    meaning: Label = ""
    symbol: Symbol | None = None
    unit: Label = ""


class FlowSpec(Section):
    source: Symbolic | None = Field(None, alias="from")
    to: Symbolic | None = None
    rate: str
    new_infection: bool | None = None
    reversible: bool = False


class ConstraintSpec(Section):
    holds: str
    cause: Text = ""


Groups = dict[str, Annotated[GroupSpec, _short_for("label")]]
States = Annotated[dict[Identifier, Annotated[StateSpec, _short_for("initial")]], BeforeValidator(by_plain_name)]
Parameters = Annotated[dict[Identifier, Annotated[ParameterSpec, _short_for("value")]], BeforeValidator(by_plain_name)]
Definitions = Annotated[
    dict[Identifier, Annotated[DefinitionSpec, _short_for("value")]], BeforeValidator(by_plain_name)
]
Flows = dict[Identifier, FlowSpec]
Constraints = dict[str, Annotated[ConstraintSpec, _short_for("holds")]]


class ModelSpec(File):
    title: Label = ""
    extends: Text | None = None
    sbml: Text | None = None
    infected: Symbols = []
    new_infections: Names | None = None
    time: Annotated[Literal["year", "month", "week", "day"], BeforeValidator(_unit_of_time)] | None = None
    example: Text | None = None
    population: str | None = None
    persons: Symbols = []
    groups: Groups = {}
    states: Annotated[States, Field(max_length=model_limits.STATES)] = {}
    parameters: Annotated[Parameters, Field(max_length=model_limits.PARAMETERS)] = {}
    definitions: Annotated[Definitions, Field(max_length=model_limits.DEFINITIONS)] = {}
    flows: Annotated[Flows, Field(max_length=model_limits.FLOWS)] = {}
    equations: Annotated[dict[str, str], BeforeValidator(_by_state), Field(max_length=model_limits.STATES)] = {}
    constraints: Constraints = {}
