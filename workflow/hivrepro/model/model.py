"""A model: states, parameters, and the flows between the states."""

import math
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from hivrepro.model.formula import Formula, call, number, value_of
from hivrepro.model.formula import name as named

Values = Mapping[str, Any]
"""Numbers by name: floats, or arrays with one entry for each parameter set."""

SECONDS = {"year": 365.25 * 86400, "month": 365.25 * 7200, "week": 7 * 86400.0, "day": 86400.0}
"""The units of time that a model can have."""


@dataclass(frozen=True)
class Unit:
    """`powers` are those of persons and of time, where the label is one that we know."""

    label: str = ""
    powers: tuple[int, int] | None = None
    maximum: float = math.inf

    @classmethod
    def named(cls, label: str, time: str) -> "Unit":
        known = {
            "fraction": ((0, 0), 1.0),
            "probability": ((0, 0), 1.0),
            f"per {time}": ((0, -1), 1e6),
            "persons": ((1, 0), 1e12),
            f"persons per {time}": ((1, -1), 1e12),
            f"per person per {time}": ((-1, -1), 1e6),
        }
        if label not in known:
            return cls(label)
        powers, maximum = known[label]
        return cls(label, powers, maximum)


@dataclass(frozen=True)
class Group:
    """People who share a colour in every figure. Groups of two sides face each other in a diagram."""

    name: str
    label: str
    colour: str
    side: str = ""


@dataclass(frozen=True)
class State:
    """The states of one `panel` are drawn together. A `signed` one is no count, and may be negative."""

    name: str
    latex: str
    label: str
    infected: bool
    group: Group
    panel: str
    default: Formula | None = None
    signed: bool = False


@dataclass(frozen=True)
class Parameter:
    name: str
    latex: str
    meaning: str
    unit: Unit
    default: Formula | None = None
    minimum: float = 0.0
    maximum: float = math.inf
    transmission: bool = False
    typed: str = field(default="", compare=False)
    """The text of its value in the model's file."""


@dataclass(frozen=True)
class Definition:
    """A named intermediate quantity, such as a force of infection."""

    name: str
    latex: str
    meaning: str
    unit: Unit
    value: Formula


@dataclass(frozen=True)
class Flow:
    """Each state in `changes` gains its number times the rate. A `signed` flow can run backwards."""

    name: str
    changes: dict[str, float]
    rate: Formula
    infection: bool = False
    signed: bool = False
    takes_back: bool = False
    """Whether it is subtracted from new infections, as u β S I is from β S I, and so is no recovery."""

    @property
    def source(self) -> str | None:
        """The first state that loses by it; None if it comes from outside."""
        losing = (state for state, change in self.changes.items() if change < 0)
        return next(losing, None)

    @property
    def target(self) -> str | None:
        """The first state that gains by it; None if it leaves the model."""
        gaining = (state for state, change in self.changes.items() if change > 0)
        return next(gaining, None)


@dataclass(frozen=True)
class Event:
    """New values of states or parameters, `delay` after each time at which `when` comes to hold."""

    name: str
    when: Formula
    assignments: dict[str, Formula]
    held_before: bool = True
    delay: Formula = number(0)  # noqa: RUF009 (a tuple)
    uses_values_from_trigger: bool = True
    """Otherwise it sees what the events before it, at the same time, have assigned."""


@dataclass(frozen=True)
class Constraint:
    """What must hold between values for the equations to have a meaning. `keys` are those to name if not."""

    keys: tuple[str, ...]
    holds: Formula
    cause: str


@dataclass(frozen=True)
class Reading:
    """What we took a model's files to mean, where they do not say."""

    built_in: tuple[str, ...] = ()
    """The names of ours that its formulas use, such as pi."""
    unclear: tuple[str, ...] = ()
    """The flows of which we cannot tell whether they are new infections."""
    formulas: dict[str, Formula] = field(default_factory=dict)
    """By its key in the file, each formula that we read in another form than it is typed."""
    totals: tuple[str, ...] = ()
    """The states that hold the sum of others, and so are no part of the population."""


