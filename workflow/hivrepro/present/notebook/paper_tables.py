"""A paper's table as Markdown, LaTeX and CSV, with each printed column beside ours."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hivrepro.inputs.formats.printed import Printed
from hivrepro.present.latex import Column, for_latex, latex_table
from hivrepro.present.ledger.rows import Row
from hivrepro.present.table_cells import NOT_PRINTED, Cell, Table
from hivrepro.text import csv_table, for_markdown, markdown_table, with_minus

_RAISED = dict(zip("abcdefghijklmnoprstuvwxyz", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", strict=True))
_ONE_COLUMN = "A column of words stands once where ours are all the printed ones."


class Note(NamedTuple):
    """What a mark in the table leads to: the rows of one finding, or those without any."""

    mark: str
    rows: list[Row]

    @property
    def title(self) -> str:
        finding = self.rows[0].finding
        return finding.title if finding else "No finding explains it"

    @property
    def size(self) -> str:
        numbers = [row for row in self.rows if row.shown_gap]
        if not numbers:
            return "Ours differs."
        largest = {}
        for row in sorted(numbers, key=lambda row: row.size):
            is_in_points = bool(row.number and row.number.in_points)
            largest[is_in_points] = row.shown_gap.lstrip("+−")
        bound = "up to " if len(numbers) > 1 else ""
        return f"Ours differs by {bound}{', or '.join(largest[kind] for kind in sorted(largest))}."


def notes_of(table: Table, rows: Sequence[Row]) -> list[Note]:
    """One for each finding behind a cell that differs, in the order of the cells."""
    by_claim = {f"{row.kind}/{row.key}": row for row in rows}
    behind: dict[str | None, list[Row]] = {}
    for _, cells in table.rows:
        for row in (by_claim[cell.mismatch] for cell in cells if cell.mismatch in by_claim):
            behind.setdefault(row.spec.finding if row.finding else None, []).append(row)
    marks = [*_RAISED.values(), *"*" * len(behind)]
    return [Note(mark, its_rows) for mark, its_rows in zip(marks, behind.values(), strict=False)]


def as_markdown(table: Table, notes: Sequence[Note] = (), address: Callable[[Row], str] = lambda row: "") -> str:
    """`address` gives the page that has a row's finding."""

    def linked(text: str, row: Row) -> str:
        return f"[{for_markdown(text)}]({address(row)})" if address(row) else for_markdown(text)

    header = [table.corner or "Row"]
    lines = [[for_markdown(label)] for label in table.labels]
    for column in _columns(table, notes, for_markdown, linked):
        header += [f"{column.heading} {part}".strip() for part in column.parts]
        for line, cells in zip(lines, column.cells, strict=True):
            line += cells

    items = [f"- {note.mark} {note.size} {linked(note.title, note.rows[0])}.\n" for note in notes]
    return "\n".join(filter(None, [markdown_table([*map(for_markdown, header)], lines), "".join(items)]))


def as_latex(table: Table, caption: str, label: str, notes: Sequence[Note] = ()) -> str:
    columns = _columns(table, notes, for_latex, lambda mark, _: for_latex(mark))
    below = [f"{note.mark} {note.size} {note.title}." for note in notes]
    return latex_table(table.corner or "Row", table.labels, columns, f"{caption} {key_of(table)}".strip(), label, below)


def as_csv(table: Table) -> str:
    """Two columns for each that the paper prints, printed and ours; then one for each one's gap; then the formulas."""
    compared = {heading: cells for heading, cells in table.columns.items() if heading not in table.ours_alone}
    columns: dict[str, Sequence[object]] = {}
    for heading, cells in compared.items():
        columns[f"{heading} printed"] = [_for_csv(cell.printed) for cell in cells]
        columns[f"{heading} ours"] = [_for_csv(cell.ours) for cell in cells]
    for heading, cells in compared.items():
        columns[f"{heading} gap"] = ["" if cell.gap is None else f"{cell.gap:.3g}" for cell in cells]
    for heading in table.ours_alone:
        cells = table.columns[heading]
        columns[heading] = [_for_csv(cell.ours) if cell.value is None else f"{cell.value:.10g}" for cell in cells]
    return csv_table([table.corner, *columns], zip(table.labels, *columns.values(), strict=True))


def key_of(table: Table) -> str:
    """What its caption must add."""
    sentences = []
    if any(_agree_in_words(cells) for heading, cells in table.columns.items() if heading not in table.ours_alone):
        sentences.append(_ONE_COLUMN)
    if any(cell.mismatch for cells in table.columns.values() for cell in cells):
        sentences.append("A raised letter marks where ours differs, and leads to the note below.")
    return " ".join(sentences)


def _columns(
    table: Table, notes: Sequence[Note], escaped: Callable[[str], str], marked: Callable[[str, Row], str]
) -> list[Column]:
    """A mark stands before its number, so that the digits line up on the right."""
    marks = {f"{row.kind}/{row.key}": marked(note.mark, row) for note in notes for row in note.rows}
    columns = []
    for heading, cells in table.columns.items():
        printed = [with_minus(cell.printed) for cell in cells]
        ours = [with_minus(cell.ours) for cell in cells]
        if not _names_its_states(table, cells):
            printed = [f"{cell.of}: {text}" if cell.of else text for cell, text in zip(cells, printed, strict=True)]
        with_marks = [marks.get(cell.mismatch, "") + escaped(text) for cell, text in zip(cells, ours, strict=True)]

        if heading in table.ours_alone or _agree_in_words(cells):
            columns.append(Column(heading, [""], [[text] for text in with_marks], [max(map(len, ours), default=0)]))
        else:
            pairs = [[escaped(text), marked_text] for text, marked_text in zip(printed, with_marks, strict=True)]
            widths = [max(map(len, printed), default=0), max(map(len, ours), default=0) + 1]
            columns.append(Column(heading, ["printed", "ours"], pairs, widths))
    return columns


def _names_its_states(table: Table, changes: Sequence[Cell]) -> bool:
    """Whether another column prints the state that each of these changes is of."""
    states = [cell.of or NOT_PRINTED for cell in changes]
    return any([cell.printed for cell in cells] == states for cells in table.columns.values())


def _agree_in_words(cells: Sequence[Cell]) -> bool:
    has_words = any(cell.printed != NOT_PRINTED for cell in cells)
    return has_words and all(cell.printed == cell.ours and not Printed.is_valid(cell.printed) for cell in cells)


def _for_csv(cell: str) -> str:
    """A number as a spreadsheet reads it, and an empty cell in place of a dash."""
    if Printed.is_valid(cell):
        return Printed(cell).text
    return cell.strip(NOT_PRINTED)
