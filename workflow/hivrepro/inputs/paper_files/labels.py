"""What a label of a pasted table stands for."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from hivrepro.inputs.formats.cells import plain, without_footnote

_GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


class Spellings:
    """Names, each found under any of its spellings: σv, $\\sigma_v$ and Sigma v all spell sigma_v."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)
        self._same_case = defaultdict(list)
        self._any_case = defaultdict(list)
        for name in self.names:
            self._same_case[_spelled(name)].append(name)
            self._any_case[_spelled(name).lower()].append(name)

    def named_by(self, label: str) -> str:
        """The one name that the label spells, if need be without a footnote mark. Empty if there is none."""
        if label in self.names:
            return label
        for text in (plain(label), without_footnote(plain(label))):
            for matches in (self._same_case.get(_spelled(text), []), self._any_case.get(_spelled(text).lower(), [])):
                if len(matches) == 1:
                    return matches[0]
        return ""


def _spelled(label: str) -> str:
    """With Greek letters spelled out, and without spaces, underscores or the marks of TeX."""
    normal = unicodedata.normalize("NFKC", label)
    spelled = "".join(map(_name_if_greek, normal))
    return re.sub(r"[\s_{}$\\]", "", spelled)


def _name_if_greek(letter: str) -> str:
    greek = _GREEK_LETTER.fullmatch(unicodedata.name(letter, ""))
    if not greek:
        return letter
    case, name = greek.groups()
    name = name.lower().replace("lamda", "lambda")  # Unicode's spelling.
    return name.capitalize() if case == "CAPITAL" else name
