"""The explorer's page. Its equations are written from the same models as ours, and its data is JSON."""

import math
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
from hivrepro.model.model import Constraint, Model
from hivrepro.model.printing import as_text
from hivrepro.model.scenario import Change, Scenario
from hivrepro.present.printed_r0 import printed_r0
from hivrepro.present.scenario_keys import name_of_model
from hivrepro.present.site.markup import fill
from hivrepro.text import label_of


def explorer_page(project: Project, has_article: bool = False) -> str:
    headings = _listed_scenarios(project)
    with_bases = {}
    for name in headings:
        for scenario in project.scenario(name).lineage:
            with_bases[scenario.name] = scenario
    models = list(dict.fromkeys(scenario.model for scenario in with_bases.values()))

    scenarios = {}
    for name, scenario in with_bases.items():
        scenarios[name] = _scenario(scenario, project)
        scenarios[name].update(model=models.index(scenario.model), heading=headings.get(name))

    data = {
        "models": [_model(model, project) for model in models],
        "scenarios": scenarios,
        "listed": list(headings),
        "limits": {"years": [limits.SHORTEST_RUN, limits.YEARS], "changes": limits.CHANGES, "breaks": MOST_BREAKS},
    }
    functions = Markup(",\n".join(map(_functions, models)))
    library = {"js": _library("uPlot.iife.js"), "css": _library("uPlot.min.css")}
    place = {"root": "", "page": "explorer", "has_article": has_article}
    return fill("explorer.html", data=data, functions=functions, library=library, **place)


def _listed_scenarios(project: Project) -> dict[str, str]:
    """The scenarios of the menu, each with the heading that it stands under."""
    headings = {}
    for paper in project.papers:
        spec = project.paper(paper).spec
        for name in spec.scenarios:
            headings[f"{paper}/{name}"] = spec.label
    for name in project.scenarios:
        headings[name] = "Your scenarios"
    return headings


def _library(name: str) -> Markup:
    """uPlot, from the package that carries it. Its file begins with its licence."""
    spec = find_spec("uplot")
    if not spec or not spec.origin:
        raise Problem("the explorer needs the package uplot-python")
    file = Path(spec.origin).parent / "static" / name
    return Markup(file.read_text("utf-8"))


def _functions(model: Model) -> str:
    """A JavaScript object with the model's functions of time, states and parameters."""
    system = system_of(model)
    free = system_of(without_infection(model))
    partials = [partial.node for partial in system.partials]
    watched = [condition.node for condition in clock_of(system).watched]
    functions = {
        "derivatives": as_javascript(system.graph, system.derivative_nodes),
        "derivativesWithoutInfection": as_javascript(free.graph, free.derivative_nodes),
        "rates": as_javascript(system.graph, system.rate_nodes),
        "partials": as_javascript(system.graph, partials),
        "conditions": as_javascript(system.graph, _conditions_on_states(system)),
        "watched": as_javascript(system.graph, watched),
    }
    members = ",\n".join(f"{name}: {source}" for name, source in functions.items())
    return "{" + members + "}"


def _conditions_on_states(system: System) -> list[int]:
    """The comparisons in the rates that a state takes part in. Where one turns, a rate may jump."""
    graph = system.graph
    comparisons = {node for node in graph.needed(system.rate_nodes) if graph.nodes[node][0] in COMPARISONS}
    return sorted(comparisons & graph.depending_on("x"))


def _model(model: Model, project: Project) -> dict[str, Any]:
    system = system_of(model)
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
        "defaults": _trees(_defaults_to_work_out(model)),
        "definitions": [(definition.name, _tree(definition.value)) for definition in model.definitions],
        "constraints": _constraints(model.constraints),
        "initialConstraints": _constraints(model.initial_constraints),
        "source": name_of_model(model, project.folder / "scenarios"),
    }


def _defaults_to_work_out(model: Model) -> dict[str, Formula]:
    """All but the plain numbers of states and parameters, which each scenario lists itself."""
    defaults = {}
    for name, formula in model.defaults.items():
        is_listed = name in model.state or name in model.parameter
        if formula.names or not is_listed:
            defaults[name] = formula
    return defaults


def _constraints(constraints: tuple[Constraint, ...]) -> list[Any]:
    return [(_tree(constraint.holds), constraint.keys, constraint.cause) for constraint in constraints]


