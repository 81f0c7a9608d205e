"""Models and runs described in Markdown, from their one definition."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.sweeps.sampling import Ranges
from hivrepro.errors import SolverError
from hivrepro.model.model import Model
from hivrepro.model.printing import as_latex, as_text
from hivrepro.model.scenario import Scenario, altered
from hivrepro.present.summary import amount, both_r0
from hivrepro.text import count, for_markdown, markdown_table

_LARGEST_MATRIX = 12


def equations(model: Model) -> str:
    """The named quantities, and then each equation with its flows in the model's order."""
    rows = [
        (for_markdown(d.meaning), f"$\\displaystyle {d.latex} = {as_latex(d.value, model.symbols)}$")
        for d in model.definitions
    ]
    lines = [
        f"$$\n\\frac{{d{model.state[name].latex}}}{{dt}} = {as_latex(slope, model.symbols)}\n$$\n"
        for name, slope in model.derivatives.items()
    ]
    if rows:
        lines.insert(0, markdown_table(["Quantity", "Definition"], rows))
    return "\n".join(lines)


def parameters(scenarios: Mapping[str, Scenario]) -> str:
    """One column for each scenario."""
    model = next(iter(scenarios.values())).model
    rows = [
        (
            f"${p.latex}$",
            f"`{p.name}`",
            for_markdown(p.meaning),
            *(f"{s.parameters[p.name]:,.6g}" for s in scenarios.values()),
            for_markdown(p.unit.label),
        )
        for p in model.parameters
    ]
    return markdown_table(["Symbol", "Name", "Meaning", *scenarios, "Unit"], rows)


def states(model: Model, columns: Mapping[str, Mapping[str, Any] | None]) -> str:
    rows = [
        (
            f"${s.latex}$",
            for_markdown(s.label),
            *(count((sizes or {}).get(s.name), 2).removesuffix(".00") for sizes in columns.values()),
        )
        for s in model.states
    ]
    return markdown_table(["State", "Meaning", *columns], rows)


def threshold(run: Solution) -> str:
    if run.r0 is None:
        return for_markdown(" ".join(run.notes_on_r0))
    solved = run.free.threshold
    symbols = [f"${run.model.states[row].latex}$" for row in solved.rows]
    (F, V), K = solved.transfers, solved.next_generation
    steps = {
        "$F$ has the new infections in each row's state, per unit of time, from one person in each column's.": F,
        "$V$ has the rates at which persons leave each infected state, less those at which they move into it.": V,
        "$V^{-1}$ is then the time spent in each state, and $FV^{-1}$ the infections that one person causes in all.": K,
    }
    parts = []
    if len(symbols) <= _LARGEST_MATRIX:
        parts = [f"{text}\n\n{_matrix(matrices[0], symbols)}" for text, matrices in steps.items()]
    sizes = np.sort(np.abs(np.linalg.eigvals(K[0])))[::-1]
    largest = ", ".join(f"{size:.4f}" for size in sizes[:4])
    parts.append(f"The largest absolute eigenvalues of $FV^{{-1}}$ are {largest}, so $R_0$ = {run.r0:.4f}.")
    return "\n".join(parts)


def _matrix(matrix: Array, symbols: list[str]) -> str:
    header = ["State", *(f"From {symbol}" for symbol in symbols)]
    rows = []
    for symbol, entries in zip(symbols, matrix + 0.0, strict=True):  # Adding zero turns −0 into 0.
        rows.append([symbol, *(f"{entry:.4g}" for entry in entries)])
    return markdown_table(header, rows)


def ending(run: Solution) -> str:
    """Where a run goes, and what could mislead."""
    try:
        notes, outcome = run.notes, run.outcome
    except SolverError as error:
        return f"This run has no result: {for_markdown(str(error))}."
    if outcome == "endemic":
        at_end = f"{count(run.infected(run.final))} at {run.model.time} {run.scenario.years:g}"
        goal = f"settles with {amount(run, run.infected(run.equilibrium or {}))} infected ({at_end})"
    elif outcome == "disease-free":
        goal = (
            "goes to a state without infection"
            if run.infected(run.scenario.initial)
            else "stays without infection, since it starts so"
        )
    else:
        goal = "reaches neither equilibrium"
    opening = f"$R_0$ is {both_r0(run)}, and the run" if both_r0(run) else "The run"
    return " ".join([f"{opening} {goal}.", *map(for_markdown, notes)])


def differences(scenario: Scenario) -> str:
    """Each value that a scenario changes against its base or its model, and each that changes during its run."""
    model, base, start = scenario.model, scenario.base, scenario.phases[0] | scenario.initial
    own = {n: f.value for n, f in model.defaults.items() if f.op == "number"}
    steps = [("From the start", altered(own | (base.parameters | base.initial if base else {}), start))]
    steps += [(f"{model.time.capitalize()} {at:g}", step) for at, step in scenario.steps.items()]
    meanings = {p.name: p.meaning for p in model.parameters} | {s.name: s.label for s in model.states}
    rows = [
        (when, f"`{name}`", for_markdown(meanings[name]), f"{old:,.8g}", f"{new:,.8g}")
        for when, step in steps
        for name, (old, new) in step.items()
    ]
    rows += [
        (f"{model.time.capitalize()} {at:g}", f"`{name}`", for_markdown(meanings[name]), "–", f"`{as_text(value)}`")
        for at, assignments in scenario.jumps.items()
        for name, value in assignments.items()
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
    rows = [
        (f"`{name}`", for_markdown(parameter[name].meaning), f"{p[name]:,.6g}", span) for name, span in spans.items()
    ]
    return f"Around {for_markdown(sampled.base.name)}.\n\n" + markdown_table(
        ["Name", "Meaning", "Printed", "Sampled"], rows
    )
