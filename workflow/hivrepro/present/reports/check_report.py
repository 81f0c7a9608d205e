"""What `hivrepro check` prints: the mismatches in full, then what got no verdict, then the passes, then the sum."""

import textwrap
from collections.abc import Sequence

from hivrepro.audit.evidence import Evidence, HoldsUnderConvention
from hivrepro.errors import shorten
from hivrepro.inputs.paper import Paper
from hivrepro.present.ledger import account
from hivrepro.present.ledger.quick_check import Checked
from hivrepro.present.ledger.rows import Row
from hivrepro.present.summary import on_new_infection_terms
from hivrepro.present.words.on_models import on_paper
from hivrepro.present.words.verdicts import NOT_SEARCHED
from hivrepro.text import counted, printable

_WIDTH = 110
_INDENT = "    "
_MOST_PASSES_LISTED = 12
ON_STATEMENTS = (
    "Statements are tested on seeded parameter sets, near the printed values and far from them. Sets can refute a "
    "statement, but they do not prove it."
)


def check_report(checked: Checked, lists_all: bool = False) -> str:
    paper, rows = checked.paper, checked.rows
    passes = [row for row in rows if row.verdict == "reproduced"]
    sections = {
        "Mismatches": [line for row in account.by_consequence(rows) for line in _in_full(row)],
        "No verdict": [line for row in rows if row.verdict == "no_data" for line in _in_full(row)],
        "Reproduced": _passes(checked, passes, lists_all),
        "How it was read and tested": _method(paper, rows),
    }
    in_sum = account.summary(rows, {paper.name: paper.spec.label})
    lines = [paper.spec.label]
    for heading, section in sections.items():
        if section:
            lines += ["", f"{heading}:", *section]
    return "\n".join(map(printable, [*lines, "", *in_sum, "; ".join(account.tallies(rows))]))


def verdicts_so_far(checked: Checked) -> str:
    """What is shown while the mismatches are being looked into."""
    rows = checked.rows
    mismatches = [": ".join(filter(None, [f"  {row.key}", values_of(row)])) for row in account.by_consequence(rows)]
    next_step = "Now looking for rounding or another reason behind these mismatches; Ctrl-C stops that."
    return "\n".join(map(printable, ["", f"So far: {'; '.join(account.tallies(rows))}", *mismatches, next_step]))


def on_reading(paper: Paper, only_doubts: bool = False) -> list[str]:
    """How its tables and its models were read. With `only_doubts`, a table that was read whole is not named."""
    tables = {name: table for name, table in paper.tables.items() if table.left_out or table.notes or not only_doubts}
    return [printable(f"{name}: {table.account}.") for name, table in tables.items()] + on_paper(paper)


def place_of(row: Row) -> str:
    return ", ".join(filter(None, [row.location, f"scenario {row.scenario}" if row.scenario else ""]))


def values_of(row: Row) -> str:
    """The printed value and ours, with the gap. A statement has none."""
    if row.kind == "statement":
        return ""
    values = f"printed {row.shown('printed')}"
    if row.computed != "":
        values += f", ours {row.shown('ours', 2)}"
    if row.has_other_sign:
        return f"{values}; the sign differs"
    return f"{values}, gap {row.shown_gap}" if row.shown_gap else values


def _in_full(row: Row) -> list[str]:
    verdict = f"{row.verdict}, perhaps only by {row.innocent}" if row.innocent else row.verdict
    place = f" ({place_of(row)})" if place_of(row) else ""
    described = row.quantity if row.quantity not in (row.formula, row.key) else ""
    details = [described, row.formula, values_of(row), row.own_note]
    return [f"  {row.key}{place}: {verdict}", *(line for text in details for line in _wrapped(text, _INDENT + "  "))]


def _passes(checked: Checked, rows: list[Row], lists_all: bool) -> list[str]:
    """A table's cells are one count, and so are the others if they are many. A pass with a proviso always shows it."""
    lines = []
    cells: set[str] = set()
    for name, table in checked.paper.tables.items():
        passed = [row.key for row in rows if row.kind == "number" and row.key in table.claims]
        if passed and not lists_all:
            cells.update(passed)
            lines.append(f"  {name}: {len(passed):,} of {counted(len(table.claims), 'cell')}")

    others = [row for row in rows if row.kind != "number" or row.key not in cells]
    listed = others
    if len(others) > _MOST_PASSES_LISTED and not lists_all:
        listed = [row for row in others if _has_a_proviso(row, checked.judged[row.id].evidence)]
    for row in listed:
        lines += _wrapped(": ".join(filter(None, [row.key, shorten(row.formula, 80), values_of(row)])), "  ")
        if lists_all or _has_a_proviso(row, checked.judged[row.id].evidence):
            lines += _wrapped(row.own_note, _INDENT + "  ")
    if len(listed) < len(others):
        lines.append(f"  {counted(len(others) - len(listed), 'other claim')}; --all lists every row")
    return lines


def _has_a_proviso(row: Row, evidence: Evidence) -> bool:
    """Whether it passes only in some reading, such as another convention for R0."""
    return bool(row.remark) or isinstance(evidence, HoldsUnderConvention)


def _method(paper: Paper, rows: Sequence[Row]) -> list[str]:
    sentences = on_reading(paper)
    models = dict.fromkeys(scenario.model for scenario in paper.scenarios.values())
    sentences += [on_new_infection_terms(model) for model in models if model.equations]
    if any(row.kind == "statement" for row in rows):
        sentences.append(ON_STATEMENTS)
    if any(row.is_our_limit for row in rows):
        sentences.append("Where there is no verdict, the limit is ours, and says nothing against the paper.")
    if any(row.awaits_search and row.number for row in rows):
        sentences.append(NOT_SEARCHED)
    return [line for sentence in sentences for line in _wrapped(sentence, "  ")]


def _wrapped(text: str, indent: str) -> list[str]:
    further = indent if len(indent) > 2 else indent + _INDENT
    return textwrap.wrap(
        printable(text), _WIDTH, initial_indent=indent, subsequent_indent=further, break_on_hyphens=False
    )
