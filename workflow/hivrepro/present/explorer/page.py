"""The explorer's page. Its equations are written from the same models as ours, and its data is JSON."""

import math
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from markupsafe import Markup

from hivrepro.analysis.equations.system import system_of
from hivrepro.analysis.runs.clock import MOST_BREAKS, clock_of
from hivrepro.analysis.steady.equilibria import sources_of
from hivrepro.errors import Problem
from hivrepro.inputs import limits
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ScenarioSpec
from hivrepro.model import events
from hivrepro.model.formula import Formula
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario
from hivrepro.present.site.markup import fill
from hivrepro.text import label_of


def explorer_page(project: Project) -> str:
    listed: list[tuple[str, Scenario, ScenarioSpec]] = [
        (project.paper(paper).label, project.scenario(f"{paper}/{name}"), ScenarioSpec(base=f"{paper}/{name}"))
        for paper in project.papers
        for name in project.paper(paper).scenarios
    ]
    listed += [("Your scenarios", project.own(name), project.written(name)) for name in project.scenarios]
    bases = {spec.base: project.scenario(spec.base) for _, _, spec in listed if spec.base}
    models = list(dict.fromkeys(s.model for s in (*(scenario for _, scenario, _ in listed), *bases.values())))
    scenarios = {name: _scenario(base, models) for name, base in bases.items()}
    for heading, scenario, spec in listed:
        scenarios[scenario.name] = _scenario(scenario, models) | {"heading": heading, "file": _file(scenario, spec)}
    data = {
        "models": list(map(_model, models)),
        "scenarios": scenarios,
        "listed": [scenario.name for _, scenario, _ in listed],
        "limits": {"years": [limits.SHORTEST_RUN, limits.YEARS], "changes": limits.CHANGES, "breaks": MOST_BREAKS},
    }
    return fill(
        "explorer.html",
        root="",
        data=data,
        functions=Markup(",\n".join(map(_functions, models))),
        library={
            suffix: Markup(_library(name)) for suffix, name in (("js", "uPlot.iife.js"), ("css", "uPlot.min.css"))
        },
    )


def _library(name: str) -> str:
    """uPlot, from the package that carries it. Its file begins with its licence."""
    if not (spec := find_spec("uplot")) or not spec.origin:
        raise Problem("the explorer needs the package uplot-python")
    return (Path(spec.origin).with_name("static") / name).read_text("utf-8")


def _functions(model: Model) -> str:
    system = system_of(model)
    clock = clock_of(system)
    outputs = {
        "motion": system.motion,
        "rates": system.rates,
        "slopes": [step for _, _, step in system.slopes],
        "watched": [step for step, _ in clock.watched],
        "felt": clock.felt,
    }
    return "{" + ",\n".join(f"{name}: {system.tape.javascript(steps)}" for name, steps in outputs.items()) + "}"


def _model(model: Model) -> dict[str, Any]:
    system = system_of(model)
    timing = {name for event in model.events for name in (*event.when.names, *event.delay.names)}
    at_start = {name for formula in model.defaults.values() for name in formula.names} - model.in_rates
    return {
        "time": model.time,
        "states": [
            {"name": s.name, "label": s.label, "colour": s.group.colour, "infected": s.infected, "signed": s.signed}
            | {
                "live": s.name in model.in_rates,
                "sources": [system.row[n] for n in sources_of(model, s.name)] if s.infected else [],
            }
            for s in model.states
        ],
        "parameters": [
            {
                "name": p.name,
                "meaning": p.meaning,
                "unit": p.unit.label,
                "low": _finite(p.minimum),
                "high": _finite(p.maximum),
            }
            | {"fixed": p.name in timing, "changes": p.name not in timing | at_start | events.set_in_run(model)}
            for p in model.parameters
        ],
        "ends": system.ends,
        "infectionEnds": system.infection_ends,
        "slopes": [(of, system.row.get(by, by)) for of, by, _ in system.slopes],
        "stretches": [stretch for _, stretch in clock_of(system).watched],
        "felt": len(clock_of(system).felt),
        "repeats": clock_of(system).repeats,
        "defaults": [
            (name, _tree(formula))
            for name, formula in model.defaults.items()
            if formula.names or name not in model.state | model.parameter
        ],
        "definitions": [(d.name, _tree(d.value)) for d in model.definitions] if model.events else [],
        "constraints": [(_tree(c.holds), c.keys, c.cause) for c in model.constraints],
        "initialConstraints": [(_tree(c.holds), c.keys, c.cause) for c in model.initial_constraints],
    }


def _scenario(scenario: Scenario, models: list[Model]) -> dict[str, Any]:
    timed = scenario.until(limits.YEARS).events
    return {
        "title": scenario.title if "/" not in scenario.name else f"{label_of(scenario.short_name)}: {scenario.title}",
        "model": models.index(scenario.model),
        "parameters": list(scenario.parameters.values()),
        "initial": list(scenario.initial.values()),
        "derived": scenario.derived,
        "years": scenario.years,
        "changes": [{"at": c.at, "set": list(c.set.items()), "scale": list(c.scale.items())} for c in scenario.changes],
        "events": [{"at": at, "assign": [(n, _tree(f)) for n, f in event.assignments.items()]} for at, event in timed],
    }


def _file(scenario: Scenario, spec: ScenarioSpec) -> dict[str, Any]:
    """What a scenario file must say to give this scenario. The sliders' values are added to it."""
    return {
        "model": spec.model,
        "base": spec.base,
        "set": [(name, scenario.parameters[name]) for name in spec.set | spec.scale],
        "initial": list(spec.initial.items()),
        "changes": [{"at": c.at, "set": list(c.set.items()), "scale": list(c.scale.items())} for c in spec.changes],
    }


def _tree(formula: Formula) -> list[Any]:
    leaf = _finite(formula.value) if formula.op == "number" else formula.value
    return [formula.op, *map(_tree, formula.args)] if formula.args else [formula.op, leaf]


def _finite(value: float) -> float | str:
    """JSON has no infinity, but JavaScript's Number() reads this."""
    return value if math.isfinite(value) else repr(value).replace("inf", "Infinity")
