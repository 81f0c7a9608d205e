"""A run of a model with every value filled in and checked."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from hivrepro.model import events
from hivrepro.model.formula import Formula, call, name, number, value_of
from hivrepro.model.model import Event, Model
from hivrepro.model.sizes import size_parameters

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
        """The parameters after this change."""
        changed = dict(parameters)
        for key, value in self.set.items():
            if key in parameters:
                changed[key] = value
        for key, factor in self.scale.items():
            if key in parameters:
                changed[key] *= factor
        return changed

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
    typed: dict[str, tuple[float, str]] = field(default_factory=dict, repr=False, compare=False)
    """The values that its own entry sets, each with the text that it was typed as."""
    exact: frozenset[str] = field(default=frozenset(), repr=False, compare=False)
    """The parameters that its paper's authors chose, and did not round."""
    files: tuple[Path, ...] = field(default=(), repr=False, compare=False)
    """Those that it was read from, with its model's and its base's."""

    @cached_property
    def timeline(self) -> dict[float, Assignments]:
        """All that happens at each time, as one assignment: first the model's events, and then the changes."""
        timeline = events.combined(self.model, self.events)
        for change in self.changes:
            for part in change.assignments:
                so_far = timeline.get(change.at, {})
                timeline[change.at] = events.followed_by(self.model, so_far, part)
        return dict(sorted(timeline.items()))

    @cached_property
    def phases(self) -> dict[float, dict[str, float]]:
        """The parameters in force from time 0, and from each time that has a change or an event."""
        before = self.parameters
        phases = {0.0: before}
        for at, assignments in self.timeline.items():
            after = dict(before)
            for key, formula in assignments.items():
                if not self._needs_the_run(key):
                    after[key] = value_of(formula, before, at)
            phases[at] = after
            before = after
        return phases

    @property
    def jumps(self) -> dict[float, Assignments]:
        """By their time, the assignments that only a run can work out: of states, and of what follows from them."""
        jumps: dict[float, Assignments] = {}
        for at, assignments in self.timeline.items():
            in_run = {key: formula for key, formula in assignments.items() if self._needs_the_run(key)}
            if in_run:
                jumps[at] = in_run
        return jumps

    @property
    def steps(self) -> dict[float, dict[str, tuple[float, float]]]:
        """For each later phase, by its time: the parameters that it alters, with their old and new value."""
        phases = self.phases
        return {later: altered(phases[earlier], phases[later]) for earlier, later in pairwise(phases)}

    @property
    def paper(self) -> str:
        """The paper that this scenario is from or is based on; empty if it has none."""
        for scenario in self.lineage:
            paper, slash, _ = scenario.name.partition("/")
            if slash:
                return paper
        return ""

    @property
    def short_name(self) -> str:
        """Its name without its paper."""
        return self.name.split("/")[-1]

    @property
    def final_parameters(self) -> dict[str, float]:
        return list(self.phases.values())[-1]

    @property
    def lineage(self) -> list["Scenario"]:
        """This scenario, its base, the base's base, and so on."""
        if self.base is None:
            return [self]
        return [self, *self.base.lineage]

    @property
    def baseline(self) -> "Scenario | None":
        """Its base, if this run is an intervention on it. A base may also be just where its values come from.

        An intervention is of the same paper and starts from the same state. It changes something part-way, or adds to
        the model, or starts with other values for at most half the parameters.
        """
        base = self.base
        if not base or base.paper != self.paper:
            return None
        starts_alike = all(self.initial.get(state) == size for state, size in base.initial.items())
        changed = len(altered(base.parameters, self.parameters))
        differs = changed or self.changes != base.changes or self.model != base.model
        is_slight = changed <= max(len(base.parameters) / 2, 1)
        return base if starts_alike and differs and is_slight else None

    @cached_property
    def changing(self) -> dict[str, float]:
        """For each parameter that a change or an event sets, the time from which it has its final value."""
        times: dict[str, float] = {}
        for at, assignments in self.timeline.items():
            times |= {key: at for key in assignments if key in self.parameters}
        return times

    @cached_property
    def sizes(self) -> dict[str, list[str]]:
        """The parameters that are the initial total of some states, with those states."""
        return size_parameters(self.model, self.parameters, self.initial, self.derived)

    def until(self, years: float) -> "Scenario":
        """The same run, stopped earlier or later."""
        changes = tuple(change for change in self.changes if change.at <= years)
        return replace(self, years=years, changes=changes)

    @property
    def events(self) -> list[tuple[float, Event]]:
        """Those of the model that happen in this run, each with its time."""
        timed = []
        for event in self.model.events:
            for at in events.times_of(event, self.parameters):
                if 0 <= at <= self.years:
                    timed.append((at, event))
        return sorted(timed, key=lambda entry: entry[0])

    def _needs_the_run(self, key: str) -> bool:
        return key in self.model.state or key in events.set_in_run(self.model)


def altered(before: dict[str, float], after: dict[str, float]) -> dict[str, tuple[float, float]]:
    """The old and the new value of each that differs."""
    differing = {}
    for key, new in after.items():
        if key in before and before[key] != new:
            differing[key] = (before[key], new)
    return differing
