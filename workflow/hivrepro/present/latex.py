"""Text kept as text in LaTeX, and tables that compile with pdflatex whatever characters they hold."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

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
_PIECE = re.compile(
    rf"(?P<greek>[{''.join(_GREEK)}])_(?P<index>[A-Za-z0-9]+)|(?P<character>.)(?P<marks>[\u0300-\u036f]*)"
)


def for_latex(text: str) -> str:
    """A character that LaTeX has no command for is written as its code point, such as U+0E44."""
    one_line = printable(" ".join(text.split()))
    escaped = _PIECE.sub(_piece, one_line)
    return escaped.replace("N$\\infty$", "N$_\\infty$")


def latex_table(header: Sequence[str], lines: Sequence[Sequence[str]], caption: str) -> str:
    """The cells of `lines` are LaTeX already. They come in pairs, with two labels each. Needs booktabs and graphicx."""
    alignment = "ll" + "r" * (len(header) - 2)
    rows = [_row(map(_one_word_to_a_line, header)), r"\midrule"]
    for number, line in enumerate(lines):
        if number and number % 2 == 0:
            rows.append(r"\addlinespace")
        rows.append(_row(line))
    table = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}",
        r"\caption{" + for_latex(caption) + "}",
        r"\resizebox{\linewidth}{!}{%",
        r"\begin{tabular}{" + alignment + "}",
        r"\toprule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(table) + "\n"


def _piece(match: re.Match[str]) -> str:
    """A Greek letter with its subscript, or one character with its accents."""
    if match["greek"]:
        return f"$\\{_GREEK[match['greek']]}_{{{match['index']}}}$"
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
    return " & ".join(cells) + r" \\"


def _one_word_to_a_line(heading: str) -> str:
    words = [for_latex(word) + r"\strut" for word in heading.split()]
    return r"\shortstack[r]{" + r"\\".join(words) + "}"
