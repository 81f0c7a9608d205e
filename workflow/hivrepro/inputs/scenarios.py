"""From a scenario as written to one that can run: laid over its base, then checked against its model."""

import math
from collections.abc import Iterable, Mapping

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.formats.numbers import number_or_formula
from hivrepro.inputs.schema import ChangeSpec, ScenarioSpec
from hivrepro.model import events
from hivrepro.model.formula import value_of
from hivrepro.model.model import Constraint, Model, Parameter, Unit, Values
from hivrepro.model.scenario import Change, Scenario

DEFAULT_YEARS = 100.0


def resolve(
    spec: ScenarioSpec,
    name: str,
    model: Model,
    base: Scenario | None,
    file: object,
    prefix: str = "",
    example: Scenario | None = None,
) -> Scenario:
    """`prefix` leads each key in errors. `example` gives the values that neither the scenario nor the model does."""
    check = _Checker(model, file, prefix)
    if base and base.model.time != model.time:
        raise check.error("base", f"counts time in {base.model.time}s, but the {model.name} model in {model.time}s")
    check.names("initial", spec.initial, model.state)
    check.names("set", spec.set, model.parameter)
    check.names("scale", spec.scale, model.parameter)
    given = {n: v for n, v in _values(example).items() if n not in model.defaults} if example else {}
    given |= (
        {n: v for n, v in _values(base).items() if n not in base.derived or n not in model.defaults} if base else {}
    )
    given = {n: v for n, v in given.items() if n in model.state or n in model.parameter} | spec.set | spec.initial
    values = check.completed(given, spec.scale)
    parameters, initial = ({key: values[key] for key in names} for names in (model.parameter, model.state))
    check.parameters("", Change(0, spec.set, spec.scale), parameters, everything=True)
    for state, size in initial.items():
        check.within(f"initial.{state}", size, _range_of(model, state))

    years = check.length(spec) or next((other.years for other in (base, example) if other), DEFAULT_YEARS)
    inherited = [(f"changes (of {base.name})", change) for change in base.changes] if base else []
    own = [(f"changes.{i}", check.parsed(f"changes.{i}", change)) for i, change in enumerate(spec.changes, 1)]
    changes, in_force = sorted(inherited + own, key=lambda entry: entry[1].at), parameters
    unit = model.time
    for key, change in changes:
        if change.at > years:
            raise check.error(f"{key}.at", f"{unit} {change.at:g} is after the last {unit}, {years:g}; raise '{unit}s'")
        in_force = check.change(key, change, in_force)

    following = (n for n in (*parameters, *initial) if n not in given and n not in spec.scale)
    scenario = Scenario(
        name=name,
        title=" ".join((spec.title or name).split()),
        model=model,
        parameters=parameters,
        initial=initial,
        years=years,
        changes=tuple(change for _, change in changes),
        base=base,
        derived=tuple(n for n in following if model.defaults[n].names),
    )
    check.constraints("initial: ", model.initial_constraints, scenario.phases[0] | initial)
    return scenario


def is_complete(spec: ScenarioSpec, model: Model) -> bool:
    """Whether a scenario and its model give every value, so that nothing is left for the model's example."""
    given = {*spec.set, *spec.initial, *model.defaults}
    return bool(spec.lengths) and given >= {*model.state, *model.parameter}


def _values(scenario: Scenario) -> dict[str, float]:
    return scenario.parameters | scenario.initial


def _range_of(model: Model, name: str) -> Parameter:
    """A state's is given as a parameter's would be."""
    if name in model.parameter:
        return model.parameter[name]
    low = -math.inf if model.state[name].signed else 0.0
    return Parameter(name, "", "", Unit("persons"), None, low, limits.PERSONS)


def _out_of_range(value: float, parameter: Parameter) -> str:
    low, high, unit = parameter.minimum, parameter.maximum, parameter.unit
    if not math.isfinite(value):
        return f"must be a finite number, but this gives {value}"
    if value < low:
        bound = f"cannot be below {low:g}" if low else "cannot be negative"
        return f"{bound}, but is {value:g}"
    if value > high:
        is_share = high == unit.maximum == 1
        bound = f"a {unit.label} cannot be above 1" if is_share else f"the limit is {high:g} {unit.label}".strip()
        return f"{bound}, but this gives {value:.10g}"
    return ""


