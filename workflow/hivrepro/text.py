"""Words and numbers for sentences, and text kept as text in Markdown and CSV."""

import csv
import html
import io
import math
import re
from collections.abc import Container, Iterable, Mapping, Sequence

Rows = Iterable[Sequence[object]]

SUBSCRIPT = re.compile(r"([βγμ]\u0304?|c\u0304|\bc(?=_[fm]\d)|\b[NR]²?)_([A-Za-z0-9]+)")
"""How plain text writes a symbol with an index, as in β_f12."""

_MARKDOWN_MARK = re.compile(
    r"[\\`*\[\]<>&$|~#]"
    r"|(?<!\w)_|_(?!\w)"  # An underscore at the edge of a word.
    r"|:(?=//)"  # What would make an address a link.
)
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"-?[\d.]+(e[+-]?\d+)?")
_NUMERIC_CELL = re.compile(r"(\[.\]\(\S*\)|[^\x00-\x7f])?[-+−\d,.e% ()*]*")
"""A number may have a mark before it, and that may be a link."""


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


def joined(*sentences: str) -> str:
    """As one text, without those that are empty."""
    return " ".join(filter(None, sentences))


def settings(values: Mapping[str, float]) -> str:
    """'a = 1, b = 0.5'."""
    return ", ".join(f"{name} = {value:g}" for name, value in values.items())


def counted(number: int, noun: str, plural: str = "") -> str:
    """'1 slip' and '2 slips'."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {plural or noun + 's'}"


def signed_percent(share: float) -> str:
    """With two digits, as in +36%, −3.7% or +0.00077%."""
    percent = abs(100 * share)
    if percent >= 1e6:
        digits = f"{percent:.1e}"
    else:
        decimals = 1 - math.floor(math.log10(percent or 1))
        digits = f"{percent:,.{max(decimals, 0)}f}"
    sign = "−" if share < 0 else "+"
    return f"{sign}{digits}%"


def with_minus(number: str) -> str:
    """With the minus sign of print in place of a hyphen."""
    return re.sub(r"^-(?=\d)", "−", number)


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


def code_block(code: str, language: str) -> str:
    """As Markdown, in a fence that no run of backticks in the code can close."""
    longest_run = max(map(len, re.findall("`+", code)), default=0)
    fence = "`" * max(3, longest_run + 1)
    return f"{fence}{language}\n{code.rstrip()}\n{fence}"


def folded(title: str, markdown: str) -> str:
    """Markdown behind a title that opens it, as Jupyter and git hosts show that. `title` is plain text."""
    return f"<details><summary>{html.escape(title)}</summary>\n\n{markdown}\n\n</details>"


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
