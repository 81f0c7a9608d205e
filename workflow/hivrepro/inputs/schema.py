"""What all files' schemas share, and those of config.yaml and of scenarios."""

import re
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    model_validator,
)

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.model.largest import FORMULA_LENGTH
from hivrepro.model.letters import plain_name

FORMAT = 1
"""The version of these files' format. A file without a `format` key is of version 1."""


def listed(value: Any) -> Any:
    """One value stands for a list of one, and a NumPy array for its list."""
    is_array = hasattr(value, "tolist") and not hasattr(value, "items")
    if is_array:
        value = value.tolist()
    if isinstance(value, list | tuple):
        return value
    return [value]


def _mapping(value: Any) -> Any:
    """A pandas Series is a mapping in all but name."""
    if isinstance(value, dict) or not hasattr(value, "items"):
        return value
    if hasattr(value, "array"):  # Its items() would widen float32 values, and lose the decimals that they stand for.
        pairs = list(zip(value.index, value.array, strict=True))
    else:
        pairs = list(value.items())
    if len(dict(pairs)) < len(pairs):
        raise ValueError("has a repeated name; keep one")
    return dict(pairs)


def by_plain_name(entries: Any) -> Any:
    """A mapping whose keys are a model's names, among which β and beta are one."""
    entries = _mapping(entries)
    if not isinstance(entries, dict):
        return entries
    typed_as: dict[Any, Any] = {}
    for key in entries:
        first = typed_as.setdefault(plain_name(key) if isinstance(key, str) else key, key)
        if first != key:
            raise ValueError(f"{shorten(key)} and {shorten(first)} are one name; keep one")
    return {name: entries[key] for name, key in typed_as.items()}


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text):
        raise ValueError("a name has plain letters, digits and _, and starts with a letter, such as fig_2")
    return text


class Typed(float):
    """A number that remembers how it was typed, since the last zero of 0.10 says how exact it is."""

    text = ""


def _typed(value: Any) -> float:
    number = Typed(to_number(value))
    if isinstance(value, str):
        number.text = value
    return number


Number = Annotated[float, BeforeValidator(to_number)]
Count = Annotated[int, BeforeValidator(to_number), Field(ge=0)]
Length = Annotated[Number, Field(ge=limits.SHORTEST_RUN, le=limits.YEARS)]
Text = Annotated[str, Field(max_length=limits.TEXT)]
FormulaText = Annotated[str, Field(max_length=FORMULA_LENGTH)]
Name = Annotated[str, Field(max_length=60), AfterValidator(_name)]
Names = Annotated[list[Text], BeforeValidator(listed)]
Symbolic = Annotated[Text, AfterValidator(plain_name)]
"""The name of a state or a parameter."""
Symbols = Annotated[list[Symbolic], BeforeValidator(listed)]
Numbers = Annotated[dict[str, Number], BeforeValidator(by_plain_name)]
TypedNumbers = Annotated[dict[str, Annotated[float, PlainValidator(_typed)]], BeforeValidator(by_plain_name)]
Factors = Annotated[dict[str, Annotated[Number, Field(ge=0)]], BeforeValidator(by_plain_name)]
Range = tuple[Number, Number]
Ranges = Annotated[dict[str, Range], BeforeValidator(by_plain_name)]


class _UnknownKey(ValueError):
    def __init__(self, key: str, known: list[str], home: str) -> None:
        is_rest_of_a_value = re.search(r"[\s()]", key)
        if home:
            hint = f"'{key}' belongs {home}"
        elif is_rest_of_a_value:
            hint = "inside { }, put text or a formula that holds a comma in quotes"
        else:
            hint = suggest(key, known)
        super().__init__(f"unknown key; {hint}")
        self.key = key


