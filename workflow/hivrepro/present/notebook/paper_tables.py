"""A paper's table as Markdown, LaTeX and CSV: a line for what is printed, and one for ours with each gap."""

from collections.abc import Callable

from hivrepro.audit.account import KEY_OF_TABLES, LARGE_GAP
from hivrepro.audit.tables import NOT_PRINTED, Cell, Table
from hivrepro.inputs.formats.printed import Printed
from hivrepro.present.latex import for_latex, latex_table
from hivrepro.text import csv_table, for_markdown, markdown_table, signed_percent


def as_markdown(table: Table, link: Callable[[str, str], str] = lambda text, _: text) -> str:
    """`link` makes a link of a cell's text, given the kind and key of its claim."""

    def ours(cell: Cell) -> str:
        text = for_markdown(_ours_with_gap(cell))
        if cell.mismatch:
            text = link(text, cell.mismatch)
        return f"**{text}**" if _is_large(cell) else text

    return markdown_table([for_markdown(heading) for heading in _header(table)], _lines(table, for_markdown, ours))


def as_latex(table: Table, caption: str) -> str:
    def ours(cell: Cell) -> str:
        text = for_latex(_ours_with_gap(cell))
        return rf"\textbf{{{text}}}" if _is_large(cell) else text

    return latex_table(_header(table), _lines(table, for_latex, ours), f"{caption} {KEY_OF_TABLES}".strip())


def as_csv(table: Table) -> str:
    """Two columns for each of the table's own, printed and ours; and after them all, one for each one's gap."""
    header = [table.corner]
    for heading in table.columns:
        header += [f"{heading} printed", f"{heading} ours"]
    header += [f"{heading} gap" for heading in table.columns]

    rows = []
    for label, cells in table.rows:
        row = [label]
        for cell in cells:
            row += [_for_csv(cell.printed), _for_csv(cell.ours)]
        row += ["" if cell.gap is None else f"{cell.gap:.3g}" for cell in cells]
        rows.append(row)
    return csv_table(header, rows)


def ours_alone(table: Table) -> str:
    """As Markdown, for a what-if, which has nothing to compare with."""
    rows = []
    for label, cells in table.rows:
        texts = [label, *(_named(cell, cell.ours) for cell in cells)]
        rows.append([for_markdown(text) for text in texts])
    return markdown_table([for_markdown(heading) for heading in (table.corner or "Row", *table.columns)], rows)


def _header(table: Table) -> list[str]:
    return [table.corner or "Row", "Value", *table.columns]


def _lines(table: Table, escaped: Callable[[str], str], ours: Callable[[Cell], str]) -> list[list[str]]:
    lines = []
    for label, cells in table.rows:
        lines.append([escaped(label), "Printed", *(escaped(_named(cell, cell.printed)) for cell in cells)])
        lines.append(["", "Ours", *map(ours, cells)])
    return lines


def _named(cell: Cell, value: str) -> str:
    return f"{cell.of}: {value}" if cell.of else value


def _ours_with_gap(cell: Cell) -> str:
    ours = _named(cell, cell.ours)
    if not cell.mismatch or cell.ours == NOT_PRINTED:
        return ours
    if cell.gap is None:
        return f"{ours} (differs)"
    return f"{ours} ({signed_percent(cell.gap)})"


def _is_large(cell: Cell) -> bool:
    return bool(cell.mismatch) and abs(cell.gap or 0) > LARGE_GAP


def _for_csv(cell: str) -> str:
    """A number as a spreadsheet reads it, and an empty cell in place of a dash."""
    if Printed.is_valid(cell):
        return Printed(cell).text
    return cell.strip(NOT_PRINTED)
