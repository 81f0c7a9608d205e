"""Text kept as text in LaTeX, and tables that compile with pdflatex whatever characters they hold."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hivrepro.text import printable


def _name_of(greek: str) -> str:
    """TeX's name for a Greek letter."""
    name = unicodedata.name(greek).split()[-1].replace("LAMDA", "LAMBDA")
    return name.capitalize() if greek.isupper() else name.lower()


_TEXT = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}",
    "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "{'}{'}", "…": r"\dots{}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "œ": r"\oe{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}",
}  # fmt: skip
_MATHS = {
    "×": r"\times", "−": "-", "∞": r"\infty", "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "±": r"\pm",
    "·": r"\cdot", "→": r"\to", "∂": r"\partial", "√": r"\surd", "°": r"^\circ", "′": "'", "†": r"\dagger",
    "‡": r"\ddagger", "∗": r"\ast", "∼": r"\sim", "÷": r"\div",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
}  # fmt: skip
_GREEK = {letter: _name_of(letter) for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"}
_LIKE_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")
_LETTER = rf"[{''.join(_GREEK)}]"
_PIECE = re.compile(
    rf"(?P<greek>{_LETTER})_(?P<index>[A-Za-z0-9]+)"
    r"|\b(?P<latin>[A-Za-z])(?:_(?P<name>[A-Za-z0-9]+)|(?P<digit>\d)\b|(?P<infinity>∞))"
    r"|(?P<character>.)(?P<marks>[\u0300-\u036f]*)"
)
# Widths in em. The line is that of LaTeX's article class, which is narrower than most journals'.
_LINE = 34.5
_CHARACTER = 0.46
_PADDING = 0.6
_NARROWEST_LABELS = 7


class Column(NamedTuple):
    """One heading over one or more `parts`. `cells` are by row and part, and `widths` by part, in characters."""

    heading: str
    parts: list[str]
    cells: list[list[str]]
    widths: list[int]

    @property
    def width(self) -> float:
        of_parts = [max(width, len(part)) for width, part in zip(self.widths, self.parts, strict=True)]
        longest_word = max(map(len, self.heading.split()), default=0)
        return _CHARACTER * max(sum(of_parts), longest_word) + _PADDING * len(self.parts)


def for_latex(text: str) -> str:
    """A character that LaTeX has no command for is written as its code point, such as U+0E44."""
    one_line = printable(" ".join(text.split()))
    return _PIECE.sub(_piece, one_line)


def latex_table(
    corner: str, labels: Sequence[str], columns: Sequence[Column], caption: str, name: str, notes: Sequence[str]
) -> str:
    """At the size of the text. Columns that do not fit on a line go into a further block. Cells are LaTeX already."""
    lines = [
        r"% Needs \usepackage{booktabs}",
        r"\begin{table}",
        rf"\caption{{{for_latex(caption)}}}",
        rf"\label{{tab:{name}}}",
        rf"\setlength{{\tabcolsep}}{{{_PADDING / 2}em}}",
    ]
    for block in _blocks(columns):
        lines += [r"\par\smallskip\noindent", *_tabular(corner, labels, block)]
    lines += [rf"\par\smallskip\noindent {for_latex(note)}" for note in notes]
    return "\n".join([*lines, r"\end{table}"]) + "\n"


def _blocks(columns: Sequence[Column]) -> list[list[Column]]:
    blocks: list[list[Column]] = [[]]
    for column in columns:
        if blocks[-1] and sum(each.width for each in [*blocks[-1], column]) > _LINE - _NARROWEST_LABELS:
            blocks.append([])
        blocks[-1].append(column)
    return blocks


def _tabular(corner: str, labels: Sequence[str], columns: Sequence[Column]) -> list[str]:
    room = max(_LINE - _PADDING - sum(column.width for column in columns), _NARROWEST_LABELS - _PADDING)
    needed = _CHARACTER * (max(map(len, [corner, *labels])) + 2)
    headings = [""]
    rules = ""
    parts = [for_latex(corner)]
    for column in columns:
        heading = _one_word_to_a_line(column.heading)
        if len(column.parts) == 1:
            headings.append("")
            parts.append(heading)
            continue
        headings.append(rf"\multicolumn{{{len(column.parts)}}}{{c}}{{{heading}}}")
        rules += rf"\cmidrule(lr){{{len(parts) + 1}-{len(parts) + len(column.parts)}}}"
        parts += column.parts

    lines = [rf"\begin{{tabular}}{{@{{}}p{{{min(room, needed):.1f}em}}{'r' * (len(parts) - 1)}@{{}}}}", r"\toprule"]
    if rules:
        lines += [_row(headings), rules]
    lines += [_row(parts), r"\midrule"]
    for position, label in enumerate(labels):
        cells = [cell for column in columns for cell in column.cells[position]]
        lines.append(_row([rf"\raggedright {for_latex(label)}", *cells]))
    return [*lines, r"\bottomrule", r"\end{tabular}"]


def _piece(match: re.Match[str]) -> str:
    """A symbol with its subscript, or one character with its accents."""
    if match["greek"]:
        return f"$\\{_GREEK[match['greek']]}_{{{match['index']}}}$"
    if match["latin"]:
        index = match["name"] or match["digit"] or r"\infty"
        return f"${match['latin']}_{{{index}}}$"
    written = _character(match["character"])
    for mark in match["marks"]:
        if mark in _ACCENTS:
            written = f"\\{_ACCENTS[mark]}{{{written}}}"
    return written


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in _MATHS:
        return f"${_MATHS[character]}$"
    if character in _GREEK:
        return f"$\\{_GREEK[character]}$"
    if character.isascii():
        return character

    plain = unicodedata.normalize("NFKD", character).translate(_LIKE_LATIN).replace("ς", "σ")
    if plain == character:
        return f"U+{ord(character):04X}"
    written = _PIECE.sub(_piece, plain)
    form = unicodedata.decomposition(character)
    if form.startswith("<sub>"):
        return rf"\textsubscript{{{written}}}"
    if form.startswith("<super>"):
        return rf"\textsuperscript{{{written}}}"
    return written


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \tabularnewline"


def _one_word_to_a_line(heading: str) -> str:
    words = [for_latex(word) + r"\strut" for word in heading.split()]
    return r"\shortstack[r]{" + r"\\".join(words) + "}"