@dataclass(frozen=True, repr=False)
class Model:
    """Each of `definitions` and of `defaults` uses only those before it."""

    name: str
    title: str
    time: str
    states: tuple[State, ...]
    parameters: tuple[Parameter, ...]
    definitions: tuple[Definition, ...]
    flows: tuple[Flow, ...]
    population: Formula
    defaults: dict[str, Formula] = field(default_factory=dict)
    events: tuple[Event, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    initial_constraints: tuple[Constraint, ...] = ()
    example: str = ""
    persons: tuple[str, ...] = ()
    """The states of interest, where the model names them; see population.py."""
    names_its_population: bool = False
    """Whether its file gives `population` or `persons`, so that it is not just the sum of all states."""
    equations: dict[str, Formula] = field(default_factory=dict, compare=False)
    """Those that its file gives in place of flows, as they are written."""
    reading: Reading = field(default_factory=Reading, compare=False)
    origins: dict[str, tuple[object, str]] = field(default_factory=dict, compare=False)
    """The file and the key of each of `defaults`."""
    files: tuple[Path, ...] = field(default=(), compare=False)
    """Those that it was read from."""

    def __repr__(self) -> str:
        return f"<Model {self.name}>"

    def __hash__(self) -> int:
        return hash((self.name, len(self.flows)))

    @cached_property
    def state(self) -> dict[str, State]:
        return {state.name: state for state in self.states}

    @cached_property
    def parameter(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def infected(self) -> list[str]:
        return [state.name for state in self.states if state.infected]

    @cached_property
    def transmission(self) -> list[str]:
        """R0 is proportional to a common factor on these parameters."""
        return [parameter.name for parameter in self.parameters if parameter.transmission]

    @cached_property
    def symbols(self) -> dict[str, str]:
        parts: tuple[Any, ...] = (*self.states, *self.parameters, *self.definitions)
        return {part.name: part.latex for part in parts}

    def arbitrary_values(self) -> dict[str, float]:
        """For all states and parameters, the same each time. What holds at these is no accident of the printed ones."""
        seeded = random.Random(0)
        return {name: seeded.uniform(0.1, 0.9) for name in (*self.state, *self.parameter)}

    def with_definitions(self, values: Mapping[str, float]) -> dict[str, float]:
        """These values of all states and parameters, and those of the definitions that follow from them."""
        known = dict(values)
        for definition in self.definitions:
            known[definition.name] = value_of(definition.value, known)
        return known

    def infections_of(self, flow: Flow) -> dict[str, float]:
        """What a flow adds to each infected state as new infections."""
        of_infected = {name: change for name, change in flow.changes.items() if self.state[name].infected}
        if flow.takes_back:
            return of_infected
        return {name: change for name, change in of_infected.items() if change > 0 and flow.infection}

    def lessens_infections(self, flow: Flow) -> bool:
        return sum(self.infections_of(flow).values()) < 0

    @cached_property
    def derivatives(self) -> dict[str, Formula]:
        """The right-hand side of each state's equation."""
        terms: dict[str, list[Formula]] = {state: [] for state in self.state}
        for flow in self.flows:
            for state, change in flow.changes.items():
                term = _times(abs(change), flow.rate)
                if change <= 0:
                    term = call("neg", term)
                terms[state].append(term)
        return {state: call("add", *terms[state]) for state in self.state}

    def used_by(self, formulas: Iterable[Formula]) -> set[str]:
        """Every name that these formulas use, also by way of definitions."""
        used = set()
        for formula in formulas:
            used.update(formula.names)
        pending = list(used)
        while pending:
            further = self._used_in_definition.get(pending.pop(), set()) - used
            used |= further
            pending += further
        return used

    @cached_property
    def _used_in_definition(self) -> dict[str, set[str]]:
        return {definition.name: set(definition.value.names) for definition in self.definitions}

    @cached_property
    def used_in_rate(self) -> dict[str, set[str]]:
        return {flow.name: self.used_by([flow.rate]) for flow in self.flows}

    @cached_property
    def in_rates(self) -> set[str]:
        """Every name that a rate depends on."""
        return self.used_by(flow.rate for flow in self.flows)

    @cached_property
    def only_at_start(self) -> set[str]:
        """The names that other values start from, and that no rate depends on."""
        used = set()
        for formula in self.defaults.values():
            used.update(formula.names)
        return used - self.in_rates

    @property
    def formulas_of_rates(self) -> list[Formula]:
        """The definitions that the rates use, and then the rates."""
        definitions = [definition.value for definition in self.definitions if definition.name in self.in_rates]
        return definitions + [flow.rate for flow in self.flows]

    @cached_property
    def has_time(self) -> bool:
        """Whether a rate depends on time itself."""
        return any(formula.has_time for formula in self.formulas_of_rates)


def total(names: Iterable[str]) -> Formula:
    return call("add", *map(named, names))


def scaled(parameters: Values, names: Iterable[str], factor: Any) -> dict[str, Any]:
    """A copy of `parameters` with `names` multiplied by `factor`."""
    copy = dict(parameters)
    for name in names:
        copy[name] = parameters[name] * factor
    return copy


def _times(factor: float, rate: Formula) -> Formula:
    return rate if factor == 1 else call("mul", number(factor), rate)
