"""A solved scenario in words and a small table, for `hivrepro solve` and for summary.txt."""

import math
from typing import Any

from hivrepro.analysis.solution import Sizes, Solution
from hivrepro.errors import shorten
from hivrepro.model import population
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text
from hivrepro.present.words import notes
from hivrepro.present.words.on_models import on_solved_model
from hivrepro.text import at_start_and_end, count, printable

_COLUMN_WIDTH = 13


def unit_of(run: Solution) -> str:
    """What the states count, for an axis or a heading."""
    if run.states_are_shares:
        return "Share"
    all_are_persons = len(population.persons(run.model)) == len(run.model.states)
    return "Persons" if all_are_persons else "Number"


def both_r0(run: Solution, digits: int = 4) -> str:
    """R0 in words, with its value at the start if that differs. Empty where there is none."""
    return at_start_and_end(run.r0_start, run.r0, digits)


def findings(run: Solution) -> list[str]:
    """Plain sentences: R0 and the numbers infected, each beside the baseline's, and what could mislead."""
    base = Solution(run.scenario.baseline) if run.scenario.baseline else None
    lines = _on_r0(run, base)
    if run.model.equations:
        lines.append(on_new_infection_terms(run.model))
    if run.model.infected:
        lines += _on_equilibrium(run, base)
        lines += _on_the_end(run)
    lines += _on_new_infections(run)
    return lines + notes.all_notes(run) + on_solved_model(run.model)


def on_new_infection_terms(model: Model) -> str:
    """Which terms of its equations are new infections. R0 depends on that choice."""
    terms = [f"{flow.name}, which is {shorten(as_text(flow.rate), 80)}" for flow in model.flows if flow.infection]
    terms += [
        f"less {flow.name}, which is {shorten(as_text(flow.rate), 80)}"
        for flow in model.flows
        if model.lessens_infections(flow)
    ]
    taken = shorten("; ".join(terms), 1000) or "none"
    return f"Taken as new infections: {taken}. To choose others, list them under 'new_infections'."


def as_record(run: Solution) -> dict[str, Any]:
    """What `hivrepro solve --json` prints."""
    record = {
        "R0": run.r0,
        "R0_start": run.r0_start,
        "disease_free": run.disease_free,
        "equilibrium": run.equilibrium,
        "final": run.final,
        "infections": run.total_infections,
    }
    if run.base:
        record["averted"] = run.averted
    return record | {"notes": notes.all_notes(run)}


def readable(run: Solution) -> str:
    """The title, the findings and the table of states, as plain text."""
    scenario = run.scenario
    title = printable(scenario.title)
    if scenario.base:
        title += f" (base {scenario.base.name})"
    table = _table_of_states(run)
    return "\n".join([title, "", *findings(run), "", *table, ""])


def amount(run: Solution, size: float) -> str:
    if run.states_are_shares:
        return f"a share of {count(size)}"
    return f"{count(size)} persons"


def _table_of_states(run: Solution) -> list[str]:
    model = run.model
    columns: dict[str, Sizes | None] = {
        "Start": run.scenario.initial,
        f"{model.time.capitalize()} {run.scenario.years:g}": run.final,
        "Equilibrium": run.equilibrium,
        "Disease-free": run.disease_free,
    }
    name_width = max(4, *map(len, model.state)) + 1

    rows = [(unit_of(run), list(columns))]
    for state in model.states:
        label = state.name.ljust(name_width)
        if state.label != state.name:
            label += state.label
        cells = [count(sizes[state.name] if sizes else None, 1) for sizes in columns.values()]
        rows.append((printable(label), cells))

    label_width = max(len(label) for label, _ in rows)
    lines = []
    for label, cells in rows:
        aligned = [cell.rjust(_COLUMN_WIDTH) for cell in cells]
        lines.append(" ".join([label.ljust(label_width), *aligned]))
    return lines


def _on_r0(run: Solution, base: Solution | None) -> list[str]:
    r0 = both_r0(run)
    if not r0:
        return []
    if base and both_r0(base):
        return [f"R0 = {r0} (base: {both_r0(base)})."]
    return [f"R0 = {r0}."]


def _on_equilibrium(run: Solution, base: Solution | None) -> list[str]:
    if run.equilibrium is None:
        return []
    infected = run.infected(run.equilibrium)
    of_base = ""
    if base and base.equilibrium:
        of_base = f" (base: {count(base.infected(base.equilibrium))})"

    if run.outcome == "endemic":
        return [f"The run settles at an endemic equilibrium, with {amount(run, infected)} infected{of_base}."]
    if run.is_ever_infected:
        return [f"The run settles at a disease-free equilibrium: the infection dies out{of_base}."]
    line = "Nobody is infected at the start, so this run stays free of infection."
    if infected:
        line += f" A trace would settle with {amount(run, infected)} infected."
    return [line]


def _on_the_end(run: Solution) -> list[str]:
    unit = run.model.time
    infected = amount(run, run.infected(run.final))
    verb = "is" if run.states_are_shares else "are"
    line = f"At {unit} {run.scenario.years:g}, {infected} {verb} infected."

    prevalence = float(run.infections["prevalence"][-1])
    if not math.isnan(prevalence):
        line += f" The prevalence is {100 * prevalence:.3g}%."
    incidence = float(run.infections["incidence"][-1])
    if not math.isnan(incidence):
        line += f" The incidence is {count(incidence)} a {unit}."
    return [line]


def _on_new_infections(run: Solution) -> list[str]:
    total = run.total_infections
    if total is None:
        return []
    unit = ", as a share of the population" if run.states_are_shares else ""
    lines = [f"New infections in {run.scenario.years:g} {run.model.time}s{unit}: {count(total)}."]
    if run.baseline and run.averted is not None:
        lines.append(_on_averted(run.averted, of_base=total + run.averted))
    return lines


def _on_averted(averted: float, of_base: float) -> str:
    line = f"Infections averted: {count(averted)} of the base's {count(of_base)}"
    if of_base > 0:
        line += f", or {averted / of_base:.1%}"
    if averted < 0:
        return f"{line}. A negative number means more infections."
    return f"{line}."
