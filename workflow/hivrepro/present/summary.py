"""A solved scenario in words and a small table, for `hivrepro solve` and for summary.txt."""

from hivrepro.analysis.solution import Sizes, Solution
from hivrepro.text import count, printable


def findings(run: Solution) -> list[str]:
    """Plain sentences: R0 and the numbers infected, each beside the base's, and what could mislead."""
    scenario, lines = run.scenario, []
    base = Solution(scenario.base) if scenario.base else None

    def beside(text: str | None) -> str:
        return f" (base: {text})." if text else "."

    if run.r0 is not None:
        when = " for the parameters in force at the end" * bool(scenario.changes or scenario.steps)
        lines.append(f"R0 = {run.r0:.4f}{when}" + beside(f"{base.r0:.4f}" if base and base.r0 is not None else None))
    if run.equilibrium and run.model.infected:
        infected = run.infected(run.equilibrium)
        theirs = count(base.infected(base.equilibrium)) if base and base.equilibrium else None
        kind = "endemic" if infected else "disease-free"
        lines.append(f"The stable equilibrium is {kind}, with {count(infected)} persons infected" + beside(theirs))
    if run.model.infected:
        share, incidence = (float(run.infections[name][-1]) for name in ("prevalence", "incidence"))
        new = f", and the incidence {count(incidence)} a {run.model.time}" * run.has_infections
        lines.append(
            f"At {run.model.time} {scenario.years:g}, {count(run.infected(run.final))} persons are infected."
            + f" The prevalence is {100 * share:.3g}%{new}." * (share == share)
        )
    if (total := run.total_infections) is not None:
        lines.append(f"New infections over the run: {count(total)}.")
        if (averted := run.averted) is not None:
            theirs_in_all = total + averted
            share_averted = f", or {averted / theirs_in_all:.1%}" if theirs_in_all > 0 else ""
            more = " A negative number means more infections." * (averted < 0)
            lines.append(
                f"Infections averted: {count(averted)} of the base's {count(theirs_in_all)}{share_averted}.{more}"
            )
    if (run.r0 or 0) > 1 and not run.infected(scenario.initial) and not run.infected(run.final):
        lines.append("Nobody is infected at the start, so this run stays free of infection.")
    if other := run.second_equilibrium:
        lines.append(f"A second stable equilibrium has {count(run.infected(other))} infected, so the start matters.")
    return lines + run.notes


def readable(run: Solution) -> str:
    scenario, model = run.scenario, run.model
    columns: dict[str, Sizes | None] = {
        "Start": scenario.initial,
        f"{model.time.capitalize()} {scenario.years:g}": run.final,
        "Equilibrium": run.equilibrium,
        "Disease-free": run.disease_free,
    }
    wide = max(len(name) for name in model.state) + 1
    names = {s.name: printable(f"{s.name:{max(wide, 5)}}{s.label * (s.label != s.name)}") for s in model.states}
    width = max(map(len, [*names.values(), "Persons"]))
    table = [f"{'Persons':{width}}" + "".join(f" {heading:>13}" for heading in columns)]
    for state, label in names.items():
        table.append(
            f"{label:{width}}" + "".join(f" {count(c[state] if c else None, 1):>13}" for c in columns.values())
        )
    title = printable(scenario.title) + (f" (base {scenario.base.name})" if scenario.base else "")
    return "\n".join([title, "", *findings(run), "", *table, ""])
