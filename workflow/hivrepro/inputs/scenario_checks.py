"""The checks of a scenario's names and values against its model. Each raises an InputError at the first fault."""

import math
from collections.abc import Iterable, Mapping

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.numbers import number_or_formula
from hivrepro.inputs.schema import ChangeSpec, ScenarioSpec
from hivrepro.model import events
from hivrepro.model.formula import value_of
from hivrepro.model.model import Constraint, Model, Parameter, Unit, Values
from hivrepro.model.scenario import Change


class Checker:
    """`prefix` leads each key in errors."""

    def __init__(self, model: Model, file: object, prefix: str) -> None:
        self.model = model
        self.file = file
        self.prefix = prefix
        self._from_model: set[str] = set()  # A fault in one of these values lies in the model's file.

    def error(self, key: str, cause: str) -> InputError:
        return InputError(self.file, self.prefix + key, cause)

    def names(self, key: str, given: Iterable[str], known: Mapping[str, object]) -> None:
        kind = "state" if known is self.model.state else "parameter"
        for name in given:
            if name not in known:
                cause = f"unknown {kind} of the {self.model.name} model; {self._hint(name, known)}"
                raise self.error(f"{key}.{shorten(name)}", cause)

    def length(self, spec: ScenarioSpec) -> float | None:
        """The run's length, if it is given.

        `years` counts in the model's unit of time, whatever that is. Any other key must name that unit.
        """
        units = f"{self.model.time}s"
        for key in spec.lengths:
            if key not in ("years", units):
                unit = key.removesuffix("s")
                hint = f"write '{units}' here, or 'time: {unit}' in the model if its rates are per {unit}"
                raise self.error(key, f"the {self.model.name} model counts time in {units}; {hint}")
        if len(spec.lengths) > 1:
            raise self.error(units, "gives the run's length a second time; keep it or 'years'")
        return next(iter(spec.lengths.values()), None)

    def parsed(self, key: str, spec: ChangeSpec) -> Change:
        gains = {}
        for name, text in spec.add.items():
            try:
                gains[name] = number_or_formula(text, self.model.symbols)
            except ValueError as error:
                raise self.error(f"{key}.add.{shorten(name)}", str(error)) from None
        return Change(spec.at, spec.set, spec.scale, gains)

    def completed(self, given: dict[str, float], scale: dict[str, float]) -> dict[str, float]:
        """`given`, scaled, with the model's own values for the rest."""
        model = self.model
        for key, needed in (("set", model.parameter), ("initial", model.state)):
            absent = [name for name in needed if name not in given and name not in model.defaults]
            if absent:
                raise self.error(key, f"lacks {shorten(', '.join(absent), 400)}; the model gives no value")

        values = {name: value * scale.get(name, 1) for name, value in given.items()}
        for name, formula in model.defaults.items():
            if name in given:
                continue
            values[name] = value_of(formula, values) * scale.get(name, 1)
            is_models_number = name in model.symbols and not formula.names and name not in scale
            uses_given_values = any(used in given for used in formula.names)
            if is_models_number:
                self._from_model.add(name)
            elif not uses_given_values and not math.isfinite(values[name]):
                raise InputError(*model.origins[name], f"must be a finite number, but gives {values[name]}")
        return values

    def start(self, spec: ScenarioSpec, parameters: dict[str, float], initial: dict[str, float]) -> None:
        """Check every value that the run starts with."""
        for name, value in spec.set.items():
            self._value_at_start(f"set.{name}", name, value)
        for name, value in parameters.items():
            part = "scale" if name in spec.scale else "set"
            self._value_at_start(f"{part}.{name}", name, value)
        self.constraints("", self.model.constraints, parameters)
        for name, size in initial.items():
            self._value_at_start(f"initial.{name}", name, size)

    def change(self, key: str, change: Change, before: dict[str, float]) -> dict[str, float]:
        """Check a change of the parameters `before`, and give those after it."""
        model = self.model
        if not change.set and not change.scale and not change.add:
            raise self.error(key, "changes nothing; give it 'set', 'scale' or 'add'")
        self.names(f"{key}.add", change.add, model.state)
        for part, values in (("set", change.set), ("scale", change.scale)):
            self.names(f"{key}.{part}", values, model.parameter | model.state)
            for name in values:
                if name in model.parameter:
                    self._can_change(f"{key}.{part}.{name}", name)

        after = change.apply(before)
        for name, value in change.set.items():
            self._value(f"{key}.set.{name}", name, value)
        for name in change.scale:
            if name in model.parameter:
                self._value(f"{key}.scale.{name}", name, after[name])
        self.constraints(f"{key}: ", model.constraints, after)
        return after

    def constraints(self, key: str, constraints: Iterable[Constraint], values: Values) -> None:
        for constraint in constraints:
            if value_of(constraint.holds, values) != 1:
                shown = ", ".join(f"{name} = {values[name]:g}" for name in constraint.keys)
                raise self.error(key + ", ".join(constraint.keys), f"{constraint.cause} ({shown})")

    def _hint(self, name: str, known: Mapping[str, object]) -> str:
        model = self.model
        if name in model.state:
            return "it is a state, so it belongs under 'initial'"
        if name in model.parameter:
            return "it is a parameter, so it belongs under 'set' or 'scale'"
        if name in model.symbols:
            return "it is a definition, which follows from other values"
        return suggest(name, known)

    def _can_change(self, key: str, name: str) -> None:
        if name in events.used_in_timing(self.model) or name in events.set_in_run(self.model):
            raise self.error(key, "times an event or is set by one, so it cannot change part-way")
        if name in self.model.only_at_start:
            raise self.error(key, "only sets values at the start, so this would do nothing")

    def _value_at_start(self, key: str, name: str, value: float) -> None:
        cause = _out_of_range(value, _range_of(self.model, name))
        if cause and name in self._from_model:
            raise InputError(*self.model.origins[name], cause)
        if cause:
            raise self.error(key, cause)

    def _value(self, key: str, name: str, value: float) -> None:
        cause = _out_of_range(value, _range_of(self.model, name))
        if cause:
            raise self.error(key, cause)


def _range_of(model: Model, name: str) -> Parameter:
    """The values that a parameter can take. A state's are given as a parameter's would be."""
    if name in model.parameter:
        return model.parameter[name]
    minimum = -math.inf if model.state[name].signed else 0.0
    return Parameter(name, latex="", meaning="", unit=Unit("persons"), minimum=minimum, maximum=limits.PERSONS)


def _out_of_range(value: float, parameter: Parameter) -> str:
    """Why a parameter cannot take this value; empty if it can."""
    if not math.isfinite(value):
        return f"must be a finite number, but this gives {value}"

    if value < parameter.minimum:
        if parameter.minimum == 0:
            return f"cannot be negative, but is {value:g}"
        return f"cannot be below {parameter.minimum:g}, but is {value:g}"

    if value > parameter.maximum:
        unit = parameter.unit
        if parameter.maximum == unit.maximum == 1:
            return f"a {unit.label} cannot be above 1, but this gives {value:.10g}"
        limit = f"{parameter.maximum:g} {unit.label}".strip()
        return f"the limit is {limit}, but this gives {value:.10g}"
    return ""
