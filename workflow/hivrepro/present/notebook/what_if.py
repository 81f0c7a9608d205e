"""The words at the top of a what-if, which say what was replaced and what comes of it."""

from collections.abc import Mapping, Sequence

from hivrepro.analysis.solution import Sizes, Solution
from hivrepro.inputs.what_if import WhatIf
from hivrepro.present.notebook import describe
from hivrepro.text import count, for_markdown, label_of, listing, markdown_table


def banner(what_if: WhatIf, runs: Mapping[str, Solution], in_full: Sequence[str]) -> str:
    """Markdown for the top of the notebook. The runs `in_full` have every state of their equilibrium shown."""
    given = listing(f"`{name}` = {value:g}" for name, value in what_if.values.items())
    blocks = [
        "## This is a what-if run",
        f"**It uses {given}, in place of the printed values.** So it does not reproduce "
        f"the paper, and gives no verdicts. The new values stand in {_labels(what_if.base_sets)}, and "
        "carry over to the runs that build on them.",
    ]
    for key in what_if.values:
        blocks += _effects_of(what_if, key)

    printed_runs = {name: Solution(what_if.printed[name]) for name in runs}
    blocks.append(_table_of_both(printed_runs, runs))
    for name in in_full or what_if.base_sets:
        columns = {"Printed parameters": _end_state(printed_runs[name]), "What-if": _end_state(runs[name])}
        blocks.append(f"The equilibrium of {_labels([name])}:")
        blocks.append(describe.states(runs[name].model, columns))
    return "\n\n".join(blocks)


def _effects_of(what_if: WhatIf, key: str) -> list[str]:
    """A sentence for each way in which a run does not simply take the new value."""
    keeping = []
    scaling = []
    changing = []
    for name, spec in what_if.specs.items():
        if key in spec.set and name not in what_if.base_sets:
            keeping.append(name)
        if key in spec.scale:
            scaling.append(name)
        if any(key in change.set or key in change.scale for change in spec.changes):
            changing.append(name)
    effects = {
        "keep their own value of it": keeping,
        "multiply the new value by their own factor": scaling,
        "start from the new value, and change it part-way as the paper does": changing,
    }
    return [f"For `{key}`, these runs {effect}: {_labels(names)}." for effect, names in effects.items() if names]


def _table_of_both(printed_runs: Mapping[str, Solution], what_if_runs: Mapping[str, Solution]) -> str:
    header = [
        "Run",
        "$R_0$, printed parameters",
        "$R_0$, what-if",
        "Infected at equilibrium, printed parameters",
        "Infected, what-if",
    ]
    rows = []
    for name, what_if in what_if_runs.items():
        printed = printed_runs[name]
        label = for_markdown(label_of(name))
        rows.append((label, _r0(printed), _r0(what_if), _infected_in_the_end(printed), _infected_in_the_end(what_if)))
    return markdown_table(header, rows)


def _r0(run: Solution) -> str:
    return "–" if run.r0 is None else f"{run.r0:.4f}"


def _end_state(run: Solution) -> Sizes | None:
    """A run without infection stays so, wherever a trace would lead."""
    return run.equilibrium if run.is_ever_infected else run.disease_free


def _infected_in_the_end(run: Solution) -> str:
    if not run.is_ever_infected:
        return count(0.0)
    if not run.equilibrium:
        return count(None)
    return count(run.infected(run.equilibrium))


def _labels(names: Sequence[str]) -> str:
    return for_markdown(listing(map(label_of, names)))