class Section(BaseModel):
    """Refuses unknown keys, and takes a key with nothing after it as left out."""

    model_config = ConfigDict(frozen=True, str_strip_whitespace=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        data = _mapping(data)
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key, value in data.items():
            is_left_out = value is None and cls.home_of(key)
            if key not in known and not is_left_out:
                raise _UnknownKey(str(key), known, cls.home_of(key))
        return {key: value for key, value in data.items() if value is not None}

    @classmethod
    def home_of(cls, key: str) -> str:
        """Where a key belongs that is of a related kind of entry, as in "under 'numbers'"."""
        return ""


class File(Section):
    @model_validator(mode="before")
    @classmethod
    def _readable_format(cls, data: Any) -> Any:
        version = data.get("format") if isinstance(data, dict) else None
        if version is not None and to_number(version) > FORMAT:
            raise ValueError(f"format {version} needs a later release of hivrepro; this one reads {FORMAT}")
        return data

    format: Count = FORMAT


class ChangeSpec(Section):
    at: Annotated[Number, Field(ge=0)]
    set: Numbers = {}
    scale: Factors = {}
    add: Annotated[dict[str, Annotated[str, BeforeValidator(str)]], BeforeValidator(by_plain_name)] = {}


class ScenarioSpec(File):
    base: Text | None = None
    model: Text | None = None
    title: Annotated[str, Field(max_length=limits.TITLE)] | None = None
    set: TypedNumbers = {}
    scale: Factors = {}
    initial: Numbers = {}
    years: Length | None = None
    months: Length | None = None
    weeks: Length | None = None
    days: Length | None = None
    changes: Annotated[list[ChangeSpec], BeforeValidator(listed), Field(max_length=limits.CHANGES)] = []

    @property
    def lengths(self) -> dict[str, float]:
        """The run's length under each key that gives it."""
        given = {key: getattr(self, key) for key in ("years", "months", "weeks", "days")}
        return {key: length for key, length in given.items() if length}


class FigureSettings(Section):
    formats: Annotated[list[Literal["png", "pdf", "svg"]], BeforeValidator(listed)] = ["png", "pdf"]
    dpi: Annotated[Count, Field(ge=50, le=1200)] = 200


class Uncertainty(Section):
    """The ranges sampled around one scenario. Parameters not named keep their value."""

    base: Text
    within_factor: dict[str, Annotated[Number, Field(gt=1, le=1000)]] = {}
    between: Ranges = {}
    one_minus: dict[str, str] = {}


class Robustness(Section):
    seed: Count = 0
    samples: Annotated[Count, Field(ge=16, le=limits.SWEEP_SAMPLES)] = 1024
    jobs: Annotated[Count, Field(ge=1, le=1000)] = 1
    models: dict[Name, Uncertainty] = {}


class Calibration(Section):
    seed: Count = 2026
    false_values: Annotated[Count, Field(ge=1, le=100_000)] = 540
    planted: Annotated[Count, Field(ge=1, le=100_000)] = 225


class WhatIfSpec(Section):
    """A paper with other values of parameters."""

    paper: Text
    set: Numbers


class Settings(File):
    papers: Names = []
    strict: bool = False
    require_simulators: bool = False
    preload: bool = True
    figures: FigureSettings = FigureSettings()
    notebooks: dict[Name, dict[str, Any] | None] = {}
    notebook_inputs: dict[str, Names] = {}
    what_ifs: dict[str, WhatIfSpec] = {}
    robustness: Robustness = Robustness()
    calibration: Calibration = Calibration()


Checked = TypeVar("Checked", bound=BaseModel)

_CAUSES = {
    "missing": "is missing",
    "dict_type": "must hold 'name: value' pairs, with a space after each colon",
    "model_type": "must hold 'key: value' pairs, with a space after each colon",
    "string_type": "must be text",
    "too_long": "has more than the limit of {max_length} entries",
    "string_too_long": "is longer than the limit of {max_length} characters",
    "greater_than_equal": "must be at least {ge:,g}, not {input}",
    "less_than_equal": "{input} is above the limit of {le:,.0f}",
    "bool_parsing": "must be true or false, not {input}",
    "int_from_float": "must be a whole number, not {input}",
    "value_error": "{error}",
}


def validate(schema: type[Checked], data: Any, file: object) -> Checked:
    """`data` as an instance of `schema`, or an InputError that lists its faults."""
    try:
        return schema.model_validate(data)
    except ValidationError as invalid:
        faults = invalid.errors()
    by_entry = {fault["loc"][:2]: fault for fault in reversed(faults)}  # The first of each.
    first, *others = (_as_error(fault, file) for fault in faults if by_entry[fault["loc"][:2]] is fault)
    raise InputError(file, first.key, first.cause, others)


def _as_error(fault: Any, file: object) -> InputError:
    place = [key for key in fault["loc"] if key != "[key]"]
    error = fault.get("ctx", {}).get("error")
    if isinstance(error, _UnknownKey):
        place.append(error.key)

    cause = _cause_of(fault)
    is_a_bad_name = "[key]" in fault["loc"] and not isinstance(error, _UnknownKey)
    if place and fault["type"] == "value_error" and not is_a_bad_name:
        cause = _misread_by_yaml(place[-1]) or cause

    counted_from_one = [str(key + 1) if isinstance(key, int) else key for key in place]
    return InputError(file, ".".join(counted_from_one), cause)


def _cause_of(fault: Any) -> str:
    """One of Pydantic's errors in our words, where we have any."""
    template = _CAUSES.get(fault["type"])
    if not template:
        return fault["msg"]
    return template.format(**fault.get("ctx", {}), input=shorten(str(fault["input"])))


def _misread_by_yaml(key: str | int) -> str:
    """Inside { }, YAML takes the digits after a comma, or a pair without a space, for a key of its own."""
    if isinstance(key, int):
        return ""
    if key[:1].isdigit():
        return "ambiguous number: inside { }, a comma starts a new key; write 0.5 or 500000, without one"
    if ":" in key:
        return "needs a space after the colon"
    return ""
