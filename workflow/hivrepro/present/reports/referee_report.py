"""The report of `hivrepro check --report`: Markdown that a referee can send to the authors as it is."""

import html
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import yaml

from hivrepro import __version__
from hivrepro.audit.evidence import Counterexample
from hivrepro.audit.judge import Judged
from hivrepro.inputs.paper import Paper
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text
from hivrepro.model.quantities import uses
from hivrepro.model.scenario import Scenario
from hivrepro.present.ledger import account
from hivrepro.present.ledger.quick_check import Checked
from hivrepro.present.ledger.rows import Row
from hivrepro.present.reports.check_report import ON_STATEMENTS, values_of
from hivrepro.present.scenario_keys import in_full, of_counterexample
from hivrepro.present.words.for_authors import for_authors
from hivrepro.text import code_block, counted, label_of, listing, markdown_table, printable, sentence

_TITLE = "# A numerical check of"
_SIGNATURE = "This report was made by hivrepro"
_MARK = re.compile(r"[\\`*\[\]$|~#!]|(?<!\w)_|_(?!\w)|:(?=//)|(?<=www)\.")


def referee_report(checked: Checked) -> str:
    paper, rows = checked.paper, checked.rows
    mismatches = [row for row in account.by_consequence(rows) if row.verdict != "approximate"]
    open_rows = [row for row in rows if row.verdict == "no_data"]
    passes = [row for row in rows if row.verdict in ("reproduced", "approximate")]

    parts = [f"{_TITLE} {_text(paper.spec.label)}"]
    doi = paper.spec.doi and f"doi {paper.spec.doi}"
    parts += [_text(line) for line in (paper.spec.title, paper.spec.citation, doi) if line]
    parts.append(
        f"We recomputed {counted(len(rows), 'claim')} from the model and the values that are given in full below. "
        f"Of those, {_summary(len(passes), len(mismatches), len(open_rows))}. "
        "A difference may also come from our reading of the paper, or from what we had to assume."
    )
    if mismatches:
        parts.append("## Where we get something else")
        parts += [part for count, row in enumerate(mismatches, 1) for part in _mismatch(checked, count, row)]
    if open_rows:
        parts += ["## What we could not settle", "These say nothing against the paper."]
        parts.append("\n".join(f"- {_item(checked, row)}" for row in open_rows))
    if passes:
        parts += ["## What agrees", _passes(checked, passes)]
    assumptions = _assumptions(paper)
    if assumptions:
        parts += ["## What we assumed", "\n".join(f"- {assumption}" for assumption in assumptions)]
    parts += ["## The paper as we read it", *_reading(paper), "## Method", _method(rows)]
    return "\n\n".join(parts) + "\n"


def is_report(text: str) -> bool:
    """Whether this starts and ends as a report of ours does."""
    *_, last_line = text.rstrip().rpartition("\n")
    return text.startswith(_TITLE) and _SIGNATURE in last_line


def _summary(agree: int, differ: int, unsettled: int) -> str:
    clauses = [(counted(agree, "agrees", "agree") if agree else "none agrees") + " with what we get"]
    if differ:
        clauses.append(counted(differ, "differs", "differ"))
    if unsettled:
        clauses.append(f"{unsettled:,} could not be settled")
    return listing(clauses)


def _called(paper: Paper, output: str) -> str:
    """A figure or table by its number; or by its caption, if its name has none that a reader would know."""
    caption = (paper.spec.figures | paper.spec.tables)[output].caption.removesuffix(".")
    return sentence(label_of(output)) if output.lower().startswith(("fig", "table")) else caption or output


def _heading(paper: Paper, row: Row) -> str:
    """In the paper's own labels. A claim's key stands only where it has nothing else."""
    for name, table in paper.tables.items():
        for labels, key in table.keys.items():
            if key == row.key and row.kind == "number":
                return _text(", ".join(filter(None, [_called(paper, name), *labels])))
    scenario = row.claim.scenario
    is_one_of_several = scenario and len(paper.scenarios) > 1
    run = (scenario.short_name if scenario.title == scenario.name else scenario.title) if scenario else ""
    place = ", ".join(filter(None, [row.location, run if is_one_of_several else ""]))
    what = row.quantity if row.quantity != row.formula else sentence(label_of(row.key).replace("_", " "))
    return _text(f"{what} ({place})" if place else what)


def _mismatch(checked: Checked, count: int, row: Row) -> list[str]:
    judged = checked.judged[row.id]
    what = f"As we read it: {_code(row.formula)}."
    if values_of(row):
        what += f" {_text(sentence(values_of(row)))}."
    parts = [f"### {count}. {_heading(checked.paper, row)}", what, _text(for_authors(checked.paper, judged))]
    if row.finding:
        parts.append(_text(row.cause))
    if isinstance(judged.evidence, Counterexample):
        parts += _to_run(checked.paper, judged)
    return [part for part in parts if part]


def _to_run(paper: Paper, judged: Judged) -> list[str]:
    """The counterexample in full. A statement about a base needs that run too."""
    assert isinstance(judged.evidence, Counterexample) and judged.claim.formula
    scenario = judged.evidence.scenario
    parts = ["This scenario has every value of that case:", _as_yaml(of_counterexample(paper, judged.evidence))]
    if scenario.base and uses(judged.claim.formula, "base"):
        parts += ["It is compared with this one, its base:", _as_yaml(in_full(scenario.base, paper.file.parent))]
    return parts


