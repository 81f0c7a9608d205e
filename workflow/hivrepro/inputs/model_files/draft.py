"""A model while its files are laid over one another, and the checks that make a Model of it."""

import math
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import cycle
from typing import Any, NamedTuple

from hivrepro.errors import InputError, shorten
from hivrepro.model import limits
from hivrepro.model.formula import Formula, number
from hivrepro.model.model import Constraint, Definition, Event, Flow, Group, Model, Parameter, State, Unit, total
from hivrepro.model.printing import as_text, symbol_of

_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#882255", "#999933", "#332288", "#44AA99", "#AA4499", "#555555"),
)
_MOST = {
    "states": limits.STATES,
    "parameters": limits.PARAMETERS,
    "definitions": limits.DEFINITIONS,
    "flows": limits.FLOWS,
    "events": limits.EVENTS,
}


class Written(NamedTuple):
    """A formula, and where it stands."""

    formula: Formula
    file: object
    key: str


Entries = dict[str, dict[str, Any]]
"""By name, the keys that a model's file gives. Formulas are Written."""


@dataclass
class Draft:
    title: str = ""
    time: str = "year"
    example: str = ""
    population: Written | None = None
    persons: list[str] = field(default_factory=list)
    groups: Entries = field(default_factory=dict)
    states: Entries = field(default_factory=dict)
    parameters: Entries = field(default_factory=dict)
    definitions: Entries = field(default_factory=dict)
    flows: Entries = field(default_factory=dict)
    constraints: Entries = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)

    @property
    def names(self) -> dict[str, Any]:
        return self.states | self.parameters | self.definitions

    def check_size(self, file: object) -> None:
        for part, most in _MOST.items():
            if len(getattr(self, part)) > most:
                raise InputError(file, part, f"has more than the limit of {most:,} entries")

    def finished(self, name: str, file: object) -> Model:
        self.check_size(file)
        for part in ("states", "flows"):
            if not getattr(self, part):
                raise InputError(file, part, "is missing; a model needs at least one")
        self._check_parts(file)
        definitions = _in_order({n: entry["value"] for n, entry in self.definitions.items()})
        defaults, states = self._defaults(), self._states()
        constraints = [self._constraint(entry) for entry in self.constraints.values()]
        counted = self.persons or [state.name for state in states if not state.signed] or list(self.states)
        return Model(
            name=name,
            title=self.title or f"{name} model",
            time=self.time,
            states=states,
            parameters=tuple(self._parameter(n, entry) for n, entry in self.parameters.items()),
            definitions=tuple(Definition(*self._about(n, self.definitions[n]), f) for n, f in definitions.items()),
            flows=tuple(self._flow(n, entry) for n, entry in self.flows.items()),
            population=self.population.formula if self.population else total(counted),
            names_its_population=bool(self.population or self.persons),
            persons=tuple(self.persons),
            origins={name: (written.file, written.key) for name, written in self._given().items()},
            defaults=defaults,
            events=tuple(self.events),
            constraints=tuple(c for c in constraints if c.keys[0] not in self.states),
            initial_constraints=tuple(c for c in constraints if c.keys[0] in self.states),
            example=self.example,
        )

    def _check_parts(self, file: object) -> None:
        entries = (*self.names.values(), *self.flows.values(), *self.constraints.values())
        formulas = (value.formula for entry in entries for value in entry.values() if isinstance(value, Written))
        for count, _ in enumerate(part for formula in formulas for part in formula.parts()):
            if count > limits.FORMULA_PARTS:
                raise InputError(file, "flows", f"the formulas are past the limit of {limits.FORMULA_PARTS:,} parts")

    def _given(self) -> dict[str, Written]:
        values = {
            name: entry["value"] for name, entry in (self.parameters | self.definitions).items() if "value" in entry
        }
        return values | {name: entry["initial"] for name, entry in self.states.items() if "initial" in entry}

    def _defaults(self) -> dict[str, Formula]:
        """The values and initial states that the model gives, with the definitions that they need."""
        given = self._given()
        ordered = _in_order(given)
        needed = set(given) - set(self.definitions)
        for name in reversed(ordered):
            if name in needed:
                needed.update(ordered[name].names)
        return {name: formula for name, formula in ordered.items() if name in needed}

    def _states(self) -> tuple[State, ...]:
        taken = {entry.get("colour") for entry in self.groups.values()}
        spare = cycle([colour for colour in _COLOURS[3 * bool(taken - {None}) :] if colour not in taken] or _COLOURS)
        groups = {
            n: Group(n, e.get("label") or n, e.get("colour") or next(spare), e.get("side", ""))
            for n, e in self.groups.items()
        }
        other = "Other " * any(entry.get("panel") for entry in self.states.values())
        states = []
        for name, entry in self.states.items():
            label, infected, signed = (
                entry.get("label") or name,
                entry.get("infected", False),
                entry.get("signed", False),
            )
            panel = f"{other}{'infected' if infected else 'uninfected'} states".capitalize()
            states.append(
                State(
                    name=name,
                    latex=entry.get("symbol") or symbol_of(name),
                    label=label,
                    infected=infected,
                    group=groups[entry["group"]] if "group" in entry else Group(f"state {name}", label, next(spare)),
                    panel=entry.get("panel") or panel,
                    default=entry["initial"].formula if "initial" in entry else None,
                    signed=signed and not infected,
                )
            )
        return tuple(states)

    def _about(self, name: str, entry: dict[str, Any]) -> tuple[str, str, str, Unit]:
        unit = Unit.named(entry.get("unit", ""), self.time)
        return name, entry.get("symbol") or symbol_of(name), entry.get("meaning", ""), unit

    def _parameter(self, name: str, entry: dict[str, Any]) -> Parameter:
        about, default = self._about(name, entry), entry["value"].formula if "value" in entry else None
        # Without a range, a parameter may be negative only if the model's own value is, or could be.
        signed = default is not None and default.op != "number" and about[3].powers is None
        low, high = entry.get("range") or (-math.inf if signed else 0.0, about[3].maximum)
        return Parameter(*about, default, low, high, entry.get("transmission", False))

    def _flow(self, name: str, entry: dict[str, Any]) -> Flow:
        changes, infection = entry["changes"], entry.get("new_infection")
        infected = {state: change for state, change in changes.items() if self.states[state].get("infected")}
        adds_infected = any(change > 0 for change in infected.values())
        if infection and not adds_infected:
            rate: Written = entry["rate"]
            raise InputError(
                rate.file, rate.key.removesuffix(".rate"), "is no new infection: it leads to no infected state"
            )
        if infection is None:
            from_uninfected = any(change < 0 for state, change in changes.items() if state not in infected)
            drawn_on = any(not self.states[state].get("infected") for state in entry.get("drawn_on", ()))
            infection = sum(infected.values()) > 0 and (from_uninfected or drawn_on)
        return Flow(name, changes, entry["rate"].formula, infection, entry.get("reversible", False))

    def _constraint(self, entry: dict[str, Any]) -> Constraint:
        formula, file, key = entry["holds"]
        if not (used := set(formula.names)) or used & set(self.definitions) or formula.has_time:
            raise InputError(file, key, "a constraint is on parameters and initial states, and uses nothing else")
        keys = [name for name in self.states if name in used] or [name for name in self.parameters if name in used]
        return Constraint(tuple(keys), formula, entry.get("cause") or f"{as_text(formula)} does not hold")


def constant(value: float, file: object, key: str) -> Written:
    return Written(number(value), file, key)


def _in_order(written: dict[str, Written]) -> dict[str, Formula]:
    """Each after those that it uses, and otherwise as written."""
    needs = {name: [used for used in entry.formula.names if used in written] for name, entry in written.items()}
    place = {name: i for i, name in enumerate(written)}
    if all(place[used] < place[name] for name in needs for used in needs[name]):
        return {name: entry.formula for name, entry in written.items()}
    try:
        return {name: written[name].formula for name in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        circle = error.args[1][::-1]
        _, file, key = written[max(circle, key=place.__getitem__)]
        raise InputError(file, key, f"circular definition: {shorten(' → '.join(circle), 200)}") from None
