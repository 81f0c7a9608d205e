"""Models and runs described in Markdown, from their one definition."""

from collections.abc import Mapping

from hivrepro.analysis.sampling import Ranges
from hivrepro.analysis.solution import Solution
from hivrepro.model.model import Model
from hivrepro.model.scenario import Scenario, altered
from hivrepro.text import markdown_table


def equations(model: Model) -> str:
    """Each equation with its flows in the model's order, and then the quantities that they use."""
    symbolic, lines = model.equations, []
    for state in model.states:
        signed = [
            ("+" if flow.target == state.name else "-") + symbolic.latex(flow.rate)
            for flow in symbolic.flows
            if state.name in (flow.source, flow.target)
        ]
        lines.append(f"$$\n\\frac{{d{state.latex}}}{{dt}} = {' '.join(signed).lstrip('+')}\n$$\n")
    rows = [(d.meaning, f"$\\displaystyle {d.latex} = {symbolic.latex(d.value)}$") for d in symbolic.definitions]
    return "\n".join(lines) + ("\n" + markdown_table(["Quantity", "Definition"], rows) if rows else "")


def parameters(scenarios: Mapping[str, Scenario]) -> str:
    """One column for each scenario. Parameters that all leave at their default are left out."""
    model = next(iter(scenarios.values())).model
    rows = [
        (f"${p.latex}$", f"`{p.name}`", p.meaning, *(f"{value:,.6g}" for value in values), p.unit.label)
        for p in model.parameters
        if set(values := [scenario.parameters[p.name] for scenario in scenarios.values()]) != {p.default}
    ]
    return markdown_table(["Symbol", "Name", "Meaning", *scenarios, "Unit"], rows)


def states(model: Model, columns: Mapping[str, Mapping[str, float]]) -> str:
    rows = [(f"${s.latex}$", s.label, *(f"{sizes[s.name]:,.2f}" for sizes in columns.values())) for s in model.states]
    return markdown_table(["State", "Meaning", *columns], rows)


def ending(run: Solution) -> str:
    """Where a run goes, in one or two sentences."""
    at_end = f"{run.infected(run.final):,.0f} at year {run.scenario.years:g}"
    if run.outcome == "endemic":
        goal = f"settles with {run.infected(run.equilibrium):,.0f} persons infected ({at_end})"
    else:
        goal = "goes to the disease-free state" if run.outcome == "disease-free" else "reaches neither equilibrium"
    return f"$R_0$ is {run.r0:.4f}, and the run {goal}."


def differences(scenario: Scenario) -> str:
    """Each value that a scenario changes against its base, and each that changes during its run."""
    base = scenario.base or scenario
    steps = [("From the start", altered(base.parameters | base.initial, scenario.phases[0] | scenario.initial))]
    steps += [(f"Year {at:g}", step) for at, step in scenario.steps.items()]
    meanings = {p.name: p.meaning for p in scenario.model.parameters} | {s.name: s.label for s in scenario.model.states}
    rows = [
        (when, f"`{name}`", meanings[name], f"{old:,.8g}", f"{new:,.8g}")
        for when, step in steps
        for name, (old, new) in step.items()
    ]
    return markdown_table(["When", "Name", "Meaning", "From", "To"], rows) if rows else "No value differs."


def ranges(sampled: Ranges) -> str:
    p, parameter = sampled.base.final_parameters, sampled.base.model.parameter
    spans = {
        name: f"{float(f'{p[name] / f:.3g}'):,g} to {p[name] * f:,.6g}, log-uniform"
        for name, f in sampled.within_factor.items()
    }
    spans |= {name: f"{low:g} to {high:g}, uniform" for name, (low, high) in sampled.between.items()}
    spans |= {name: f"1 − `{other}`" for name, other in sampled.one_minus.items()}
    rows = [(f"`{name}`", parameter[name].meaning, f"{p[name]:,.6g}", span) for name, span in spans.items()]
    return f"Around `{sampled.base.name}`.\n\n" + markdown_table(["Name", "Meaning", "Printed", "Sampled"], rows)
