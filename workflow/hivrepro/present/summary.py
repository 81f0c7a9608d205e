"""A solved scenario in words and a small table, for `hivrepro solve` and for summary.txt."""

from hivrepro.analysis.solution import Solution
from hivrepro.text import printable


def findings(run: Solution) -> list[str]:
    """Plain sentences: R0 and the number infected, each beside the base's, and what could mislead."""
    base = Solution(run.scenario.base) if run.scenario.base else None
    when = " for the parameters in force at the end" if run.scenario.changes else ""
    lines = [
        f"R0 = {run.r0:.4f}{when}" + (f" (base: {base.r0:.4f})." if base else "."),
        f"The stable equilibrium is {'endemic' if run.infected(run.equilibrium) else 'disease-free'}, with "
        f"{run.infected(run.equilibrium):,.0f} persons infected"
        + (f" (base: {base.infected(base.equilibrium):,.0f})." if base else "."),
        f"At year {run.scenario.years:g}, {run.infected(run.final):,.0f} persons are infected.",
    ]
    if run.r0 > 1 and not run.infected(run.scenario.initial):
        lines.append("Nobody is infected at the start, so this run stays free of HIV.")
    if other := run.second_equilibrium:
        lines.append(f"A second stable equilibrium has {run.infected(other):,.0f} infected, so the start matters.")
    return lines


def readable(run: Solution) -> str:
    scenario = run.scenario
    columns = {
        "Start": scenario.initial,
        f"Year {scenario.years:g}": run.final,
        "Equilibrium": run.equilibrium,
        "Disease-free": run.disease_free,
    }
    width = max(len(state.label) for state in run.model.states)
    table = [f"{'Persons':{width + 5}}" + "".join(f" {heading:>13}" for heading in columns)]
    for state in run.model.states:
        table.append(
            f"{state.name:5}{state.label:{width}}" + "".join(f" {c[state.name]:13,.1f}" for c in columns.values())
        )
    title = printable(scenario.title)
    return "\n".join(
        [title + (f" (base {scenario.base.name})" if scenario.base else ""), "", *findings(run), "", *table, ""]
    )
