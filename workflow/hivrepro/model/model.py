"""The parts that a model is declared from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hivrepro.text import sentence

if TYPE_CHECKING:
    from hivrepro.model.symbolic import Equations, Symbols

SUSCEPTIBLE = "susceptible {}"
"""A stage is the phrase that names a group in it."""

Values = Mapping[str, Any]
"""Numbers by name: floats, or arrays with one entry for each parameter set."""


class Unit(Enum):
    """A unit: its name, its powers of persons and years, and the largest value accepted."""

    FRACTION = ("fraction", 0, 0, 1.0)
    PROBABILITY = ("probability", 0, 0, 1.0)
    PER_YEAR = ("per year", 0, -1, 1e6)
    PERSONS = ("persons", 1, 0, 1e12)
    PERSONS_PER_YEAR = ("persons per year", 1, -1, 1e12)
    PER_PERSON_YEAR = ("per person per year", -1, -1, 1e6)

    def __init__(self, label: str, persons: int, years: int, maximum: float) -> None:
        self.label, self.persons, self.years, self.maximum = label, persons, years, maximum


@dataclass(frozen=True)
class Group:
    """People who share a colour in every figure. The groups of one `side` share a panel."""

    label: str
    side: str
    colour: str


@dataclass(frozen=True)
class State:
    name: str
    latex: str
    group: Group
    stage: str

    @property
    def label(self) -> str:
        return sentence(self.stage.format(self.group.label))


@dataclass(frozen=True)
class Parameter:
    name: str
    latex: str
    meaning: str
    unit: Unit
    default: float | None = None
    transmission: bool = False


@dataclass(frozen=True)
class Flow:
    """Persons per year from `source` to `target`; None is outside. A signed flow can run backwards."""

    name: str
    source: str | None
    target: str | None
    rate: Any
    signed: bool = False


@dataclass(frozen=True)
class Constraint:
    """What must hold between values for the equations to have a meaning."""

    keys: tuple[str, ...]
    holds: Callable[[Values], Any]
    cause: str


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    name: str
    title: str
    states: tuple[State, ...]
    parameters: tuple[Parameter, ...]
    flows: Callable[["Symbols"], list[Flow]]
    constraints: tuple[Constraint, ...] = ()
    initial_constraints: tuple[Constraint, ...] = ()

    def __repr__(self) -> str:
        return f"<Model {self.name}>"

    @cached_property
    def equations(self) -> "Equations":
        from hivrepro.model.symbolic import Equations

        return Equations(self)

    @cached_property
    def state(self) -> dict[str, State]:
        return {state.name: state for state in self.states}

    @cached_property
    def parameter(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def infected(self) -> list[str]:
        return [state.name for state in self.states if state.stage != SUSCEPTIBLE]

    @cached_property
    def transmission(self) -> list[str]:
        """The β's. R0 is proportional to a common factor on them."""
        return [parameter.name for parameter in self.parameters if parameter.transmission]

    def is_infection(self, flow: Flow) -> bool:
        return flow.target in self.infected and flow.source is not None and flow.source not in self.infected

    def admits(self, parameters: Values) -> Any:
        """Whether each parameter set is within its ranges and meets the constraints."""
        valid: Any = True
        for name, parameter in self.parameter.items():
            valid = valid & (parameters[name] >= 0) & (parameters[name] <= parameter.unit.maximum)
        for constraint in self.constraints:
            valid = valid & constraint.holds(parameters)
        return valid


def some_positive(keys: tuple[str, ...], cause: str) -> Constraint:
    """The constraint that not all of `keys` are zero."""
    return Constraint(keys, lambda p: sum(p[key] for key in keys) > 0, cause)


def scaled(parameters: Values, names: list[str] | tuple[str, ...], factor: Any) -> dict[str, Any]:
    """A copy of `parameters` with `names` multiplied by `factor`."""
    return {**parameters, **{name: parameters[name] * factor for name in names}}
