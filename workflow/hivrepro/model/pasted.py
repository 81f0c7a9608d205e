"""Numbers as a paper typesets them, such as 0·25 and 1.5×10−3, written as they would be typed."""

import re

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = r"(?:\d+(?:[.,]\d*)?|\.\d+)"
_START = r"(?<![\w.^])"
_END = r"(?![\w.])"

_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_POWER_OF_TEN = re.compile(
    rf"{_START}(?P<digits>\d+[·⋅]\d+|{_NUMBER})\s*[×x·⋅]\s*10"
    rf"(?:\^(?P<raised>[-+−–]?\d+)|\^[({{](?P<bracketed>[-+−–]?\d+)[)}}]|(?P<flat>[-−–]\d+)){_END}"
)
# 1.5×103, which is 1.5×10³ after a copy from a PDF.
_LOST_EXPONENT = re.compile(rf"{_START}\d+[.·⋅]\d+\s*×\s*10[1-9]{_END}")
_RAISED_POINT = re.compile(rf"{_START}(\d+)[·⋅](\d+)(?![\d.])")
_TYPESET_DASH = re.compile(rf"{_START}(\d+\.?\d*)%?([–—−])(\d+\.?\d*){_END}")
_ANY_DASH = re.compile(r"\s*(\d+\.?\d*)\s*%?\s*([-–—−])\s*(\d+\.?\d*)\s*%?\s*")


def as_typed(text: str) -> str:
    """Raises ValueError where the text has two readings."""
    text = _SUPERSCRIPT.sub(lambda found: "^" + found[0].translate(_SUPERSCRIPTS), text)
    text = _POWER_OF_TEN.sub(_with_exponent, text)
    lost = _LOST_EXPONENT.search(text)
    if lost:
        written = lost[0]
        raise ValueError(f"'{written}' is ambiguous: for a power of ten write e{written[-1]}, and to multiply use *")
    text = _RAISED_POINT.sub(r"\1.\2", text)
    _refuse_ranges(text)
    return text


def _with_exponent(found: re.Match[str]) -> str:
    digits = re.sub("[·⋅]", ".", found["digits"])
    exponent = found["raised"] or found["bracketed"] or found["flat"]
    exponent = re.sub("[−–]", "-", exponent)
    return f"{digits}e{exponent}"


def _refuse_ranges(text: str) -> None:
    """A rising pair of numbers is a range if it has an en dash, or if it is the whole value."""
    whole = _ANY_DASH.fullmatch(text)
    pairs = [whole] if whole else _TYPESET_DASH.finditer(text)
    for pair in pairs:
        low, dash, high = pair.groups()
        written = pair[0].strip()
        may_be_power_of_ten = low == "10" and dash != "-" and high.isdigit() and " " not in written
        if may_be_power_of_ten:
            raise ValueError(f"'{pair[0]}' is ambiguous: write 1e-{high}, or 10 - {high}")
        is_subtraction = not whole and dash == "−"
        if float(low) < float(high) and not is_subtraction:
            raise ValueError(f"'{written}' looks like a range; give one number")