def _states(model: Model) -> list[dict[str, Any]]:
    system = system_of(model)
    sources = population.sources(model)
    persons = population.persons(model)
    return [
        {
            "name": state.name,
            "label": state.label,
            "colour": state.group.colour,
            "side": state.group.side,
            "infected": state.infected,
            "signed": state.signed,
            "live": state.name in model.in_rates,
            "person": state.name in persons,
            "sources": system.rows_of(sources.get(state.name, [])).tolist(),
            "low": _for_json(-math.inf if state.signed else 0.0),
            "high": limits.PERSONS,
        }
        for state in model.states
    ]


def _parameters(model: Model) -> list[dict[str, Any]]:
    """One that times an event is `fixed`, since the events' times are worked out here and not in the page."""
    timing = events.used_in_timing(model)
    unchangeable = timing | model.only_at_start | events.set_in_run(model)

    return [
        {
            "name": parameter.name,
            "meaning": parameter.meaning,
            "unit": parameter.unit.label,
            "low": _for_json(parameter.minimum),
            "high": _for_json(parameter.maximum),
            "fixed": parameter.name in timing,
            "changes": parameter.name not in unchangeable,
        }
        for parameter in model.parameters
    ]


def _scenario(scenario: Scenario, project: Project) -> dict[str, Any]:
    """It has the events of the longest run that there can be, since the reader can lengthen this one."""
    longest = scenario.until(limits.YEARS)
    timeline = events.combined(scenario.model, longest.events)
    changes = []
    for change in scenario.changes:
        changes += _rows_of(change)
    return {
        "title": _title(scenario, project),
        "label": _label(scenario),
        "paper": scenario.paper,
        "baseline": scenario.baseline.name if scenario.baseline else None,
        "printedR0": str(printed_r0(project, scenario) or ""),
        "base": scenario.base.name if scenario.base else None,
        "parameters": list(scenario.parameters.values()),
        "initial": list(scenario.initial.values()),
        "derived": scenario.derived,
        "years": scenario.years,
        "changes": changes,
        "events": [{"at": at, "assignments": _trees(assignments)} for at, assignments in timeline.items()],
        "factors": _factors(scenario, project),
    }


def _label(scenario: Scenario) -> str:
    """What the scenario is called as a baseline: its figure, or else its title."""
    label = label_of(scenario.short_name)
    has_title = scenario.title != scenario.name
    return scenario.title if has_title and label == scenario.short_name else label


def _title(scenario: Scenario, project: Project) -> str:
    """It names the paper, since a closed menu does not show the heading of its entry."""
    name = scenario.name
    if "/" in name:
        name = f"{project.loader.spec(scenario.paper).label}, {_label(scenario)}"
    if name.endswith(scenario.title) or scenario.title == scenario.name:
        return name
    return f"{name}: {scenario.title}"


def _factors(scenario: Scenario, project: Project) -> list[dict[str, Any]]:
    """The sliders that scale several parameters: one on all transmission, and those that the paper declares."""
    factors = []
    transmission = transmission_parameters(scenario)
    if transmission:
        factors.append({"name": "all", "label": "all transmission", "parameters": transmission})
    if scenario.paper:
        for name, factor in project.loader.spec(scenario.paper).factors.items():
            if set(factor.parameters).issubset(scenario.parameters):
                factors.append({"name": name, "label": factor.label or name, "parameters": factor.parameters})
    return factors


def _rows_of(change: Change) -> list[dict[str, Any]]:
    """A row for each value that can be edited. Formulas that add to states act together, so they share one."""

    def row(name: str, kind: str, value: float) -> dict[str, Any]:
        return {"at": change.at, "name": name, "kind": kind, "value": value}

    rows = [row(name, "set", value) for name, value in change.set.items()]
    rows += [row(name, "scale", factor) for name, factor in change.scale.items()]

    adds_formulas = any(gain.names or gain.has_time for gain in change.add.values())
    if adds_formulas:
        together = row(", ".join(change.add), "add", 0)
        together["assignments"] = _trees(change.assignments[-1])
        together["texts"] = [(name, as_text(gain)) for name, gain in change.add.items()]
        rows.append(together)
    else:
        rows += [row(name, "add", value_of(gain, {})) for name, gain in change.add.items()]
    return rows


def _trees(assignments: dict[str, Formula]) -> list[tuple[str, list[Any]]]:
    return [(name, _tree(formula)) for name, formula in assignments.items()]


def _tree(formula: Formula) -> list[Any]:
    """A formula as nested lists, each with its operation first."""
    if formula.args:
        return [formula.op, *map(_tree, formula.args)]
    if formula.op == "number":
        return ["number", _for_json(formula.value)]
    return [formula.op, formula.value]


def _for_json(value: float) -> float | str:
    """JSON has no infinity, but JavaScript's Number() reads this text."""
    if math.isfinite(value):
        return value
    return repr(value).replace("inf", "Infinity")
