"""From a scenario as written to one that can run: laid over its base, then checked against its model."""

from hivrepro.inputs.scenario_checks import Checker
from hivrepro.inputs.schema import ScenarioSpec
from hivrepro.model.model import Model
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
    check = Checker(model, file, prefix)
    if base and base.model.time != model.time:
        raise check.error("base", f"counts time in {base.model.time}s, but the {model.name} model in {model.time}s")
    check.names("initial", spec.initial, model.state)
    check.names("set", spec.set, model.parameter)
    check.names("scale", spec.scale, model.parameter)

    typed = {key: (float(value), getattr(value, "text", "")) for key, value in spec.set.items()}
    given = _inherited(model, base, example) | {key: value for key, (value, _) in typed.items()} | spec.initial
    values = check.completed(given, spec.scale)
    parameters = {key: values[key] for key in model.parameter}
    initial = {key: values[key] for key in model.state}
    check.start(spec, parameters, initial)

    earlier = base or example
    years = check.length(spec) or (earlier.years if earlier else DEFAULT_YEARS)
    changes = _checked_changes(check, spec, base, parameters, years)
    from_model = [key for key in (*parameters, *initial) if key not in given and key not in spec.scale]

    scenario = Scenario(
        name=name,
        title=" ".join((spec.title or name).split()),
        model=model,
        parameters=parameters,
        initial=initial,
        years=years,
        changes=changes,
        base=base,
        typed=typed,
        derived=tuple(key for key in from_model if model.defaults[key].names),
    )
    check.constraints("initial: ", model.initial_constraints, scenario.phases[0] | initial)
    return scenario


def is_complete(spec: ScenarioSpec, model: Model) -> bool:
    """Whether a scenario and its model give every value, so that nothing is left for the model's example."""
    given = {*spec.set, *spec.initial, *model.defaults}
    needed = {*model.state, *model.parameter}
    return bool(spec.lengths) and needed <= given


def _inherited(model: Model, base: Scenario | None, example: Scenario | None) -> dict[str, float]:
    """The base's values, but for those that follow from a formula; and the example's, where the model has none."""
    values = {}
    if example:
        for key, value in (example.parameters | example.initial).items():
            if key not in model.defaults:
                values[key] = value
    if base:
        for key, value in (base.parameters | base.initial).items():
            is_worked_out_again = key in base.derived and key in model.defaults
            if not is_worked_out_again:
                values[key] = value
    return {key: value for key, value in values.items() if key in model.state or key in model.parameter}


def _checked_changes(
    check: Checker, spec: ScenarioSpec, base: Scenario | None, parameters: dict[str, float], years: float
) -> tuple[Change, ...]:
    """The base's changes and the scenario's own, in order of time."""
    keyed = []
    if base:
        keyed += [(f"changes (of {base.name})", change) for change in base.changes]
    for number, written in enumerate(spec.changes, 1):
        key = f"changes.{number}"
        keyed.append((key, check.parsed(key, written)))
    keyed.sort(key=lambda entry: entry[1].at)

    unit = check.model.time
    for key, change in keyed:
        if change.at > years:
            raise check.error(f"{key}.at", f"{unit} {change.at:g} is after the last {unit}, {years:g}; raise '{unit}s'")
        parameters = check.change(key, change, parameters)
    return tuple(change for _, change in keyed)
