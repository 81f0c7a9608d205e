"""A solved scenario in words and a small table, for `hivrepro solve` and for summary.txt."""

import math

from hivrepro.analysis.solution import Sizes, Solution
from hivrepro.model import population
from hivrepro.text import count, printable


def unit_of(run: Solution) -> str:
    """What the states count, for an axis or a heading."""
    if run.in_shares:
        return "Share"
    return "Persons" if len(population.persons(run.model)) == len(run.model.states) else "Number"


def both_r0(run: Solution, digits: int = 4) -> str:
    """As '2.5000', or as '2.5000 at the start and 0.5000 at the end' where those differ. Empty where there is none."""
    start, end = (None if value is None else f"{value:.{digits}f}" for value in (run.r0_start, run.r0))
    if start == end:
        return end or ""
    return " and ".join(f"{value} at the {when}" for value, when in ((start, "start"), (end, "end")) if value)


def findings(run: Solution) -> list[str]:
    """Plain sentences: R0 and the numbers infected, each beside the base's, and what could mislead."""
    base = Solution(run.scenario.base) if run.scenario.base else None
    lines = []
    if r0 := both_r0(run):
        lines.append(f"R0 = {r0}{_beside(both_r0(base) if base else None)}.")
    if run.model.infected:
        lines += _on_equilibrium(run, base) + _on_the_end(run)
    return lines + _on_new_infections(run) + run.notes


def readable(run: Solution) -> str:
    scenario, model = run.scenario, run.model
    columns: dict[str, Sizes | None] = {
        "Start": scenario.initial,
        f"{model.time.capitalize()} {scenario.years:g}": run.final,
        "Equilibrium": run.equilibrium,
        "Disease-free": run.disease_free,
    }
    name_width = max(4, *map(len, model.state)) + 1
    labels = {s.name: printable(f"{s.name:{name_width}}{'' if s.label == s.name else s.label}") for s in model.states}
    width = max(map(len, [*labels.values(), unit_of(run)]))
    table = [f"{unit_of(run):{width}}" + "".join(f" {heading:>13}" for heading in columns)]
    for name, label in labels.items():
        cells = (count(sizes[name] if sizes else None, 1) for sizes in columns.values())
        table.append(f"{label:{width}}" + "".join(f" {cell:>13}" for cell in cells))
    title = printable(scenario.title) + (f" (base {scenario.base.name})" if scenario.base else "")
    return "\n".join([title, "", *findings(run), "", *table, ""])


def amount(run: Solution, size: float) -> str:
    return f"a share of {count(size)}" if run.in_shares else f"{count(size)} persons"


def _beside(text: str | None) -> str:
    return f" (base: {text})" if text else ""


def _on_equilibrium(run: Solution, base: Solution | None) -> list[str]:
    if run.equilibrium is None:
        return []
    infected = run.infected(run.equilibrium)
    theirs = _beside(count(base.infected(base.equilibrium)) if base and base.equilibrium else None)
    if run.outcome == "endemic":
        return [f"The run settles at an endemic equilibrium, with {amount(run, infected)} infected{theirs}."]
    if run.is_ever_infected:
        return [f"The run settles at a disease-free equilibrium: the infection dies out{theirs}."]
    trace = f" A trace would settle with {amount(run, infected)} infected." if infected else ""
    return [f"Nobody is infected at the start, so this run stays free of infection.{trace}"]


def _on_the_end(run: Solution) -> list[str]:
    time = run.model.time
    prevalence, incidence = (float(run.infections[name][-1]) for name in ("prevalence", "incidence"))
    line = f"At {time} {run.scenario.years:g}, {amount(run, run.infected(run.final))}"
    line += " is infected." if run.in_shares else " are infected."
    if not math.isnan(prevalence):
        line += f" The prevalence is {100 * prevalence:.3g}%."
    if not math.isnan(incidence):
        line += f" The incidence is {count(incidence)} a {time}."
    return [line]


def _on_new_infections(run: Solution) -> list[str]:
    total, averted = run.total_infections, run.averted
    if total is None:
        return []
    unit = ", as a share of the population" if run.in_shares else ""
    lines = [f"New infections over the run{unit}: {count(total)}."]
    if averted is not None:
        of_base = total + averted
        share = f", or {averted / of_base:.1%}" if of_base > 0 else ""
        more = " A negative number means more infections." if averted < 0 else ""
        lines.append(f"Infections averted: {count(averted)} of the base's {count(of_base)}{share}.{more}")
    return lines
