"""A paper's scenarios with some printed values replaced, and the words that say so."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hivrepro.analysis.solution import Sizes, Solution
from hivrepro.inputs.project import Project
from hivrepro.inputs.scenarios import resolve
from hivrepro.inputs.schema import ScenarioSpec, validate
from hivrepro.model.scenario import Scenario, altered
from hivrepro.present.notebook import describe
from hivrepro.text import count, for_markdown, label_of, listing, markdown_table


class WhatIf:
    """The values go into each base set: a scenario that builds on none of its own paper, or that prints a full set."""

    def __init__(self, project: Project, paper: str, values: Mapping[str, Any]) -> None:
        self.paper = paper
        self.specs = project.paper(paper).scenarios
        self.values = validate(ScenarioSpec, {"set": values}, "what-if").set
        self.printed = {name: project.scenario(f"{paper}/{name}") for name in self.specs}
        self.base_sets = [name for name in self.specs if self._is_base_set(name)]
        self.scenarios: dict[str, Scenario] = {}
        for name in self.specs:
            self._resolved(name)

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
        scenario = resolve(spec, printed.name, printed.model, base, f"what-if, in {printed.name}", example=printed)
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

    def banner(self, runs: Mapping[str, Solution], in_full: Sequence[str]) -> str:
        """Markdown for the top of the notebook. The runs `in_full` have every state of their equilibrium shown."""
        given = listing(f"`{name}` = {value:g}" for name, value in self.values.items())
        blocks = [
            "## This is a what-if run",
            f"**It uses {given}, in place of the printed values.** So it does not reproduce "
            f"the paper, gives no verdicts and saves nothing. The new values stand in {_labels(self.base_sets)}, and "
            "carry over to the runs that build on them.",
        ]
        for key in self.values:
            blocks += self._effects_of(key)

        printed_runs = {name: Solution(self.printed[name]) for name in runs}
        blocks.append(_table_of_both(printed_runs, runs))
        for name in in_full or self.base_sets:
            columns = {"Printed parameters": _end_state(printed_runs[name]), "What-if": _end_state(runs[name])}
            blocks.append(f"The equilibrium of {_labels([name])}:")
            blocks.append(describe.states(runs[name].model, columns))
        return "\n\n".join(blocks)

    def _effects_of(self, key: str) -> list[str]:
        """A sentence for each way in which a run does not simply take the new value."""
        keeping = []
        scaling = []
        changing = []
        for name, spec in self.specs.items():
            if key in spec.set and name not in self.base_sets:
                keeping.append(name)
            if key in spec.scale:
                scaling.append(name)
            if any(key in change.set or key in change.scale for change in spec.changes):
                changing.append(name)
        effects = {
            "keep their own value of it": keeping,
            "multiply the new value by their own factor": scaling,
            "start from the new value, and change it part-way as the paper does": changing,
        }
        return [f"For `{key}`, these runs {effect}: {_labels(names)}." for effect, names in effects.items() if names]


def _table_of_both(printed_runs: Mapping[str, Solution], what_if_runs: Mapping[str, Solution]) -> str:
    header = [
        "Run",
        "$R_0$, printed parameters",
        "$R_0$, what-if",
        "Infected at equilibrium, printed parameters",
        "Infected, what-if",
    ]
    rows = []
    for name, what_if in what_if_runs.items():
        printed = printed_runs[name]
        label = for_markdown(label_of(name))
        rows.append((label, _r0(printed), _r0(what_if), _infected_in_the_end(printed), _infected_in_the_end(what_if)))
    return markdown_table(header, rows)


def _r0(run: Solution) -> str:
    return "–" if run.r0 is None else f"{run.r0:.4f}"


def _end_state(run: Solution) -> Sizes | None:
    """A run without infection stays so, wherever a trace would lead."""
    return run.equilibrium if run.is_ever_infected else run.disease_free


def _infected_in_the_end(run: Solution) -> str:
    if not run.is_ever_infected:
        return count(0.0)
    if not run.equilibrium:
        return count(None)
    return count(run.infected(run.equilibrium))


def _labels(names: Sequence[str]) -> str:
    return for_markdown(listing(map(label_of, names)))
