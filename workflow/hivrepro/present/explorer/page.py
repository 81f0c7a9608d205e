"""The explorer's page. Its equations are written from the same models as ours, and its data is JSON."""

import math
import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from markupsafe import Markup

from hivrepro.analysis.equations.codegen import as_javascript
from hivrepro.analysis.equations.system import System, system_of
from hivrepro.analysis.equations.transmission import transmission_parameters
from hivrepro.analysis.runs.clock import MOST_BREAKS, clock_of
from hivrepro.analysis.steady.infection_free import without_infection
from hivrepro.errors import Problem
from hivrepro.inputs import limits
from hivrepro.inputs.project import Project
from hivrepro.model import events, population
from hivrepro.model.formula import COMPARISONS, Formula, value_of
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text
from hivrepro.model.scenario import Change, Scenario
from hivrepro.present.site.markup import fill
from hivrepro.text import label_of


def explorer_page(project: Project) -> str:
    headings = {
        f"{paper}/{name}": project.paper(paper).label
        for paper in project.papers
        for name in project.paper(paper).scenarios
    }
    headings |= dict.fromkeys(project.scenarios, "Your scenarios")
    with_bases = {step.name: step for name in headings for step in project.any_scenario(name).lineage}
    models = list(dict.fromkeys(scenario.model for scenario in with_bases.values()))
    scenarios = {
        name: _scenario(scenario, project) | {"model": models.index(scenario.model), "heading": headings.get(name)}
        for name, scenario in with_bases.items()
    }
    data = {
        "models": [_model(model) | {"source": _source(model, project)} for model in models],
        "scenarios": scenarios,
        "listed": list(headings),
        "limits": {"years": [limits.SHORTEST_RUN, limits.YEARS], "changes": limits.CHANGES, "breaks": MOST_BREAKS},
    }
    functions = Markup(",\n".join(map(_functions, models)))
    library = {"js": _library("uPlot.iife.js"), "css": _library("uPlot.min.css")}
    return fill("explorer.html", root="", page="explorer", data=data, functions=functions, library=library)


def _library(name: str) -> Markup:
    """uPlot, from the package that carries it. Its file begins with its licence."""
    spec = find_spec("uplot")
    if not spec or not spec.origin:
        raise Problem("the explorer needs the package uplot-python")
    return Markup((Path(spec.origin).with_name("static") / name).read_text("utf-8"))


def _functions(model: Model) -> str:
    system, free = system_of(model), system_of(without_infection(model))
    functions = {
        "derivatives": as_javascript(system.graph, system.derivative_nodes),
        "derivativesWithoutInfection": as_javascript(free.graph, free.derivative_nodes),
        "rates": as_javascript(system.graph, system.rate_nodes),
        "partials": as_javascript(system.graph, [partial.node for partial in system.partials]),
        "conditions": as_javascript(system.graph, _conditions_on_states(system)),
        "watched": as_javascript(system.graph, [watched.node for watched in clock_of(system).watched]),
    }
    return "{" + ",\n".join(f"{name}: {source}" for name, source in functions.items()) + "}"


def _conditions_on_states(system: System) -> list[int]:
    """The comparisons in the rates that a state takes part in. Where one turns, a rate may jump."""
    graph = system.graph
    comparisons = {node for node in graph.needed(system.rate_nodes) if graph.nodes[node][0] in COMPARISONS}
    return sorted(comparisons & graph.depending_on("x"))


def _source(model: Model, project: Project) -> str:
    """How a file in config/scenarios would name the model."""
    file = model.files[0]
    if model.name in project.files.names("models") and project.file("models", model.name).resolve() == file.resolve():
        return model.name
    return Path(os.path.relpath(file, project.folder / "scenarios")).as_posix()


def _model(model: Model) -> dict[str, Any]:
    system = system_of(model)
    is_needed = {
        name: bool(formula.names) or name not in model.state | model.parameter
        for name, formula in model.defaults.items()
    }
    return {
        "time": model.time,
        "hasTime": model.has_time,
        "countsInfections": system.counts_infections,
        "states": _states(model),
        "parameters": _parameters(model),
        "stoichiometry": system.stoichiometry,
        "infections": system.infection_stoichiometry,
        "partials": [(partial.of, system.row.get(partial.against, partial.against)) for partial in system.partials],
        "stretches": [watched.stretch for watched in clock_of(system).watched],
        "defaults": [(name, _tree(formula)) for name, formula in model.defaults.items() if is_needed[name]],
        "definitions": [(definition.name, _tree(definition.value)) for definition in model.definitions],
        "constraints": [(_tree(each.holds), each.keys, each.cause) for each in model.constraints],
        "initialConstraints": [(_tree(each.holds), each.keys, each.cause) for each in model.initial_constraints],
    }


