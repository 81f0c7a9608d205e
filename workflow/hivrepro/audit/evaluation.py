"""What a paper's quantities come to under departures: by its closed forms where it has them, as its authors would."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hivrepro.analysis.equations.linear import solve_each, spectral_radius
from hivrepro.analysis.equations.system import Array, admitted, system_of
from hivrepro.analysis.runs.simulation import integrate
from hivrepro.analysis.steady.equilibria import Equilibria
from hivrepro.audit import measures
from hivrepro.audit.closed_forms import closed_forms
from hivrepro.audit.departures import Departure, held
from hivrepro.errors import SolverError
from hivrepro.inputs.project import Project
from hivrepro.model.model import Values
from hivrepro.model.scenario import Change, Scenario
from hivrepro.plugins import offered

_BLOCK = 2048
_RELATIVE = 1e-10
_FROM_THE_END = ("final", "final_infected", "infections", "incidence", "prevalence", "averted")
Changed = Callable[[Scenario], Values]
"""For a scenario, columns of new values by parameter. NaN leaves one as it is."""


def needs_a_run(measure: str) -> bool:
    return measure.partition(".")[0] in _FROM_THE_END


class Evaluator:
    def __init__(self, project: Project, paper: str) -> None:
        self.project, self.paper, self._held = project, paper, cache(held)
        self.closed = offered(paper, "measures", "MEASURES", {})
        self._runs: dict[tuple[Any, ...], dict[str, Any]] = {}

    def value(self, scenario: Scenario, measure: str, departure: Departure) -> Any:
        """A number, or a word; NaN where the departure gives none."""
        if measure == "largest_fall" and scenario.base:
            falls = {name: self.value(scenario, f"change.{name}", departure) for name in scenario.model.infected}
            return min((name for name in falls if falls[name] == falls[name]), key=falls.__getitem__, default=np.nan)
        if departure.of_the_run or needs_a_run(measure):
            return self.along_run(scenario, measure, departure, [departure.read_at])[0].item()
        return np.ravel(self._steady(scenario, measure, departure, lambda _: {}, slice(None)))[0].item()

    def over_sets(self, scenario: Scenario, measure: str, start: Departure, changed: Changed, size: int) -> Array:
        """A number for each of `size` sets."""
        values = np.full(size, np.nan)
        if needs_a_run(measure):
            for row in range(size):
                own = tuple(
                    (name, float(column[row]))
                    for name, column in changed(scenario).items()
                    if column[row] == column[row]
                )
                values[row] = self.value(scenario, measure, Departure(own).over(start))
            return values
        for rows in (slice(i, i + _BLOCK) for i in range(0, size, _BLOCK)):
            values[rows] = self._steady(scenario, measure, start, changed, rows)
        return values

    def along_run(self, scenario: Scenario, measure: str, how: Departure, years: Sequence[float | None]) -> Array:
        """The measure read from a run at each of `years`; for None, where it belongs."""
        part, _, state = measure.partition(".")
        if part in ("change", "averted") and scenario.base:
            own = f"equilibrium.{state}" if part == "change" else "infections"
            base = scenario.base.until(scenario.years)
            before, after = (self.along_run(each, own, how, years) for each in (base, scenario))
            return measures.changes({"": before}, {"": after}, [""])[""] if part == "change" else before - after
        model = scenario.model if how.hold is None else self._held(scenario.model, how.hold)
        initial = self.project.scenario(how.start).initial if how.start else scenario.initial
        if not initial.keys() >= model.state.keys() or not admitted(model, how.parameters(scenario)):
            return np.full(len(years), np.nan)
        phases = {at: how.applied(p) for at, p in scenario.phases.items() if not (at and how.before_changes)}
        changes = tuple(Change(at, p) for at, p in phases.items() if at and scenario.changes)
        changed = replace(
            scenario,
            model=model,
            initial=initial,
            parameters=how.applied(scenario.parameters) if model.events else phases[0],
            changes=changes,
        )
        if list(years) == [None] and not needs_a_run(measure):
            found = measures.steady(Equilibria.of(changed), measure)
            return np.full(1, np.nan) if found is None else found
        key = (scenario.name, replace(how, read_at=None), tuple(years))
        if key not in self._runs:
            self._runs[key] = _read(changed, np.array([scenario.years if year is None else year for year in years]))
        name = {"equilibrium": f"final.{state}", "infected": "final_infected"}.get(part, measure)
        found = self._runs[key].get(name, np.full(len(years), np.nan))
        return found() if callable(found) else found

    def _steady(self, scenario: Scenario, measure: str, start: Departure, changed: Changed, rows: slice) -> Any:
        p: dict[str, Any] = start.parameters(scenario)
        block = {name: column[rows] for name, column in changed(scenario).items() if name in p}
        p |= {name: np.where(np.isnan(column), p[name], column) for name, column in block.items()}
        valid, (part, _, state) = admitted(scenario.model, p), measure.partition(".")
        if part == "change" and scenario.base:
            before, after = (
                self._steady(s, f"equilibrium.{state}", start, changed, rows) for s in (scenario.base, scenario)
            )
            return measures.changes({"": before}, {"": after}, [""])[""]
        if (
            found := closed_forms(self.paper, p, dict(start.round)).get(measure) if measure in self.closed else None
        ) is None:
            p = {name: np.where(valid, value, scenario.parameters[name]) for name, value in p.items()}
            found = measures.steady(Equilibria.of(scenario, p), measure)
        if found is None or np.asarray(found).dtype.kind == "U":
            return np.asarray(np.nan if found is None else found)
        return np.where(valid, found, np.nan)


def _read(scenario: Scenario, years: Array) -> dict[str, Any]:
    """By measure, its values at `years`, or a function that gives them."""
    system = system_of(scenario.model)
    try:
        run = integrate(scenario.until(max(years.max(), 1e-6)), years, _RELATIVE)
    except SolverError:
        return {}

    def r0() -> Array:
        """As if the uninfected of that moment were the disease-free state."""
        x = run.states.copy()
        x[system.infected] = 0.0
        p = system.parameter_array(scenario.final_parameters, scenario.years).repeat(len(years), axis=1)
        F = system.infection_jacobian(x, p)
        return spectral_radius(solve_each((F - system.jacobian(x, p, system.infected)).mT, F.mT).mT)

    (incidence, population), infected = (
        (
            system.incidence(run.states, run.parameters),
            system.value(scenario.model.population, run.states, run.parameters),
        ),
        run.states[system.infected].sum(axis=0),
    )
    found = {f"final.{name}": sizes for name, sizes in system.named(run.states).items()}
    with np.errstate(all="ignore"):
        found |= {
            "final_infected": infected,
            "infections": run.cumulative,
            "incidence": incidence,
            "prevalence": infected / population,
        }
    return found | {"R0": r0}
