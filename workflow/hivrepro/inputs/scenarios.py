"""From a scenario as written to one that can run: laid over its base, then checked against its model."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.schema import ScenarioSpec
from hivrepro.model.model import Constraint, Model, Unit, Values
from hivrepro.model.scenario import Change, Scenario

SUFFIXES = (".yaml", ".yml")


def yaml_files(folder: Path) -> dict[str, Path]:
    """The YAML files in a folder by name. Hidden files and editors' lock files are passed over."""
    found: dict[str, Path] = {}
    folded: dict[str, Path] = {}
    for path in sorted(folder.glob("*")):
        if path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~$")):
            if (twin := folded.setdefault(path.stem.casefold(), path)) != path:
                raise InputError(path, "", f"has the same name as {twin.name}; rename one")
            found[path.stem] = path
    return found


def resolve(spec: ScenarioSpec, name: str, start: Scenario | Model, file: object, prefix: str = "") -> Scenario:
    """`start` is the base, or the model for a scenario that has none. `prefix` leads each key in errors."""
    base = start if isinstance(start, Scenario) else None
    model = start.model if isinstance(start, Scenario) else start
    check = _Checker(model, file, prefix)
    defaults = {p.name: p.default for p in model.parameters if p.default is not None}
    before = base.parameters if base else defaults
    check.names("initial", spec.initial, model.state)
    check.complete("set", before | spec.set, model.parameter, () if base else spec.set)
    parameters = check.change("", Change(0, spec.set, spec.scale), before)

    initial = (base.initial if base else {}) | spec.initial
    check.complete("initial", initial, model.state)
    for state, size in spec.initial.items():
        check.within(f"initial.{state}", size, Unit.PERSONS)
    years = spec.years or (base.years if base else None)
    if years is None:
        raise check.error("years", "is missing")

    inherited = [(f"changes (of {base.name})", change) for change in base.changes] if base else []
    own = [(f"changes.{i}", Change(c.at, c.set, c.scale)) for i, c in enumerate(spec.changes, 1)]
    changes, in_force = sorted(inherited + own, key=lambda entry: entry[1].at), parameters
    for key, change in changes:
        if change.at > years:
            raise check.error(f"{key}.at", f"year {change.at:g} is after the last year, {years:g}; raise 'years'")
        if not change.set and not change.scale:
            raise check.error(key, "changes nothing; give it 'set' or 'scale'")
        in_force = check.change(f"{key}.", change, in_force)

    scenario = Scenario(
        name=name,
        title=" ".join((spec.title or name).split()),
        model=model,
        parameters={key: parameters[key] for key in model.parameter},
        initial={key: initial[key] for key in model.state},
        years=years,
        changes=tuple(change for _, change in changes),
        base=base,
    )
    check.constraints("initial: ", model.initial_constraints, scenario.phases[0] | initial)
    return scenario


class _Checker:
    def __init__(self, model: Model, file: object, prefix: str) -> None:
        self.model, self.file, self.prefix = model, file, prefix

    def error(self, key: str, cause: str) -> InputError:
        return InputError(self.file, self.prefix + key, cause)

    def names(self, key: str, given: Iterable[str], known: Mapping[str, object]) -> None:
        kind = "state" if known is self.model.state else "parameter"
        for name in given:
            if name not in known:
                hint = (
                    "it is a state, so it belongs under 'initial'" if name in self.model.state else suggest(name, known)
                )
                raise self.error(f"{key}.{shorten(name)}", f"unknown {kind} of the {self.model.name} model; {hint}")

    def complete(self, key: str, given: Values, known: Mapping[str, object], typed: Iterable[str] = ()) -> None:
        self.names(key, typed, known)
        if absent := [name for name in known if name not in given]:
            raise self.error(key, f"lacks {', '.join(absent)}")

    def within(self, key: str, value: float, unit: Unit) -> None:
        if value < 0:
            raise self.error(key, f"cannot be negative, but is {value:g}")
        if value > unit.maximum:
            bound = (
                f"a {unit.label} cannot be above 1"
                if unit.maximum == 1
                else f"the limit is {unit.maximum:g} {unit.label}"
            )
            raise self.error(key, f"{bound}, but this gives {value:.10g}")

    def change(self, key: str, change: Change, before: dict[str, float]) -> dict[str, float]:
        self.names(f"{key}set", change.set, self.model.parameter)
        self.names(f"{key}scale", change.scale, self.model.parameter)
        after = change.apply(before)
        for part, values in (("set", change.set), ("scale", {name: after[name] for name in change.scale})):
            for name, value in values.items():
                self.within(f"{key}{part}.{name}", value, self.model.parameter[name].unit)
        self.constraints(key.rstrip(".") + ": " if key else "", self.model.constraints, after)
        return after

    def constraints(self, key: str, constraints: Iterable[Constraint], values: Values) -> None:
        for constraint in constraints:
            if not constraint.holds(values):
                shown = ", ".join(f"{name} = {values[name]:g}" for name in constraint.keys)
                raise self.error(key + ", ".join(constraint.keys), f"{constraint.cause} ({shown})")
