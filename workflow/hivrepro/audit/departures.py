"""A departure from what a paper prints: in its parameters, its arithmetic, or the way its run was made and read."""

from dataclasses import dataclass, replace

from hivrepro.inputs.schema import PublishedSpec
from hivrepro.model.formula import Formula
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text
from hivrepro.model.scenario import Scenario


@dataclass(frozen=True)
class Departure:
    """`start` names the scenario whose initial state is borrowed. `hold` fixes every switch at true or false."""

    set: tuple[tuple[str, float], ...] = ()
    exchange: tuple[tuple[str, ...], ...] = ()
    round: tuple[tuple[str, int], ...] = ()
    before_changes: bool = False
    read_at: float | None = None
    start: str = ""
    hold: bool | None = None

    def over(self, given: "Departure") -> "Departure":
        return Departure(
            tuple(sorted((dict(given.set) | dict(self.set)).items())),
            tuple(sorted(tuple(sorted(pair)) for pair in (*given.exchange, *self.exchange))),
            tuple(sorted((dict(given.round) | dict(self.round)).items())),
            self.before_changes or given.before_changes,
            given.read_at if self.read_at is None else self.read_at,
            self.start or given.start,
            given.hold if self.hold is None else self.hold,
        )

    @property
    def of_the_run(self) -> bool:
        return self.read_at is not None or bool(self.start) or self.hold is not None

    def parameters(self, scenario: Scenario) -> dict[str, float]:
        return self.applied(scenario.parameters if self.before_changes else scenario.final_parameters)

    def applied(self, parameters: dict[str, float]) -> dict[str, float]:
        p = parameters | {name: value for name, value in self.set if name in parameters}
        for a, b in (pair for pair in self.exchange if p.keys() >= {*pair}):
            p[a], p[b] = p[b], p[a]
        return p

    def __str__(self) -> str:
        parts = [f"{name} = {value:g}" for name, value in self.set]
        parts += [f"{a} and {b} exchanged" for a, b in self.exchange]
        parts += [f"{name.replace('_', ' ')} rounded to {decimals} decimals" for name, decimals in self.round]
        parts += ["without the run's changes"] * self.before_changes
        parts += [] if self.read_at is None else [f"the run read at time {self.read_at:g}"]
        parts += [f"started as {self.start} is"] * bool(self.start)
        parts += [] if self.hold is None else [f"the switch held in its {'first' if self.hold else 'second'} branch"]
        return ", ".join(parts)


def named(published: PublishedSpec) -> dict[str, Departure]:
    """The variants of a published file."""
    found: dict[str, Departure] = {}
    for name, spec in published.variants.items():
        exchange = (spec.exchange,) if spec.exchange else ()
        own = Departure(tuple(spec.set.items()), exchange, tuple(spec.round.items()), spec.before_changes)
        own = replace(own, read_at=spec.read_at, start=spec.start, hold=spec.hold)
        found[name] = own.over(found[spec.given] if spec.given else Departure())
    return found


def switches(model: Model) -> list[str]:
    """The conditions on the states by which the model's rates switch."""
    formulas = (*(d.value for d in model.definitions if d.name in model.in_rates), *(f.rate for f in model.flows))
    conditions = (part.args[0] for formula in formulas for part in formula.parts() if part.op == "if")
    return list(dict.fromkeys(as_text(condition) for condition in conditions if _is_switch(model, condition)))


def held(model: Model, branch: bool) -> Model:
    """The model with every switch fixed."""

    def fixed(formula: Formula) -> Formula:
        if formula.op == "if" and _is_switch(model, formula.args[0]):
            return fixed(formula.args[1 if branch else 2])
        return formula._replace(args=tuple(map(fixed, formula.args)))

    return replace(
        model,
        name=f"{model.name} ({'first' if branch else 'second'} branch)",
        definitions=tuple(replace(definition, value=fixed(definition.value)) for definition in model.definitions),
        flows=tuple(replace(flow, rate=fixed(flow.rate)) for flow in model.flows),
    )


def _is_switch(model: Model, condition: Formula) -> bool:
    return not model.used_by([condition]).isdisjoint(model.state)