def _states(model: Model) -> list[dict[str, Any]]:
    system, sources = system_of(model), population.sources(model)
    return [
        {
            "name": state.name,
            "label": state.label,
            "colour": state.group.colour,
            "infected": state.infected,
            "signed": state.signed,
            "live": state.name in model.in_rates,
            "person": state.name in population.persons(model),
            "sources": system.rows_of(sources.get(state.name, [])).tolist(),
            "low": _finite(-math.inf if state.signed else 0.0),
            "high": limits.PERSONS,
        }
        for state in model.states
    ]


def _parameters(model: Model) -> list[dict[str, Any]]:
    """One that times an event is `fixed`, since the events' times are worked out here."""
    timing = {name for event in model.events for name in (*event.when.names, *event.delay.names)}
    only_at_start = {name for formula in model.defaults.values() for name in formula.names} - model.in_rates
    unchangeable = timing | only_at_start | events.set_in_run(model)
    return [
        {
            "name": parameter.name,
            "meaning": parameter.meaning,
            "unit": parameter.unit.label,
            "low": _finite(parameter.minimum),
            "high": _finite(parameter.maximum),
            "fixed": parameter.name in timing,
            "changes": parameter.name not in unchangeable,
        }
        for parameter in model.parameters
    ]


def _scenario(scenario: Scenario, project: Project) -> dict[str, Any]:
    timeline = events.combined(scenario.model, scenario.until(limits.YEARS).events)
    return {
        "title": _title(scenario),
        "base": scenario.base.name if scenario.base else None,
        "parameters": list(scenario.parameters.values()),
        "initial": list(scenario.initial.values()),
        "derived": scenario.derived,
        "years": scenario.years,
        "changes": [row for change in scenario.changes for row in _rows_of(change)],
        "events": [{"at": at, "assignments": _trees(assignments)} for at, assignments in timeline.items()],
        "factors": _factors(scenario, project),
    }


def _title(scenario: Scenario) -> str:
    name = label_of(scenario.short_name) if "/" in scenario.name else scenario.name
    return name if scenario.title in (name, scenario.name) else f"{name}: {scenario.title}"


def _factors(scenario: Scenario, project: Project) -> list[dict[str, Any]]:
    """One on all transmission, and those that the scenario's paper declares."""
    everything = transmission_parameters(scenario)
    factors = [{"name": "all", "label": "all transmission", "parameters": everything}] if everything else []
    declared = project.paper(scenario.paper).factors if scenario.paper else {}
    for name, factor in declared.items():
        if scenario.parameters.keys() >= set(factor.parameters):
            factors.append({"name": name, "label": factor.label or name, "parameters": factor.parameters})
    return factors


def _rows_of(change: Change) -> list[dict[str, Any]]:
    """A row for each value that can be edited. Formulas that add to states act together, so they share one."""
    numbers = {"set": change.set, "scale": change.scale}
    has_formulas = any(gain.names or gain.has_time for gain in change.add.values())
    if not has_formulas:
        numbers["add"] = {name: value_of(gain, {}) for name, gain in change.add.items()}
    rows = [
        {"at": change.at, "name": name, "kind": kind, "value": value}
        for kind, values in numbers.items()
        for name, value in values.items()
    ]
    if has_formulas:
        texts = [(name, as_text(gain)) for name, gain in change.add.items()]
        together = {"assignments": _trees(change.assignments[-1]), "texts": texts}
        rows.append({"at": change.at, "name": ", ".join(change.add), "kind": "add", "value": 0} | together)
    return rows


def _trees(assignments: dict[str, Formula]) -> list[tuple[str, list[Any]]]:
    return [(name, _tree(formula)) for name, formula in assignments.items()]


def _tree(formula: Formula) -> list[Any]:
    if formula.args:
        return [formula.op, *map(_tree, formula.args)]
    return [formula.op, _finite(formula.value) if formula.op == "number" else formula.value]


def _finite(value: float) -> float | str:
    """JSON has no infinity, but JavaScript's Number() reads this."""
    return value if math.isfinite(value) else repr(value).replace("inf", "Infinity")
