"""A paper's scenarios with some printed values replaced, and the words that say so."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hivrepro.analysis.solution import Solution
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
        needed = {p.name for p in scenario.model.parameters if p.default is None} or set(scenario.parameters)
        return scenario.base is None or scenario.base.paper != self.paper or needed <= self.specs[name].set.keys()

    def _resolved(self, name: str) -> Scenario:
        if name not in self.scenarios:
            printed, spec = self.printed[name], self.specs[name]
            inner = printed.base and printed.base.paper == self.paper
            base = self._resolved(printed.base.short_name) if printed.base and inner else printed.base
            own = {key: value for key, value in self.values.items() if key in printed.parameters}
            if name not in self.base_sets:
                own = {
                    key: value
                    for key, value in own.items()
                    if base and key not in base.parameters and key not in spec.set
                }
            spec = spec.model_copy(update={"set": spec.set | own})
            scenario = resolve(spec, printed.name, printed.model, base, f"what-if, in {printed.name}", example=printed)
            self.scenarios[name] = replace(scenario, title=self._title(name, scenario))
        return self.scenarios[name]

    def _title(self, name: str, scenario: Scenario) -> str:
        """The printed titles quote printed values."""
        differing = altered(scenario.base.parameters, scenario.parameters) if scenario.base else {}
        shown = ", ".join(f"{key} = {value:g}" for key, (_, value) in differing.items())
        if name in self.base_sets or len(differing) not in (1, 2):
            return f"What-if, {label_of(name)}"
        return f"What-if, {label_of(name)} ({shown})"

    def banner(self, runs: Mapping[str, Solution], in_full: Sequence[str]) -> str:
        given = listing(f"`{name}` = {value:g}" for name, value in self.values.items())
        lines = [
            f"## This is a what-if run\n\n"
            f"**It uses {given}, in place of the printed values.** So it does not reproduce "
            f"the paper, gives no verdicts and saves nothing. The new values stand in {_labels(self.base_sets)}, and "
            "carry over to the runs that build on them."
        ]
        for key in self.values:
            lines += self._effects_of(key)
        pairs = {name: (Solution(self.printed[name]), run) for name, run in runs.items()}
        rows = []
        for name, pair in pairs.items():
            r0s = ["–" if run.r0 is None else f"{run.r0:.4f}" for run in pair]
            infected = [count(_infected_at_rest(run)) for run in pair]
            rows.append((for_markdown(label_of(name)), *r0s, *infected))
        header = [
            "Run",
            "$R_0$, printed parameters",
            "$R_0$, what-if",
            "Infected at equilibrium, printed parameters",
            "Infected, what-if",
        ]
        lines.append(markdown_table(header, rows))
        for name in in_full or self.base_sets:
            printed, what_if = (run.equilibrium if run.is_ever_infected else run.disease_free for run in pairs[name])
            columns = {"Printed parameters": printed, "What-if": what_if}
            lines.append(f"The equilibrium of {_labels([name])}:\n\n{describe.states(runs[name].model, columns)}")
        return "\n\n".join(lines)

    def _effects_of(self, key: str) -> list[str]:
        """A sentence for each way in which a run does not simply take the new value."""
        keeping, scaling, changing = [], [], []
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


def _infected_at_rest(run: Solution) -> float | None:
    """A run without infection stays so, wherever a trace would lead."""
    if not run.is_ever_infected:
        return 0.0
    return run.infected(run.equilibrium) if run.equilibrium else None


def _labels(names: Sequence[str]) -> str:
    return for_markdown(listing(map(label_of, names)))
