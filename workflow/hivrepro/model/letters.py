"""Names as a paper typesets them, with Greek letters and subscripts, in plain letters."""

import re
import unicodedata

_GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_SUBSCRIPTS = re.compile("_?([₀-₉ₐ-ₜᵢ-ᵪⱼ]+)")


def plain_letters(name: str) -> list[str]:
    """What stands for each of its letters: β₁ gives beta, _ and 1."""
    with_underscores = _SUBSCRIPTS.sub(r"_\1", name)
    return list(map(_name_if_greek, unicodedata.normalize("NFKC", with_underscores)))


def plain_name(name: str) -> str:
    return name if name.isascii() else "".join(plain_letters(name))


def _name_if_greek(letter: str) -> str:
    greek = _GREEK_LETTER.fullmatch(unicodedata.name(letter, ""))
    if not greek:
        return letter
    case, name = greek.groups()
    name = name.lower().replace("lamda", "lambda")  # Unicode's spelling.
    return name.capitalize() if case == "CAPITAL" else name
