"""A paper's scenarios with some printed values replaced."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hivrepro.inputs.project import Project
from hivrepro.inputs.scenarios import resolve
from hivrepro.inputs.schema import ScenarioSpec, validate
from hivrepro.model.scenario import Scenario, altered
from hivrepro.text import label_of, listing


class WhatIf:
    """The values go into each base set: a scenario that builds on none of its own paper, or that prints a full set."""

    def __init__(self, project: Project, paper: str, values: Mapping[str, Any], source: str = "what-if") -> None:
        """`source` says in an error where the values were given."""
        self.paper = paper
        self._source = source
        self.specs = project.paper(paper).spec.scenarios
        self.values = validate(ScenarioSpec, {"set": values}, source).set
        self.printed = {name: project.scenario(f"{paper}/{name}") for name in self.specs}
        self.base_sets = [name for name in self.specs if self._is_base_set(name)]
        self.scenarios: dict[str, Scenario] = {}
        for name in self.specs:
            self._resolved(name)

    @property
    def described(self) -> str:
        return listing(f"{name} = {value:g}" for name, value in self.values.items())

    def _is_base_set(self, name: str) -> bool:
        scenario = self.printed[name]
        if scenario.base is None or scenario.base.paper != self.paper:
            return True
        without_default = {parameter.name for parameter in scenario.model.parameters if parameter.default is None}
        full_set = without_default or set(scenario.parameters)
        return full_set.issubset(self.specs[name].set)

    def _resolved(self, name: str) -> Scenario:
        """The scenario with the new values. Its base is resolved first, if that is of this paper."""
        if name in self.scenarios:
            return self.scenarios[name]
        printed = self.printed[name]
        base = printed.base
        if base and base.paper == self.paper:
            base = self._resolved(base.short_name)

        spec = self.specs[name]
        spec = spec.model_copy(update={"set": spec.set | self._values_for(name, base)})
        scenario = resolve(
            spec, printed.name, printed.model, base, f"{self._source}, in {printed.name}", example=printed
        )
        self.scenarios[name] = replace(scenario, title=self._title(name, scenario))
        return self.scenarios[name]

    def _values_for(self, name: str, base: Scenario | None) -> dict[str, Any]:
        """A base set takes all new values. Another scenario takes only those that it neither inherits nor sets."""
        values = {key: value for key, value in self.values.items() if key in self.printed[name].parameters}
        if name in self.base_sets:
            return values
        assert base
        inherited_or_set = {*base.parameters, *self.specs[name].set}
        return {key: value for key, value in values.items() if key not in inherited_or_set}

    def _title(self, name: str, scenario: Scenario) -> str:
        """A new title, since the printed ones quote printed values."""
        title = f"What-if, {label_of(name)}"
        if name in self.base_sets or not scenario.base:
            return title
        differing = altered(scenario.base.parameters, scenario.parameters)
        if len(differing) not in (1, 2):
            return title
        values = ", ".join(f"{key} = {new:g}" for key, (_, new) in differing.items())
        return f"{title} ({values})"
