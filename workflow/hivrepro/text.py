"""Text kept as text in Markdown, LaTeX and CSV, and tables written in each."""

import csv
import io
import re
from collections.abc import Container, Iterable, Sequence

Rows = Iterable[Sequence[object]]

SUBSCRIPT = re.compile(r"([βγμ]\u0304?|c\u0304|\bc(?=_[fm]\d)|\b[NR]²?)_([A-Za-z0-9]+)")
"""How plain text writes a symbol with an index, as in β_f12."""

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
    "β": r"$\beta$", "θ": r"$\theta$", "ρ": r"$\rho$", "φ": r"$\phi$", "γ": r"$\gamma$", "μ": r"$\mu$",
    "∞": r"$_\infty$", "×": r"$\times$", "−": "$-$", "–": "--", "—": "---",
}  # fmt: skip
_MARKDOWN_MARK = re.compile(
    r"[\\`*\[\]<>&$|~#]"
    r"|(?<!\w)_|_(?!\w)"  # An underscore at the edge of a word.
    r"|:(?=//)"  # What would make an address a link.
)
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"-?[\d.]+(e[+-]?\d+)?")
_NUMERIC_CELL = re.compile(r"[-+−\d,.e% ]*|–")


def label_of(output: str) -> str:
    """'Fig 5' for fig05, 'Table 1' for table1."""
    numbered = re.fullmatch(r"([a-z]+)0*(\d+)", output)
    if not numbered:
        return output
    kind, number = numbered.groups()
    return f"{kind.capitalize()} {number}"


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """Without control characters, which XML forbids and a terminal would obey."""
    return "".join(character for character in text if character.isprintable())


def listing(items: Iterable[str]) -> str:
    """'a, b and c'."""
    *others, last = list(items) or ["none"]
    if not others:
        return last
    return f"{', '.join(others)} and {last}"


def count(value: float | None, decimals: int = 0) -> str:
    """Whole persons, but a number that would round to nothing keeps its digits."""
    if value is None:
        return "–"
    if value == 0 or abs(value) >= 10:
        return f"{value:,.{decimals}f}"
    return f"{value:.3g}"


def at_start_and_end(start: float | None, end: float | None, digits: int = 4) -> str:
    """'2.5000', or '2.5000 at the start and 0.5000 at the end' where those differ. Empty where there is neither."""
    at_start = "" if start is None else f"{start:.{digits}f}"
    at_end = "" if end is None else f"{end:.{digits}f}"
    if at_start == at_end:
        return at_end
    parts = []
    if at_start:
        parts.append(f"{at_start} at the start")
    if at_end:
        parts.append(f"{at_end} at the end")
    return listing(parts)


def unused(name: str, taken: Container[str]) -> str:
    """`name`, with a number added if it is taken."""
    choice = name
    number = 1
    while choice in taken:
        number += 1
        choice = f"{name}_{number}"
    return choice


def for_markdown(text: str) -> str:
    """Each mark becomes a character reference, because Jupyter's maths does not honour a backslash before $."""
    one_line = " ".join(text.split())
    return _MARKDOWN_MARK.sub(lambda mark: f"&#{ord(mark[0])};", one_line)


def for_latex(text: str) -> str:
    escaped = "".join(_LATEX.get(character, character) for character in text)
    if "$" in text:
        return escaped
    # What follows a Greek letter and an underscore is that letter's subscript.
    return re.sub(r"\$\\_([A-Za-z0-9]+)", r"_{\1}$", escaped)


def for_spreadsheet(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay as they are."""
    if isinstance(cell, str) and _STARTS_A_FORMULA.match(cell) and not _PLAIN_NUMBER.fullmatch(cell):
        return "'" + cell
    return cell


def csv_table(header: Sequence[str], rows: Rows) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow(map(for_spreadsheet, row))
    return buffer.getvalue()


def markdown_table(header: Sequence[str], rows: Rows) -> str:
    """Cells are Markdown already. Columns of numbers are aligned to the right."""
    body = [list(map(str, row)) for row in rows]
    rule = []
    for column in range(len(header)):
        is_numeric = all(_NUMERIC_CELL.fullmatch(row[column]) for row in body)
        rule.append("---:" if is_numeric else "---")

    table = ""
    for row in (header, rule, *body):
        table += "| " + " | ".join(row) + " |\n"
    return table


def latex_table(header: Sequence[str], rows: Rows, caption: str) -> str:
    """Needs the booktabs and graphicx packages."""
    alignment = "l" + "r" * (len(header) - 1)
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}",
        r"\caption{" + for_latex(caption) + "}",
        r"\resizebox{\linewidth}{!}{%",
        r"\begin{tabular}{" + alignment + "}",
        r"\toprule",
        _latex_row(map(_one_word_to_a_line, header)),
        r"\midrule",
    ]
    for row in rows:
        lines.append(_latex_row(for_latex(str(cell)) for cell in row))
    lines += [r"\bottomrule", r"\end{tabular}}", r"\end{table}", ""]
    return "\n".join(lines)


def _latex_row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _one_word_to_a_line(heading: str) -> str:
    words = [for_latex(word) + r"\strut" for word in heading.split()]
    return r"\shortstack[r]{" + r"\\".join(words) + "}"
