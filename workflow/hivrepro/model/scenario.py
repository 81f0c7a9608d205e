"""A run of a model with every value filled in and checked."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from hivrepro.model import events
from hivrepro.model.formula import Formula, value_of
from hivrepro.model.model import Event, Model


@dataclass(frozen=True)
class Change:
    """Parameters set, then scaled, at a year of the run."""

    at: float
    set: dict[str, float] = field(default_factory=dict)
    scale: dict[str, float] = field(default_factory=dict)

    def apply(self, parameters: dict[str, float]) -> dict[str, float]:
        changed = parameters | self.set
        return changed | {name: changed[name] * factor for name, factor in self.scale.items()}


@dataclass(frozen=True)
class Scenario:
    """`parameters` are those before any change; `changes` are in order of time.

    `derived` names the values that still follow from others, by a formula in the model.
    """

    name: str
    title: str
    model: Model
    parameters: dict[str, float]
    initial: dict[str, float]
    years: float
    changes: tuple[Change, ...] = ()
    base: "Scenario | None" = field(default=None, repr=False)
    derived: tuple[str, ...] = field(default=(), repr=False)
    files: tuple[Path, ...] = field(default=(), repr=False, compare=False)
    """Those that it was read from, with its model's and its base's."""

    @property
    def phases(self) -> dict[float, dict[str, float]]:
        """The parameters in force from year 0, and from each year that has a change or an event."""
        parameters, in_run = self.parameters, events.set_in_run(self.model)
        phases = {0.0: parameters}
        timeline: list[tuple[float, Event | Change]] = [*self.events, *((c.at, c) for c in self.changes)]
        for at, step in sorted(timeline, key=lambda entry: entry[0]):
            if isinstance(step, Event):
                step = Change(
                    at, {n: value_of(f, parameters, at) for n, f in step.assignments.items() if n not in in_run}
                )
            phases[at] = parameters = step.apply(parameters)
        return phases

    @property
    def jumps(self) -> dict[float, dict[str, Formula]]:
        """By their time, the assignments of the model's events that only a run can work out."""
        in_run, jumps = events.set_in_run(self.model), dict[float, dict[str, Formula]]()
        for at, event in self.events:
            jumps.setdefault(at, {}).update({n: f for n, f in event.assignments.items() if n in in_run})
        return {at: assignments for at, assignments in jumps.items() if assignments}

    @property
    def steps(self) -> dict[float, dict[str, tuple[float, float]]]:
        """For each later phase, by its year: the parameters that it alters, with their old and new value."""
        return {at: altered(before, after) for (_, before), (at, after) in pairwise(self.phases.items())}

    @property
    def paper(self) -> str:
        """The paper that this scenario is from or is based on; empty if it has none."""
        return next((step.name.partition("/")[0] for step in self.lineage if "/" in step.name), "")

    @property
    def short_name(self) -> str:
        """Without its paper."""
        return self.name.rpartition("/")[2]

    @property
    def final_parameters(self) -> dict[str, float]:
        return list(self.phases.values())[-1]

    @property
    def lineage(self) -> list["Scenario"]:
        """This scenario, its base, the base's base, and so on."""
        return [self, *(self.base.lineage if self.base else [])]

    def until(self, years: float) -> "Scenario":
        """The same run, stopped earlier or later."""
        return replace(self, years=years, changes=tuple(change for change in self.changes if change.at <= years))

    @property
    def events(self) -> list[tuple[float, Event]]:
        """Those of the model that happen in this run, each with its time."""
        timed = ((at, event) for event in self.model.events for at in events.times_of(event, self.parameters))
        return sorted((entry for entry in timed if 0 <= entry[0] <= self.years), key=lambda entry: entry[0])


def altered(before: dict[str, float], after: dict[str, float]) -> dict[str, tuple[float, float]]:
    return {name: (before[name], value) for name, value in after.items() if name in before and value != before[name]}
