"""Models and runs described in Markdown, from their one definition."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.sweeps.ranges import Ranges
from hivrepro.errors import SolverError
from hivrepro.model.model import Model
from hivrepro.model.printing import as_latex, as_text
from hivrepro.model.scenario import Scenario, altered
from hivrepro.present.summary import amount, on_new_infection_terms
from hivrepro.present.words.notes import all_notes, on_r0
from hivrepro.text import count, for_markdown, label_of, markdown_table

_LARGEST_MATRIX = 12


def equations(model: Model) -> str:
    """The named quantities, and then each equation with its flows in the model's order."""
    rows = []
    for definition in model.definitions:
        value = as_latex(definition.value, model.symbols)
        rows.append((for_markdown(definition.meaning), f"$\\displaystyle {definition.latex} = {value}$"))

    blocks = []
    if rows:
        blocks.append(_without_empty_columns(["Quantity", "Definition"], rows))
    for name, derivative in (model.derivatives | model.equations).items():
        left = r"\frac{d" + model.state[name].latex + "}{dt}"
        right = as_latex(derivative, model.symbols)
        blocks.append(f"$$\n{left} = {right}\n$$\n")
    if model.equations:
        blocks.append(for_markdown(on_new_infection_terms(model)) + "\n")
    return "\n".join(blocks)


def parameters(scenarios: Mapping[str, Scenario]) -> str:
    """A table of the parameters, with one column for each scenario."""
    first = next(iter(scenarios.values()))
    rows = []
    for parameter in first.model.parameters:
        values = [scenario.parameters[parameter.name] for scenario in scenarios.values()]
        rows.append(
            (
                f"${parameter.latex}$",
                f"`{parameter.name}`",
                for_markdown(parameter.meaning),
                *(f"{value:,.6g}" for value in values),
                for_markdown(parameter.unit.label),
            )
        )
    return _without_empty_columns(["Symbol", "Name", "Meaning", *scenarios, "Unit"], rows)


def states(model: Model, columns: Mapping[str, Mapping[str, Any] | None]) -> str:
    """A table of the states, with a column of sizes under each heading."""
    rows = []
    for state in model.states:
        meaning = "" if state.label == state.name else state.label
        row = [f"${state.latex}$", for_markdown(meaning)]
        for sizes in columns.values():
            size = sizes.get(state.name) if sizes else None
            row.append(count(size, 2).removesuffix(".00"))
        rows.append(row)
    return _without_empty_columns(["State", "Meaning", *columns], rows)


def _without_empty_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A model need not give meanings or units."""
    is_used = [any(column) for column in zip(*rows, strict=True)] or [True] * len(header)
    return markdown_table(list(compress(header, is_used)), [list(compress(row, is_used)) for row in rows])


def threshold(run: Solution) -> str:
    """The next-generation method in numbers: F, V, their product, and R0."""
    if run.r0 is None:
        return for_markdown(" ".join(on_r0(run)))
    solved = run.free.threshold
    symbols = [f"${run.model.states[row].latex}$" for row in solved.rows]
    F, V = solved.transfers
    K = solved.next_generation
    steps = {
        "$F$ has the new infections in each row's state, per unit of time, from one person in each column's.": F,
        "$V$ has the rates at which persons leave each infected state, less those at which they move into it.": V,
        "$V^{-1}$ is then the time spent in each state, and $FV^{-1}$ the infections that one person causes in all.": K,
    }

    parts = []
    if len(symbols) <= _LARGEST_MATRIX:
        for explanation, matrices in steps.items():
            parts.append(f"{explanation}\n\n{_matrix(matrices[0], symbols)}")

    moduli = sorted(np.abs(np.linalg.eigvals(K[0])), reverse=True)
    largest = ", ".join(f"{modulus:.4f}" for modulus in moduli[:4])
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
        notes = all_notes(run)
        fate = _fate(run)
    except SolverError as error:
        return f"This run has no result: {for_markdown(str(error))}."

    return " ".join(
        [f"The run of {for_markdown(label_of(run.scenario.short_name))} {fate}.", *map(for_markdown, notes)]
    )


def _fate(run: Solution) -> str:
    if run.outcome == "endemic":
        at_equilibrium = amount(run, run.infected(run.equilibrium or {}))
        at_the_end = count(run.infected(run.final))
        return f"settles with {at_equilibrium} infected ({at_the_end} at {run.model.time} {run.scenario.years:g})"
    if run.outcome != "disease-free":
        return "reaches neither equilibrium"
    if run.infected(run.scenario.initial):
        return "goes to a state without infection"
    return "stays without infection, since it starts so"


def differences(scenario: Scenario) -> str:
    """Each value that a scenario changes against its base or its model, and each that changes during its run."""
    model = scenario.model
    meanings = {parameter.name: parameter.meaning for parameter in model.parameters}
    meanings |= {state.name: state.label for state in model.states}
    unit = model.time.capitalize()
    rows = []

    def add_row(when: str, name: str, old: str, new: str) -> None:
        rows.append((when, f"`{name}`", for_markdown(meanings[name]), old, new))

    start = scenario.phases[0] | scenario.initial
    for name, (old, new) in altered(_inherited_values(scenario), start).items():
        add_row("From the start", name, f"{old:,.8g}", f"{new:,.8g}")
    for time, step in scenario.steps.items():
        for name, (old, new) in step.items():
            add_row(f"{unit} {time:g}", name, f"{old:,.8g}", f"{new:,.8g}")
    for time, assignments in scenario.jumps.items():
        for name, formula in assignments.items():
            add_row(f"{unit} {time:g}", name, "–", f"`{as_text(formula)}`")

    if not rows:
        return "No value differs."
    return _without_empty_columns(["When", "Name", "Meaning", "From", "To"], rows)


def _inherited_values(scenario: Scenario) -> dict[str, Any]:
    """The parameters and initial sizes of its base, or else the plain numbers of its model."""
    defaults = scenario.model.defaults
    values = {name: formula.value for name, formula in defaults.items() if formula.op == "number"}
    if scenario.base:
        values.update(scenario.base.parameters)
        values.update(scenario.base.initial)
    return values


def ranges(sampled: Ranges) -> str:
    """A table of the parameters that a sweep varies, with their distributions."""
    base = sampled.base
    printed = base.final_parameters
    distributions = {}
    for name, factor in sampled.within_factor.items():
        low = float(f"{printed[name] / factor:.3g}")
        high = printed[name] * factor
        distributions[name] = f"{low:,g} to {high:,.6g}, log-uniform"
    for name, (low, high) in sampled.between.items():
        distributions[name] = f"{low:g} to {high:g}, uniform"
    for name, other in sampled.one_minus.items():
        distributions[name] = f"1 − `{other}`"

    rows = []
    for name, distribution in distributions.items():
        meaning = for_markdown(base.model.parameter[name].meaning)
        rows.append((f"`{name}`", meaning, f"{printed[name]:,.6g}", distribution))
    table = _without_empty_columns(["Name", "Meaning", "Printed", "Sampled"], rows)
    return f"Around {for_markdown(base.name)}.\n\n{table}"
