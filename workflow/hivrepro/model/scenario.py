"""A run of a model with every value filled in and checked."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from hivrepro.model import events
from hivrepro.model.formula import Formula, call, name, number, value_of
from hivrepro.model.model import Event, Model

Assignments = dict[str, Formula]
"""New values by name, as formulas of the values just before."""


@dataclass(frozen=True)
class Change:
    """At a time of the run, parameters and states are set, then scaled; and then states are added to."""

    at: float
    set: dict[str, float] = field(default_factory=dict)
    scale: dict[str, float] = field(default_factory=dict)
    add: dict[str, Formula] = field(default_factory=dict)

    def apply(self, parameters: dict[str, float]) -> dict[str, float]:
        """What it does to the parameters."""
        changed = parameters | {key: value for key, value in self.set.items() if key in parameters}
        return changed | {key: changed[key] * factor for key, factor in self.scale.items() if key in parameters}

    @property
    def assignments(self) -> list[Assignments]:
        """Its three parts, in their order."""
        return [
            {key: number(value) for key, value in self.set.items()},
            {key: call("mul", name(key), number(factor)) for key, factor in self.scale.items()},
            {key: call("add", name(key), gain) for key, gain in self.add.items()},
        ]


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

    @cached_property
    def timeline(self) -> dict[float, Assignments]:
        """All that happens at each time, as one assignment: first the model's events, and then the changes."""
        timeline = events.combined(self.model, self.events)
        for change in self.changes:
            for part in change.assignments:
                timeline[change.at] = events.followed_by(self.model, timeline.get(change.at, {}), part)
        return dict(sorted(timeline.items()))

    @cached_property
    def phases(self) -> dict[float, dict[str, float]]:
        """The parameters in force from time 0, and from each time that has a change or an event."""
        parameters = self.parameters
        phases = {0.0: parameters}
        for at, assignments in self.timeline.items():
            known = {key: value for key, value in assignments.items() if not self._needs_the_run(key)}
            parameters = parameters | {key: value_of(value, parameters, at) for key, value in known.items()}
            phases[at] = parameters
        return phases

    @property
    def jumps(self) -> dict[float, Assignments]:
        """By their time, the assignments that only a run can work out: of states, and of what follows from them."""
        jumps: dict[float, Assignments] = {}
        for at, assignments in self.timeline.items():
            if own := {key: value for key, value in assignments.items() if self._needs_the_run(key)}:
                jumps[at] = own
        return jumps

    @property
    def steps(self) -> dict[float, dict[str, tuple[float, float]]]:
        """For each later phase, by its time: the parameters that it alters, with their old and new value."""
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

    @property
    def last_changed(self) -> dict[str, float]:
        """For each parameter, the time from which it has its final value by a change or an event; else 0."""
        changed = {key: at for at, assignments in self.timeline.items() for key in assignments}
        return {key: changed.get(key, 0.0) for key in self.parameters}

    def ending_with(self, values: dict[str, float]) -> "Scenario":
        """With these initial states, and with these parameters in place of the final ones since they last changed."""
        final, assigned = self.final_parameters, {key for own in self.timeline.values() for key in own}
        differing = {key: value for key, value in values.items() if key in final and value != final[key]}
        added = [Change(self.last_changed[key], {key: differing[key]}) for key in differing if key in assigned]
        return replace(
            self,
            parameters=self.parameters | {key: differing[key] for key in differing if key not in assigned},
            initial={key: values.get(key, size) for key, size in self.initial.items()},
            changes=tuple(sorted([*self.changes, *added], key=lambda change: change.at)),
        )

    def until(self, years: float) -> "Scenario":
        """The same run, stopped earlier or later."""
        return replace(self, years=years, changes=tuple(change for change in self.changes if change.at <= years))

    @property
    def events(self) -> list[tuple[float, Event]]:
        """Those of the model that happen in this run, each with its time."""
        timed = [(at, event) for event in self.model.events for at in events.times_of(event, self.parameters)]
        in_run = [(at, event) for at, event in timed if 0 <= at <= self.years]
        return sorted(in_run, key=lambda entry: entry[0])

    def _needs_the_run(self, key: str) -> bool:
        return key in self.model.state or key in events.set_in_run(self.model)


def altered(before: dict[str, float], after: dict[str, float]) -> dict[str, tuple[float, float]]:
    return {key: (before[key], value) for key, value in after.items() if key in before and value != before[key]}
