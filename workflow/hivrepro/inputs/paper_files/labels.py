"""What a label of a pasted table stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable

from hivrepro.inputs.formats.cells import plain, without_footnote
from hivrepro.model.letters import plain_name

_SCALE_WORDS = {"%": 0.01, "percent": 0.01, "per cent": 0.01, "‰": 0.001, "thousand": 1e3, "'000": 1e3, "000": 1e3}
_SCALE_WORDS |= {"1000": 1e3, "1,000": 1e3, "million": 1e6, "billion": 1e9}
_SCALE = re.compile(
    r"(?:[(\[]|,? (?=[×%]|in |per )) ?(?:in |[×x*·] ?)?"
    r"(?:10(?P<exponent>\^[{(]?[-−]?\d{1,2}[})]?|[⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}|[-−]\d{1,2})"
    r"|per (?P<count>10[0, ]{1,8}0|100)"
    r"|(?P<word>%|‰|per ?cent|thousands?|millions?|billions?|'?000s?|1,?000s?))"
    r"(?:(?: [a-z ]+)?[)\]]|$)",
    re.IGNORECASE,
)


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
        return self.spelled_by(label) or self.spelled_by(without_footnote(plain(label)))

    def spelled_by(self, label: str) -> str:
        """With any raised letter or star as a part of the name. An exact spelling goes first, and then its case."""
        if label in self.names:
            return label
        spelled = _spelled(plain(label))
        for text in (spelled, re.sub(r"\^?[*∗⋆]$", "star", spelled).replace("^", "")):
            for matches in (self._same_case.get(text, []), self._any_case.get(text.lower(), [])):
                if len(matches) == 1 and not re.search(r"\^\d", spelled):
                    return matches[0]
        return ""


def mark_of(label: str) -> str:
    """The raised letter or the star at its end, which may be a footnote's mark or a part of a name."""
    text = plain(label)
    mark = text.removeprefix(without_footnote(text))
    return plain_name(re.sub(r"[\s^{}]", "", mark)) if re.fullmatch(r"[^†‡§¶\[]+", mark) else ""


def scale_of(label: str) -> tuple[str, float]:
    """A heading without its scale, such as (×10³) or (%), and what each number under it is to be multiplied by."""
    text = plain(label)
    found = _SCALE.search(text)
    if not found:
        return label, 1.0
    bare = (text[: found.start()] + text[found.end() :]).strip()
    if found["exponent"]:
        return bare, 10.0 ** int(plain_name(found["exponent"]).replace("−", "-").strip("^{}()"))
    if found["count"]:
        return bare, 1 / float(re.sub(r"\D", "", found["count"]))
    return bare, _SCALE_WORDS[found["word"].lower().removesuffix("s")]


def _spelled(label: str) -> str:
    """With Greek letters spelled out, and without spaces, underscores or the marks of TeX."""
    return re.sub(r"[\s_{}$\\]", "", plain_name(label))
