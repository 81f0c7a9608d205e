"""One cell of a table: its text without markup, the number in it, and what a comma or a point means there."""

import re
from collections.abc import Iterable, Sequence

from hivrepro.inputs.formats.numbers import has_two_readings
from hivrepro.inputs.formats.printed import Printed

EMPTY = ("", "-", "--", "---", "–", "—", "−", "na", "n/a", "n.a.", "#n/a", "…", "...")
_LONGEST = 200

_BARE_NUMBER = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")
_TEX_STYLE = re.compile(r"\\(?:text|math)(?:bf|it|rm|sf|tt)?\s*\{|\\(?:emph|bm|boldsymbol|underline|num)\s*\{")
_TEX_SIGNS = {
    r"\times": "×",
    r"\cdot": "·",
    r"\pm": "±",
    r"\leq": "≤",
    r"\geq": "≥",
    r"\le": "≤",
    r"\ge": "≥",
    r"\approx": "≈",
    r"\sim": "≈",
    r"\dagger": "†",
    r"\ddagger": "‡",
    r"\ast": "*",
    r"\%": "%",
    r"\_": "_",
    r"\&": "&",
    r"\,": " ",
    r"\;": " ",
    r"\bfseries": "",
    r"\bf": "",
    r"\textsuperscript": "^",
}
_EMPHASIS = re.compile(r"(\*\*|__|`)(\S(?:.*?\S)?)\1|^([*_])([^*_]+)\3$")
_MARK = r"(?:[*∗⋆†‡§¶ᵃᵇᶜᵈᵉᶠᵍʰ]+|\^\{?[a-h*†‡,]{1,5}\}?|\[\^?\w{1,3}\])"
_FOOTNOTE_OF_LABEL = re.compile(rf"\s?{_MARK}$")
_FOOTNOTE = re.compile(rf"\s?{_MARK}$|(?<=[\d%)\]])\s?[a-h](?:,[a-h])*$")
_RAISED_DIGIT = re.compile(r"^([^×x·]*[.,]\d+%?)(?:[¹²³⁴⁵⁶⁷⁸⁹]|\^\{?\d\}?)$")
_SPREAD = re.compile(r"(?<=[\d%*†‡a-h])\s*(?:(?:±|\+/[-−])\s*[\d.,]+\s?%?|[(\[][^()\[\]]*\d[^()\[\]]*[)\]])$")
_LIKE_A_VALUE = re.compile(r"[(\[]?[<>≤≥≈~]?=? ?[-+−–]? ?[.,]?\d")


class CellError(ValueError):
    """Why a table cannot be read, with the line at fault."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def plain(cell: str) -> str:
    """Without the markup of TeX, Markdown or HTML. A Greek letter keeps its backslash."""
    if len(cell) > _LONGEST or _BARE_NUMBER.fullmatch(cell):
        return cell
    text = re.sub(r"</?(?:b|i|em|strong|sub)>|</sup>", "", cell).replace("<sup>", "^").replace("&lt;", "<")
    if re.search(r"[$\\{]", text):
        text = re.sub(r"\\phantom\{[^{}]*\}|\$|\\[()]", "", text)
        text = re.sub(r"\\(?:[A-Za-z]+|.)", lambda found: _TEX_SIGNS.get(found[0], found[0]), text)
        text = _without_groups(_TEX_STYLE.sub("{", text))
    return " ".join(_EMPHASIS.sub(r"\2\4", text.strip()).split())


def is_empty(cell: str) -> bool:
    return plain(cell).lower() in EMPTY


def is_like_a_value(cell: str) -> bool:
    """Whether it starts as a number does, so that it is no heading, even if it cannot be read."""
    return bool(_LIKE_A_VALUE.match(plain(cell)))


def number_in(cell: str) -> str:
    """The number as printed, without a footnote mark, a ± or an interval in brackets. Empty if it holds none."""
    if _BARE_NUMBER.fullmatch(cell):
        return cell
    if not is_like_a_value(cell) or len(cell) > _LONGEST:
        return ""
    text = plain(cell).lstrip("≈~ ")
    for beside in (_FOOTNOTE, _SPREAD, _FOOTNOTE):
        text = beside.sub("", text)
    text = _RAISED_DIGIT.sub(r"\1", text)
    return text if Printed.is_valid(text) else ""


def without_footnote(label: str) -> str:
    return _FOOTNOTE_OF_LABEL.sub("", label) or label


def thousands_mark(numbers: Iterable[str]) -> str:
    """The mark that parts thousands, a point or a comma, if those numbers that can be read only one way agree on it."""
    marks = set()
    for text in numbers:
        digits = re.search(r"[\d.,]*\d", re.sub(r"(?<=\d) (?=\d)", "0", text))
        found = re.findall(r"[.,]", digits[0]) if digits else []
        if len(found) > 1:
            marks.add(found[0])
        elif digits and found and not has_two_readings(digits[0]):
            marks.add("," if found == ["."] else ".")
    return marks.pop() if len(marks) == 1 else ""


def thousands_mark_of_file(numbers: Sequence[str], delimiter: str, are_counts: bool) -> str:
    """The same for a file of data. Where no number tells, a spreadsheet's delimiter does, if the numbers are counts."""
    tells = any(re.search(r"[.,]", text) and not has_two_readings(text) for text in numbers)
    if tells or not are_counts:
        return thousands_mark(numbers)
    return {",": ",", ";": "."}.get(delimiter, "")


def with_decimal_point(number: str, thousands: str) -> str:
    """The number as it would be printed where a point is the decimal mark."""
    return number.translate(str.maketrans(",.", ".,")) if thousands == "." else number


def _without_groups(text: str) -> str:
    """Braces that only group are dropped. Those of an exponent stay."""
    kept = []
    is_kept = []
    for position, character in enumerate(text):
        if character == "{":
            is_kept.append(text[position - 1 : position] == "^")
        if character not in "{}" or (is_kept and is_kept[-1]):
            kept.append(character)
        if character == "}" and is_kept:
            is_kept.pop()
    return "".join(kept)