class _Checker:
    def __init__(self, model: Model, file: object, prefix: str) -> None:
        self.model = model
        self.file = file
        self.prefix = prefix
        self._from_model: set[str] = set()

    def error(self, key: str, cause: str) -> InputError:
        return InputError(self.file, self.prefix + key, cause)

    def names(self, key: str, given: Iterable[str], known: Mapping[str, object]) -> None:
        model = self.model
        for name in given:
            if name not in known:
                if name in model.state:
                    hint = "it is a state, so it belongs under 'initial'"
                elif name in model.parameter and known is model.state:
                    hint = "it is a parameter, so it belongs under 'set' or 'scale'"
                elif name in model.symbols:
                    hint = "it is a definition, which follows from other values"
                else:
                    hint = suggest(name, known)
                kind = "state" if known is model.state else "parameter"
                raise self.error(f"{key}.{shorten(name)}", f"unknown {kind} of the {model.name} model; {hint}")

    def length(self, spec: ScenarioSpec) -> float | None:
        """`years` counts in the model's unit of time, whatever that is. Any other key must name that unit."""
        own = f"{self.model.time}s"
        for key in spec.lengths:
            if key not in ("years", own):
                hint = f"write '{own}' here, or 'time: {key[:-1]}' in the model if its rates are per {key[:-1]}"
                raise self.error(key, f"the {self.model.name} model counts time in {own}; {hint}")
        if len(spec.lengths) > 1:
            raise self.error(own, "gives the run's length a second time; keep it or 'years'")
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
        for key, known in (("set", self.model.parameter), ("initial", self.model.state)):
            if absent := [name for name in known if name not in given and name not in self.model.defaults]:
                raise self.error(key, f"lacks {shorten(', '.join(absent), 400)}; the model gives no value")
        values = {name: value * scale.get(name, 1) for name, value in given.items()}
        for name, formula in self.model.defaults.items():
            if name not in given:
                values[name] = value_of(formula, values) * scale.get(name, 1)
                if name in self.model.symbols and not formula.names and name not in scale:
                    self._from_model.add(name)
                elif not math.isfinite(values[name]) and given.keys().isdisjoint(formula.names):
                    raise InputError(*self.model.origins[name], f"must be a finite number, but gives {values[name]}")
        return values

    def within(self, key: str, value: float, parameter: Parameter) -> None:
        if cause := _out_of_range(value, parameter):
            if parameter.name in self._from_model and not key.startswith("changes"):
                raise InputError(*self.model.origins[parameter.name], cause)
            raise self.error(key, cause)

    def change(self, key: str, change: Change, before: dict[str, float]) -> dict[str, float]:
        if not change.set and not change.scale and not change.add:
            raise self.error(key, "changes nothing; give it 'set', 'scale' or 'add'")
        self.names(f"{key}.add", change.add, self.model.state)
        model = self.model
        timing = {name for event in model.events for name in (*event.when.names, *event.delay.names)}
        for part, values in (("set", change.set), ("scale", change.scale)):
            self.names(f"{key}.{part}", values, model.parameter | model.state)
            for name in values.keys() - model.state.keys():
                if name in timing or name in events.set_in_run(model):
                    raise self.error(
                        f"{key}.{part}.{name}", "times an event or is set by one, so it cannot change part-way"
                    )
                if name not in model.in_rates and any(name in formula.names for formula in model.defaults.values()):
                    raise self.error(f"{key}.{part}.{name}", "only sets values at the start, so this would do nothing")
        self.parameters(f"{key}.", change, after := change.apply(before))
        return after

    def parameters(self, key: str, change: Change, after: dict[str, float], everything: bool = False) -> None:
        for name, value in change.set.items():
            self.within(f"{key}set.{name}", value, _range_of(self.model, name))
        for name in after if everything else [name for name in change.scale if name in after]:
            part = "scale" if name in change.scale else "set"
            self.within(f"{key}{part}.{name}", after[name], self.model.parameter[name])
        self.constraints(key.rstrip(".") + ": " if key else "", self.model.constraints, after)

    def constraints(self, key: str, constraints: Iterable[Constraint], values: Values) -> None:
        for constraint in constraints:
            if value_of(constraint.holds, values) != 1:
                shown = ", ".join(f"{name} = {values[name]:g}" for name in constraint.keys)
                raise self.error(key + ", ".join(constraint.keys), f"{constraint.cause} ({shown})")
