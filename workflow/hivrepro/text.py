"""Text kept as text in Markdown, LaTeX and CSV, and tables written in each."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Container, Iterable, Sequence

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


def label_of(output: str) -> str:
    """'Fig 5' for fig05, 'Table 1' for table1."""
    found = re.fullmatch(r"([a-z]+)0*(\d+)", output)
    return f"{found[1].capitalize()} {found[2]}" if found else output


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def printable(text: str) -> str:
    """Without control characters, which XML forbids and a terminal would obey."""
    return "".join(character for character in text if character.isprintable())


def listing(items: Iterable[str]) -> str:
    """'a, b and c'."""
    *first, last = list(items) or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def count(value: float | None, decimals: int = 0) -> str:
    """Whole persons, but a number that would round to nothing keeps its digits."""
    if value is None:
        return "–"
    return f"{value:,.{decimals}f}" if abs(value) >= 10 or not value else f"{value:.3g}"


def unused(name: str, taken: Container[str]) -> str:
    """`name`, with a number added if it is taken."""
    return next(choice for i in itertools.count(1) if (choice := f"{name}_{i}" if i > 1 else name) not in taken)


def for_markdown(text: str) -> str:
    """Character references, because Jupyter's maths does not honour a backslash before $."""
    return re.sub(r"[\\`*\[\]<>&$|~#]|(?<!\w)_|_(?!\w)|:(?=//)", lambda m: f"&#{ord(m[0])};", " ".join(text.split()))


def for_latex(text: str) -> str:
    plain = "".join(_LATEX.get(character, character) for character in text)
    return re.sub(r"\$\\_([A-Za-z0-9]+)", r"_{\1}$", plain) if "$" not in text else plain


def for_spreadsheet(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay as they are."""
    if (
        isinstance(cell, str)
        and re.match(r"\s*[=+\-@]|[\t\r]", cell)
        and not re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", cell)
    ):
        return "'" + cell
    return cell


def csv_table(header: Sequence[str], rows: Rows) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [for_spreadsheet(cell) for cell in row] for row in (header, *rows)
    )
    return buffer.getvalue()


def markdown_table(header: Sequence[str], rows: Rows) -> str:
    """Cells are Markdown already. Columns of numbers are aligned to the right."""
    body = [[str(cell) for cell in row] for row in rows]
    numeric = [all(re.fullmatch(r"[-+−\d,.e% ]*|–", row[i]) for row in body) for i in range(len(header))]
    rule = ["---:" if right else "---" for right in numeric]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))


def latex_table(header: Sequence[str], rows: Rows, caption: str) -> str:
    """Needs the booktabs and graphicx packages."""

    def line(cells: Iterable[object], written: Callable[[str], str] = for_latex) -> str:
        return " & ".join(written(str(cell)) for cell in cells) + r" \\"

    def stacked(heading: str) -> str:
        return r"\shortstack[r]{" + r"\\".join(for_latex(word) + r"\strut" for word in heading.split()) + "}"

    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,graphicx}",
            r"\begin{table}",
            rf"\caption{{{for_latex(caption)}}}",
            r"\resizebox{\linewidth}{!}{%",
            rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
            r"\toprule",
            line(header, stacked),
            r"\midrule",
            *map(line, rows),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
            "",
        ]
    )
