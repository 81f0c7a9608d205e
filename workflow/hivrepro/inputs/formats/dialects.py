"""Text cut into lines of cells: as CSV, Markdown, LaTeX, or at the gaps between words."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from hivrepro.inputs.formats.cells import CellError
from hivrepro.inputs.formats.spaced import spaced_cells

DELIMITERS = "\t;|,"
SPACES = " "
LATEX = "&"

_RULE = re.compile(r"[\s|+:]*[-=_─][-=_─\s|+:]*")
_AROUND_TEX_ROWS = re.compile(
    r"(?<!\\)%.*"
    r"|\\begin\{(?:tabular[x*]?|longtable|array)\}(?:\[\w\])?(?:\{(?:[^{}]|\{[^{}]*\})*\})*"
    r"|\\(?:begin|end|label|cline)\{[^{}]*\}(?:\[[\w!]*\])?"
    r"|\\cmidrule(?:\(\w*\))?\{[^{}]*\}"
    r"|\\(?:noalign|hhline|vspace|specialrule|rule|setlength|renewcommand)\*?(?:\[[^\]]*\])?(?:\{(?:[^{}]|\{[^{}]*\})*\})+"
    r"|\\(?:(?:row|cell|arrayrule|text)?color)(?:\[\w+\])?\{[^{}]*\}"
    r"|\\(?:hline|toprule|midrule|bottomrule|addlinespace)\b(?:\[[\w.]*\])?"
    r"|\\(?:centering|small|footnotesize|scriptsize|endhead|endfirsthead|endfoot|endlastfoot)\b"
)
_AROUND_TEX_CELLS = re.compile(r"\\multirow(?:\[\w\])?\{[^{}]*\}(?:\{[^{}]*\}|\*)|\\(?:makecell|thead)(?:\[\w+\])?")
_TEX_CAPTION = re.compile(r"\\caption\{.*\}")
_SPANNING = re.compile(r"\\multicolumn\{(\d{1,2})\}\{[^{}]*\}\{(.*)\}")


class Line(NamedTuple):
    """`text` is all of it, for messages. `cells` has no empty ones at its end."""

    number: int
    cells: list[str]
    text: str
    place: int = 0
    """Its position among the lines. In LaTeX, several rows may share a number."""


def lines_of(text: str, dialect: str) -> list[Line]:
    """Those that have content. With SPACES the cells are a first guess, which spaced.py then puts in columns."""
    if dialect == LATEX:
        lines = list(_of_latex(text))
    elif dialect == SPACES:
        as_written = enumerate(text.replace("\u00a0", " ").replace("\f", "").expandtabs().split("\n"), 1)
        lines = [
            Line(number, [cell.text for cell in spaced_cells(line, joined=True)], line) for number, line in as_written
        ]
    else:
        lines = list(_delimited(text, dialect))

    found: list[Line] = []
    for number, cells, whole, _ in lines:
        cells = [" ".join(cell.split()) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not _RULE.fullmatch(whole) and not whole.startswith("sep="):  # Excel may start with sep=;
            found.append(Line(number, cells, whole, place=len(found)))
    return found


def is_latex(text: str) -> bool:
    return "&" in text and ("\\\\" in text or "\\begin{tabular" in text)


def _delimited(text: str, delimiter: str) -> Iterator[Line]:
    as_written = text.split("\n")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            whole = " ".join(as_written[first - 1 : reader.line_num])
            if reader.line_num > first and whole.count('"') % 2:
                raise CellError(first, 'broken CSV: a quote (") is opened and never closed')
            has_a_bar_in_front = delimiter == "|" and whole.lstrip().startswith("|")
            yield Line(first, cells[1:] if has_a_bar_in_front else cells, whole)
            first = reader.line_num + 1
    except csv.Error as error:
        raise CellError(reader.line_num, f"broken CSV: {error}") from None


def _of_latex(text: str) -> Iterator[Line]:
    """A row ends at \\\\, and may take several lines. A line without & between two rows is a caption or a note."""
    row = ""
    first = 1
    for number, line in enumerate(text.split("\n"), 1):
        line = _AROUND_TEX_ROWS.sub("", line)
        if _TEX_CAPTION.match(line.strip()):
            yield Line(number, [line], line)
            continue
        *ended, rest = re.split(r"\\\\(?:\[[\w.-]*\])?|\\tabularnewline", line)
        for part in ended:
            yield _tex_row(first if row.strip() else number, row + part)
            row = ""
        if not row.strip():
            first = number
        row += rest + " "
    yield _tex_row(first, row)


def _tex_row(number: int, row: str) -> Line:
    cells = []
    for cell in re.split(r"(?<!\\)&", _AROUND_TEX_CELLS.sub("", row)):
        spanning = _SPANNING.fullmatch(cell.strip())
        cells += [spanning[2], *[""] * (int(spanning[1]) - 1)] if spanning else [cell.replace("~", " ")]
    return Line(number, cells, " ".join(row.split()))
