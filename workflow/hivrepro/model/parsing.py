"""From a formula's text to its tree, by recursive descent. The operators bind as in Python."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from hivrepro.errors import shorten, suggest
from hivrepro.model import largest
from hivrepro.model.formula import COMPARISONS, FUNCTIONS, TIME, Formula, call, cases, chain, minus, name, number
from hivrepro.model.printing import as_text
from hivrepro.model.tokens import BUILT_IN, Names, Token, tokens_of


class Function(NamedTuple):
    """`counts` are the numbers of arguments that it takes."""

    counts: range
    build: Callable[..., Formula]

    @property
    def counts_in_words(self) -> str:
        least = self.counts.start
        if len(self.counts) == 1:
            return str(least)
        if self.counts.step == 1:
            return f"{least} or more"
        return f"{least}, {least + 2}, {least + 4} or more"


def taking(count: int, build: Callable[..., Formula]) -> Function:
    return Function(range(count, count + 1), build)


def _remainder(a: Formula, b: Formula) -> Formula:
    """a − b floor(a / b)."""
    quotient = call("floor", call("div", a, b))
    return minus(a, call("mul", b, quotient))


def _logarithm(x: Formula, base: float) -> Formula:
    return call("div", call("log", x), call("log", number(base)))


_FUNCTIONS = {
    **{op: taking(1, partial(call, op)) for op in (*FUNCTIONS, "abs")},
    "ln": taking(1, partial(call, "log")),
    "log10": taking(1, partial(_logarithm, base=10)),
    "log2": taking(1, partial(_logarithm, base=2)),
    "pow": taking(2, partial(call, "pow")),
    "mod": taking(2, _remainder),
    "min": Function(range(2, largest.FORMULA_LENGTH), partial(call, "min")),
    "max": Function(range(2, largest.FORMULA_LENGTH), partial(call, "max")),
    "if": taking(3, partial(call, "if")),
    "ifelse": taking(3, partial(call, "if")),
    "piecewise": Function(range(3, 2 * largest.FORMULA_NESTING, 2), cases),
}
_BUILT_IN = {"t": TIME, "time": TIME, "pi": number(math.pi)}
_MOST_FAULTS = 8
_COMPARED = {sign: op for op, sign in COMPARISONS.items()}


class Parsed(NamedTuple):
    """`built_in` are the names of ours, such as pi, that it uses."""

    formula: Formula
    is_as_typed: bool
    built_in: list[str]


def parse(text: str, known: Collection[str], functions: Mapping[str, Function] | None = None) -> Formula:
    """The tree, or a ValueError that says why not. A name in `known` is the user's, even `t` or `lambda`.

    `functions` are allowed besides those of a model.
    """
    return parsed(text, known, functions).formula


def parsed(
    text: str, known: Collection[str], functions: Mapping[str, Function] | None = None, varying: Collection[str] = ()
) -> Parsed:
    """As `parse`, with how it was read. The names in `varying` may be written as S(t)."""
    if len(text) > largest.FORMULA_LENGTH:
        raise ValueError(f"longer than the limit of {largest.FORMULA_LENGTH:,} characters; split it into definitions")
    allowed = {**_FUNCTIONS, **(functions or {})}
    tokens, is_as_typed, faults = tokens_of(text, Names(known, allowed, varying))
    words = {token.text for token in tokens}
    if faults:
        raise ValueError("; and ".join(faults[:_MOST_FAULTS] + _question_on(text, tokens, allowed)))
    formula = _Parser(" ".join(text.split()), tokens, known, allowed).whole()
    return Parsed(formula, is_as_typed, [word for word in BUILT_IN if word in words and word not in known])


class _Ambiguous(ValueError):
    """A product without its * has two readings."""


def _question_on(text: str, tokens: list[Token], functions: Mapping[str, Function]) -> list[str]:
    """The one that would be left if all its words were known. Any other fault may only follow from an unknown word."""
    try:
        _Parser(" ".join(text.split()), tokens, {token.text for token in tokens}, functions).whole()
    except ValueError as fault:
        return [str(fault)] if isinstance(fault, _Ambiguous) else []
    return []


def _joined(op: str, operands: list[Formula]) -> Formula:
    """A single operand stays as it is, be it a number or a condition."""
    if len(operands) == 1:
        return operands[0]
    return call(op, *operands)


class _Parser:
    """Each method reads one level of the grammar, from the loosest binding to the tightest."""

    def __init__(
        self, text: str, tokens: list[Token], known: Collection[str], functions: Mapping[str, Function]
    ) -> None:
        self._text = text
        self._known = known
        self._functions = functions
        self._tokens = tokens
        self._position = 0
        self._depth = 0

    def whole(self) -> Formula:
        formula = self._choice()
        if self._next.kind != "end":
            raise self._unexpected()
        return formula

    def _choice(self) -> Formula:
        value = self._any()
        if not self._take("if"):
            return value
        with self._deeper():
            condition = self._any()
            self._expect("else")
            return call("if", condition, value, self._choice())

    def _any(self) -> Formula:
        conditions = [self._all()]
        while self._take("or"):
            conditions.append(self._all())
        return _joined("or", conditions)

    def _all(self) -> Formula:
        conditions = [self._negation()]
        while self._take("and"):
            conditions.append(self._negation())
        return _joined("and", conditions)

    def _negation(self) -> Formula:
        is_users_name = self._next.kind == "name" and self._next.text in self._known
        if is_users_name or not self._take("not"):
            return self._comparison()
        with self._deeper():
            return call("not", self._negation())

    def _comparison(self) -> Formula:
        sides = [self._sum()]
        ops = []
        while sign := self._take(*_COMPARED):
            ops.append(_COMPARED[sign])
            sides.append(self._sum())
        return chain(ops, sides) if ops else sides[0]

    def _sum(self) -> Formula:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            term = self._product()
            if sign == "-":
                term = call("neg", term)
            terms.append(term)
        return _joined("add", terms)

    def _product(self) -> Formula:
        factors = [self._signed()]
        divisions = 0
        while sign := self._take("*", "/", "%"):
            if sign == "*":
                factors.append(self._signed())
                continue
            divisions += 1  # Each one nests all that is before it a level deeper.
            with self._deeper(divisions):
                dividend = call("mul", *factors)
                divisor = self._signed()
            if self._next.kind == "implied":
                raise _Ambiguous(
                    f"in '{shorten(self._text)}', does the division reach past {shorten(as_text(divisor))}? "
                    "Write a/(b*c) or a/b*c"
                )
            if sign == "/":
                factors = [call("div", dividend, divisor)]
            else:
                factors = [_remainder(dividend, divisor)]
        return _joined("mul", factors)

    def _signed(self) -> Formula:
        sign = self._take("-", "+")
        if not sign:
            return self._power()
        with self._deeper():
            return call("neg" if sign == "-" else "add", self._signed())

    def _power(self) -> Formula:
        base = self._operand()
        if not self._take("^"):
            return base
        with self._deeper():
            exponent = self._signed()
        if self._next.kind == "implied" and exponent.op != "number" and self._tokens[self._position - 1].text != ")":
            raise _Ambiguous(f"in '{shorten(self._text)}', where does the exponent end? Write a^(b*c) or a^b*c")
        return call("pow", base, exponent)

    def _operand(self) -> Formula:
        token = self._next
        if self._take("("):
            with self._deeper():
                inner = self._choice()
            self._expect(")")
            return inner
        if token.kind not in ("number", "name"):
            raise self._unexpected()
        self._position += 1
        if token.kind == "number":
            return number(token.value)
        if token.text in self._functions and self._take("("):
            return self._call(token.text)
        return self._named(token.text)

    def _call(self, word: str) -> Formula:
        arguments = []
        with self._deeper():
            while self._next.text != ")":
                arguments.append(self._choice())
                if not self._take(","):
                    break
        self._expect(")")

        function = self._functions[word]
        if len(arguments) not in function.counts:
            raise ValueError(f"{word} takes {function.counts_in_words}, not {len(arguments)} values")
        return function.build(*arguments)

    def _named(self, word: str) -> Formula:
        if word in self._known:
            return name(word)
        if word in _BUILT_IN:
            return _BUILT_IN[word]
        raise ValueError(f"unknown name '{shorten(word)}'; {suggest(word, self._known)}")

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    def _take(self, *words: str) -> str:
        """Moves past the next token and gives it, if it is one of these."""
        word = self._next.text
        if word not in words:
            return ""
        self._position += 1
        return word

    def _expect(self, word: str) -> None:
        if not self._take(word):
            raise self._unexpected()

    def _unexpected(self) -> ValueError:
        token = self._next
        if token.kind == "other":
            hint = "; to compare, write ==" if token.text == "=" else ""
            return ValueError(f"{token.text!r} cannot stand in a formula{hint}")
        if token.text == ",":
            return ValueError("a comma stands outside a function; write numbers like 0.5 or 500000")
        is_balanced = sum(map(self._text.count, "([")) == sum(map(self._text.count, ")]"))
        hint = "look for a missing * or operand" if is_balanced else "its brackets do not match"
        return ValueError(f"'{shorten(self._text)}' is not a formula; {hint}")

    @contextmanager
    def _deeper(self, levels: int = 1) -> Iterator[None]:
        self._depth += levels
        if self._depth > largest.FORMULA_NESTING:
            raise ValueError(
                f"nested deeper than the limit of {largest.FORMULA_NESTING} levels; split it into definitions"
            )
        yield
        self._depth -= levels
