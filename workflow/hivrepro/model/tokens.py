"""A formula's text as tokens. What a paper leaves to its reader, such as the * in βSI, is put in where certain."""

import math
import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from hivrepro.errors import shorten, suggest
from hivrepro.model.letters import plain_letters, plain_name
from hivrepro.model.pasted import as_typed

TIMES = ("t", "time")
BUILT_IN = (*TIMES, "pi")
"""These are ours, unless the model has a name like that."""
_KEYWORDS = ("and", "or", "not", "if", "else")
_LONGEST_PRODUCT = 60
_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)"
    r"(?P<percent>\s*%(?=\s*([-+*/^),<>=!&|\]]|$|(and|or|if|else)\b)))?"
    r"|(?P<name>[^\W\d]\w*)"
    r"|(?P<sign>\*\*|[<>=!]=|&&|\|\||[-+*/^%(),<>!&|\[\]])"
    r"|\S"
)
_PERCENT_OR_REMAINDER = re.compile(r"(?<![\w.])[\d.]+% +[\w(]")
_LOOKALIKES = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "×": "*",
        "·": "*",
        "⋅": "*",
        "∗": "*",
        "÷": "/",
        "≤": "<=",
        "≥": ">=",
        "≠": "!=",
        "\u200b": "",
    }
)
_SAME_SIGNS = {"**": "^", "&&": "and", "&": "and", "||": "or", "|": "or", "!": "not", "[": "(", "]": ")"}


class Token(NamedTuple):
    """`kind` is number, name, sign, other or end; or implied, for a * that is not written."""

    kind: str
    text: str
    value: float = 0.0


_IMPLIED = Token("implied", "*")
_END = Token("end", "")


class Names(NamedTuple):
    """What the words of a formula may be. `varying` are those of `known` that a paper may write as S(t)."""

    known: Collection[str]
    functions: Collection[str] = ()
    varying: Collection[str] = ()


class Tokens(NamedTuple):
    read: list[Token]
    is_as_typed: bool
    """Whether nothing was changed or put in."""
    faults: list[str]
    """One for each word without exactly one reading. Such a word stands as a name."""


def tokens_of(text: str, names: Names) -> Tokens:
    written = [*_as_written(text), _END]
    tokens: list[Token] = []
    faults = []
    position = 0
    while position < len(written):
        token, *following = written[position : position + 4]
        position += 1
        read = [token]
        if token.kind == "name":
            is_called = following[0].text == "("
            try:
                read = _read_word(token.text, names, is_called)
                if is_called and read[-1].text not in names.functions and _is_of_time(read[-1].text, following, names):
                    position += 3
            except ValueError as fault:
                faults.append(str(fault))
        if tokens and _is_product(tokens[-1], read[0], names):
            tokens.append(_IMPLIED)
        tokens += read
    return Tokens(tokens, text.isascii() and "[" not in text and tokens == written, list(dict.fromkeys(faults)))


def _as_written(text: str) -> Iterator[Token]:
    for found in _TOKEN.finditer(as_typed(" ".join(text.split())).translate(_LOOKALIKES)):
        word = found[0]
        if found["number"]:
            yield Token("number", word, _value_of_number(found))
        elif found["name"]:
            yield Token("name", word)
        elif found["sign"]:
            yield Token("sign", _SAME_SIGNS.get(word, word))
        else:
            yield Token("other", word)


def _value_of_number(found: re.Match[str]) -> float:
    """A % after it makes it a share, unless an operand follows: that could as well be a remainder."""
    word = found[0]
    value = float(found["number"])
    if not math.isfinite(value):
        raise ValueError(f"{shorten(word)} is too large a number")
    if found["percent"]:
        return value / 100
    if _PERCENT_OR_REMAINDER.match(found.string, found.start()):
        raise ValueError(f"'{word}%' is ambiguous: write {word}% * for a share, or mod(…) for a remainder")
    return value


def _read_word(word: str, names: Names, is_called: bool) -> list[Token]:
    """One name, or the product of several."""
    plain = plain_name(word)
    is_ours = plain in (*_KEYWORDS, *BUILT_IN) or (is_called and plain in names.functions)
    if plain in names.known or is_ours:
        return [Token("name", plain)]

    readings = _readings(word, names.known)
    if len(readings) > 1:
        raise ValueError(
            f"'{shorten(word)}' may be {' or '.join('*'.join(reading) for reading in readings)}; write which"
        )
    if not readings and is_called:
        raise ValueError(f"unknown function '{shorten(word)}'; {suggest(plain, [*names.functions, *names.known])}")
    if not readings:
        raise ValueError(f"unknown name '{shorten(word)}'; {suggest(plain, names.known)}")
    first, *others = readings[0]
    tokens = [Token("name", first)]
    for factor in others:
        tokens += [_IMPLIED, Token("name", factor)]
    return tokens


def _readings(word: str, known: Collection[str]) -> list[tuple[str, ...]]:
    """Up to two ways to split it into known names. A typeset index may stand with or without its _ in a name."""
    letters = plain_letters(word)
    if len(letters) > _LONGEST_PRODUCT:
        return []

    def spellings(part: list[str]) -> list[str]:
        whole = "".join(part)
        if whole in known:
            return [whole]
        if word.isascii() or part[0] == "_":
            return []
        first, *index = part
        others = [whole.replace("_", ""), f"{first}_{''.join(index)}"]
        return [name for name in dict.fromkeys(others) if name in known]

    @cache
    def from_letter(start: int) -> list[tuple[str, ...]]:
        if start == len(letters):
            return [()]
        found: list[tuple[str, ...]] = []
        for end in range(len(letters), start, -1):
            for name in spellings(letters[start:end]):
                found += [(name, *rest) for rest in from_letter(end)]
        return found[:2]

    return from_letter(0)


def _is_of_time(name: str, following: list[Token], names: Names) -> bool:
    """Whether the bracket after a name is just (t). One that only starts with t may be a delay or a product."""
    _bracket, first, *closing = following
    if first.text not in TIMES or first.text in names.known:
        return False
    if name in names.varying and closing and closing[0].text == ")":
        return True
    if name in names.varying:
        raise ValueError(
            f"{name}({first.text} …) is a value at another time, which we lack; to multiply, write {name} * (…)"
        )
    raise ValueError(
        f"{name} does not change with time: write {name} alone, or give its formula in t under 'definitions'; "
        f"to multiply, write {name} * (…)"
    )


def _is_product(before: Token, after: Token, names: Names) -> bool:
    """Whether one operand stands straight after another. A number must come first, as in 2 S."""

    def is_a_name(token: Token) -> bool:
        return token.kind == "name" and token.text not in _KEYWORDS

    ends_an_operand = before.kind == "number" or before.text == ")" or is_a_name(before)
    is_a_call = after.text == "(" and before.kind == "name" and before.text in names.functions
    return ends_an_operand and not is_a_call and (after.text == "(" or is_a_name(after))
