"""A model while its files are laid over one another, and the checks that make a Model of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import chain, cycle
from typing import Any, NamedTuple

from hivrepro.errors import InputError, shorten
from hivrepro.model import largest
from hivrepro.model.formula import Formula, number
from hivrepro.model.model import (
    Constraint,
    Definition,
    Event,
    Flow,
    Group,
    Model,
    Parameter,
    Reading,
    State,
    Unit,
    total,
)
from hivrepro.model.printing import as_text, symbol_of

_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#882255", "#999933", "#332288", "#44AA99", "#AA4499", "#555555"),
)
_MOST = {
    "states": largest.STATES,
    "parameters": largest.PARAMETERS,
    "definitions": largest.DEFINITIONS,
    "flows": largest.FLOWS,
    "events": largest.EVENTS,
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
    equations: dict[str, Written] = field(default_factory=dict)
    rate_rules: dict[str, Written] = field(default_factory=dict)
    listed_terms: tuple[object, list[str]] | None = None
    """The file that gives `new_infections`, and those of its entries that are no flows."""
    constraints: Entries = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)
    built_in: list[str] = field(default_factory=list)
    as_read: dict[str, Formula] = field(default_factory=dict)

    @property
    def names(self) -> dict[str, Any]:
        return self.states | self.parameters | self.definitions

    @property
    def defined(self) -> dict[str, Formula]:
        """The formula of each definition, after those that it uses."""
        return _in_order({name: entry["value"] for name, entry in self.definitions.items()})

    def check_size(self, file: object) -> None:
        for part, most in _MOST.items():
            if len(getattr(self, part)) > most:
                raise InputError(file, part, f"has more than the limit of {most:,} entries")

    def finished(self, name: str, file: object) -> Model:
        self.check_size(file)
        for part in ("states", "flows"):
            if not getattr(self, part):
                raise InputError(file, part, "is missing; a model needs states, and 'equations' or 'flows'")
        self._check_size_of_formulas(file)

        definitions = self._definitions()
        defaults = self._defaults()
        states = self._states()
        constraints = [self._constraint(entry) for entry in self.constraints.values()]
        on_states = [constraint for constraint in constraints if constraint.keys[0] in self.states]
        on_parameters = [constraint for constraint in constraints if constraint not in on_states]
        return Model(
            name=name,
            title=self.title or f"{name} model",
            time=self.time,
            states=states,
            parameters=tuple(map(self._parameter, self.parameters)),
            definitions=definitions,
            flows=tuple(map(self._flow, self.flows)),
            population=self._population(states),
            names_its_population=bool(self.population or self.persons),
            persons=tuple(self.persons),
            origins={key: (written.file, written.key) for key, written in self._given().items()},
            defaults=defaults,
            events=tuple(self.events),
            constraints=tuple(on_parameters),
            initial_constraints=tuple(on_states),
            example=self.example,
            reading=Reading(tuple(dict.fromkeys(self.built_in)), tuple(dict.fromkeys(self.unclear)), self.as_read),
            equations={state: written.formula for state, written in self.equations.items() if self._is_whole(state)},
        )

    def _check_size_of_formulas(self, file: object) -> None:
        entries = [*self.names.values(), *self.flows.values(), *self.constraints.values()]
        formulas = []
        for entry in entries:
            formulas += [value.formula for value in entry.values() if isinstance(value, Written)]

        # Counted one by one, to stop at the limit: SBML's functions can make a formula of billions of parts.
        parts = chain.from_iterable(formula.parts() for formula in formulas)
        for count, _ in enumerate(parts):
            if count > largest.FORMULA_PARTS:
                raise InputError(file, "flows", f"the formulas are past the limit of {largest.FORMULA_PARTS:,} parts")

    def _given(self) -> dict[str, Written]:
        """The values of parameters and definitions, and the initial states, that the files give."""
        given = {}
        for name, entry in (self.parameters | self.definitions).items():
            if "value" in entry:
                given[name] = entry["value"]
        for name, entry in self.states.items():
            if "initial" in entry:
                given[name] = entry["initial"]
        return given

    def _defaults(self) -> dict[str, Formula]:
        """The values and initial states that the model gives, with the definitions that they need."""
        given = self._given()
        ordered = _in_order(given)
        needed = set(given) - set(self.definitions)
        for name in reversed(ordered):
            if name in needed:
                needed.update(ordered[name].names)
        return {name: formula for name, formula in ordered.items() if name in needed}

    def _population(self, states: tuple[State, ...]) -> Formula:
        if self.population:
            return self.population.formula
        counts = [state.name for state in states if not state.signed or "is_counted" in self.states[state.name]]
        return total(self.persons or counts or self.states)

    def _definitions(self) -> tuple[Definition, ...]:
        definitions = []
        for name, formula in self.defined.items():
            entry = self.definitions[name]
            definitions.append(
                Definition(name, _latex(name, entry), entry.get("meaning", ""), self._unit(entry), formula)
            )
        return tuple(definitions)

    def _states(self) -> tuple[State, ...]:
        """A state without a group is a group of its own."""
        spare_colours = self._spare_colours()
        groups = {}
        for name, entry in self.groups.items():
            colour = entry.get("colour") or next(spare_colours)
            groups[name] = Group(name, entry.get("label") or name, colour, entry.get("side", ""))

        states = []
        for name, entry in self.states.items():
            label = entry.get("label") or name
            infected = entry.get("infected", False)
            if "group" in entry:
                group = groups[entry["group"]]
            else:
                group = Group(f"state {name}", label, next(spare_colours))
            state = State(
                name=name,
                latex=_latex(name, entry),
                label=label,
                infected=infected,
                group=group,
                panel=entry.get("panel") or self._default_panel(infected),
                default=entry["initial"].formula if "initial" in entry else None,
                signed=entry.get("signed", False) and not infected,
            )
            states.append(state)
        return tuple(states)

    def _spare_colours(self) -> Iterator[str]:
        """The colours for groups without one. Where the model chooses some itself, they start from the fourth."""
        taken = {entry["colour"] for entry in self.groups.values() if entry.get("colour") is not None}
        candidates = _COLOURS[3:] if taken else _COLOURS
        free = [colour for colour in candidates if colour not in taken]
        return cycle(free or _COLOURS)

    def _default_panel(self, infected: bool) -> str:
        kind = "infected" if infected else "uninfected"
        if any(entry.get("panel") for entry in self.states.values()):
            return f"Other {kind} states"
        return f"{kind.capitalize()} states"

    def _unit(self, entry: dict[str, Any]) -> Unit:
        return Unit.named(entry.get("unit", ""), self.time)

    def _parameter(self, name: str) -> Parameter:
        entry = self.parameters[name]
        unit = self._unit(entry)
        default = entry["value"].formula if "value" in entry else None

        # Without a range, a parameter may be negative only if the model's own value is, or could be.
        may_be_negative = default is not None and default.op != "number" and unit.powers is None
        usual_range = (-math.inf if may_be_negative else 0.0, unit.maximum)
        minimum, maximum = entry.get("range") or usual_range
        return Parameter(
            name=name,
            latex=_latex(name, entry),
            meaning=entry.get("meaning", ""),
            unit=unit,
            default=default,
            minimum=minimum,
            maximum=maximum,
            transmission=entry.get("transmission", False),
            typed=entry.get("typed", ""),
        )

    def _flow(self, name: str) -> Flow:
        entry = self.flows[name]
        rate: Written = entry["rate"]
        changes = entry["changes"]
        infection = entry.get("new_infection")
        adds_infected = any(change > 0 and self._is_infected(state) for state, change in changes.items())
        if infection and not adds_infected:
            cause = "is no new infection: it leads to no infected state"
            raise InputError(rate.file, rate.key.removesuffix(".rate"), cause)
        if infection is None:
            infection = self._infects(entry)
        return Flow(
            name, changes, rate.formula, infection, entry.get("reversible", False), entry.get("takes_back", False)
        )

    def _infects(self, flow: dict[str, Any]) -> bool:
        """Whether a flow adds to the infected as a whole, and takes from or draws on an uninfected state."""
        changes = flow["changes"]
        gain_of_infected = sum(change for state, change in changes.items() if self._is_infected(state))
        origins = [state for state, change in changes.items() if change < 0]
        origins += flow.get("drawn_on", ())
        return gain_of_infected > 0 and not all(map(self._is_infected, origins))

    def _is_whole(self, state: str) -> bool:
        """Whether its equation is all that changes a state, with no flow beside it."""
        changing = (flow["rate"] for flow in self.flows.values() if state in flow["changes"])
        return all(rate.key.startswith("equations.") for rate in changing)

    def _is_infected(self, state: str) -> bool:
        return bool(self.states[state].get("infected"))

    def _constraint(self, entry: dict[str, Any]) -> Constraint:
        formula, file, key = entry["holds"]
        used = set(formula.names)
        if not used or not used.isdisjoint(self.definitions) or formula.has_time:
            raise InputError(file, key, "a constraint is on parameters and initial states, and uses nothing else")
        states = [name for name in self.states if name in used]
        parameters = [name for name in self.parameters if name in used]
        cause = entry.get("cause") or f"{as_text(formula)} does not hold"
        return Constraint(tuple(states or parameters), formula, cause)


def constant(value: float, file: object, key: str) -> Written:
    return Written(number(value), file, key)


def _latex(name: str, entry: dict[str, Any]) -> str:
    return entry.get("symbol") or symbol_of(name)


def _in_order(written: dict[str, Written]) -> dict[str, Formula]:
    """The formulas, each after those that it uses, and otherwise as written."""
    position = {name: number for number, name in enumerate(written)}
    needs = {}
    is_in_order = True
    for name, entry in written.items():
        needs[name] = [used for used in entry.formula.names if used in written]
        if any(position[used] >= position[name] for used in needs[name]):
            is_in_order = False

    try:
        order = list(written) if is_in_order else list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        last_written = written[max(circle, key=lambda name: position[name])]
        cause = f"circular definition: {shorten(' → '.join(circle), 200)}"
        raise InputError(last_written.file, last_written.key, cause) from None
    return {name: written[name].formula for name in order}