def _as_yaml(keys: Mapping[str, object]) -> str:
    return code_block(yaml.safe_dump(keys, sort_keys=False, default_flow_style=None, allow_unicode=True), "yaml")


def _item(checked: Checked, row: Row) -> str:
    values = f", {_text(values_of(row))}" if values_of(row) else ""
    note = _text(for_authors(checked.paper, checked.judged[row.id]))
    return f"{_heading(checked.paper, row)}: {_code(row.formula)}{values}. {note}".rstrip()


def _passes(checked: Checked, rows: list[Row]) -> str:
    items = []
    cells: set[str] = set()
    for name, table in checked.paper.tables.items():
        passed = {row.key for row in rows if row.kind == "number" and row.key in table.claims}
        cells |= passed
        if passed:
            items.append(
                f"{_text(_called(checked.paper, name))}: {len(passed):,} of {counted(len(table.claims), 'value')}."
            )
    items += [_item(checked, row) for row in rows if row.kind != "number" or row.key not in cells]
    return "\n".join(f"- {item}" for item in items)


def _assumptions(paper: Paper) -> list[str]:
    """What the paper's file says that it chose, and the limits on the values that were tried."""
    outputs = paper.spec.figures | paper.spec.tables
    items = [_text(f"{_called(paper, name)}: {spec.choices}") for name, spec in outputs.items() if spec.choices]
    if paper.spec.exact:
        exact = (
            "All parameters" if paper.spec.exact is True else f"The values of {listing(map(_code, paper.spec.exact))}"
        )
        items.append(f"{exact} are exact, and were not rounded for print.")
    for model in dict.fromkeys(scenario.model for scenario in paper.scenarios.values()):
        conditions = [as_text(constraint.holds) for constraint in (*model.constraints, *model.initial_constraints)]
        items += [f"The values meet {_code(condition)}." for condition in [*conditions, *paper.assumptions]]
    return list(dict.fromkeys(items))


def _reading(paper: Paper) -> list[str]:
    parts = []
    by_model: dict[Model, dict[str, Scenario]] = defaultdict(dict)
    for name, scenario in paper.scenarios.items():
        by_model[scenario.model][name] = scenario
    for model, scenarios in by_model.items():
        lines = [f"d{state}/dt = {as_text(rate)}" for state, rate in (model.derivatives | model.equations).items()]
        lines += [f"{definition.name} = {as_text(definition.value)}" for definition in model.definitions]
        infections = listing(_code(as_text(flow.rate)) for flow in model.flows if flow.infection)
        subtracted = [_code(as_text(flow.rate)) for flow in model.flows if model.lessens_infections(flow)]
        infections += f", less {listing(subtracted)}" if subtracted else ""
        parts += [f"The equations, with time in {model.time}s:", code_block("\n".join(lines), "text")]
        parts.append(
            f"The infected states are {listing(map(_code, model.infected))}. As new infections we take {infections}."
        )
        parts.append(_values(model, scenarios).rstrip())
        parts += [_changes(name, scenario) for name, scenario in scenarios.items() if scenario.changes]

    definitions = [f"{name} = {' '.join(text.split())}" for name, text in paper.published.definitions.items()]
    if definitions:
        parts += ["The paper's own symbols:", code_block("\n".join(definitions), "text")]
    return parts + [_text(f"{_called(paper, name)}: we {table.extent}.") for name, table in paper.tables.items()]


def _values(model: Model, scenarios: Mapping[str, Scenario]) -> str:
    runs = scenarios.values()
    rows = [[_code(name), *(f"{run.parameters[name]:.10g}" for run in runs)] for name in model.parameter]
    rows += [[f"{_code(name)} at the start", *(f"{run.initial[name]:.10g}" for run in runs)] for name in model.state]
    rows.append([f"{model.time.capitalize()}s run", *(f"{run.years:g}" for run in runs)])
    return markdown_table(["Scenario", *map(_text, scenarios)], rows)


def _changes(name: str, scenario: Scenario) -> str:
    steps = []
    for at, assignments in scenario.timeline.items():
        new_values = listing(_code(f"{key} = {as_text(value)}") for key, value in assignments.items())
        steps.append(f"at {scenario.model.time} {at:g}, {new_values}")
    return f"In {_text(name)}, values change: {'; '.join(steps)}."


def _method(rows: Sequence[Row]) -> str:
    sentences = [
        "A number agrees if ours rounds to the printed digits.",
        "R0 is the spectral radius of the next-generation matrix.",
    ]
    if any(row.kind == "statement" for row in rows):
        sentences.append(ON_STATEMENTS)
    if any(row.kind == "number" and row.verdict == "explained" for row in rows):
        sentences.append("A change that gives the printed digits is one possible source, not a claim of what was done.")
    return " ".join([*sentences, f"{_SIGNATURE} {__version__}."])


def _text(text: str) -> str:
    """Users' text stays text. Backslashes keep it legible where the file is read without being rendered."""
    escaped = _MARK.sub(r"\\\g<0>", printable(" ".join(text.split())))
    escaped = re.sub(r"<(?=[^\s=\d])|&(?=[\w#])|^>", lambda mark: html.escape(mark[0]), escaped)
    return re.sub(r"^(\d*)([-+.)=])(?= |[-=])", r"\1\\\2", escaped)


def _code(text: str) -> str:
    """A formula or a name. What holds more than a formula can is set as text."""
    one_line = printable(" ".join(text.split()))
    return _text(one_line) if re.search(r"`|<[A-Za-z/]\w*[ />]", one_line) else f"`{one_line}`"
