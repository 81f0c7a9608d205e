"""A run of a model with every value filled in and checked."""

from dataclasses import dataclass, field
from itertools import groupby, pairwise

from hivrepro.model.model import Model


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
    """`parameters` are those before any change; `changes` are in order of time."""

    name: str
    title: str
    model: Model
    parameters: dict[str, float]
    initial: dict[str, float]
    years: float
    changes: tuple[Change, ...] = ()
    base: "Scenario | None" = field(default=None, repr=False)

    @property
    def phases(self) -> dict[float, dict[str, float]]:
        """The parameters in force from year 0, and from each year that has a change."""
        parameters = self.parameters
        phases = {0.0: parameters}
        for at, changes in groupby(self.changes, key=lambda change: change.at):
            for change in changes:
                parameters = change.apply(parameters)
            phases[at] = parameters
        return phases

    @property
    def steps(self) -> dict[float, dict[str, tuple[float, float]]]:
        """For each later phase, by its year: the parameters that it alters, with their old and new value."""
        return {at: altered(before, after) for (_, before), (at, after) in pairwise(self.phases.items())}

    @property
    def paper(self) -> str:
        """The paper that this scenario is from, or that a user's scenario is based on."""
        return next(step.name.partition("/")[0] for step in self.lineage if "/" in step.name)

    @property
    def short_name(self) -> str:
        """fig02, for hsieh2006/fig02."""
        return self.name.rpartition("/")[2]

    @property
    def final_parameters(self) -> dict[str, float]:
        return list(self.phases.values())[-1]

    @property
    def lineage(self) -> list["Scenario"]:
        """This scenario, its base, the base's base, and so on."""
        return [self, *(self.base.lineage if self.base else [])]


def altered(before: dict[str, float], after: dict[str, float]) -> dict[str, tuple[float, float]]:
    return {name: (before[name], value) for name, value in after.items() if value != before[name]}
