"""Every formula that differs from a printed one by one symbol or one sign."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from hivrepro.errors import shorten
from hivrepro.inputs.claims.vocabulary import Vocabulary
from hivrepro.model.formula import Formula, call, conjuncts, name
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text, ordered


class Correction(NamedTuple):
    words: str
    formula: Formula
    """The whole statement with it, ready to compute."""


_Changes = Iterator[tuple[str, Formula]]


def corrections(vocabulary: Vocabulary, text: str) -> Iterator[Correction]:
    """Each change in the statement itself, and then each in a definition that it uses.

    Only an equation gets any, since many an exchange would make an inequality hold and yet be no misprint.
    """
    statement = vocabulary.parsed(text)
    if any(part.op != "eq" for part in conjuncts(statement)):
        return
    definitions = vocabulary.definitions_in(statement)
    symbols = _symbols(vocabulary.model, statement, definitions)

    def ready(words: str, changed_statement: Formula, changed_definitions: dict[str, Formula]) -> list[Correction]:
        try:
            formula = vocabulary.resolved(changed_statement, changed_definitions)
        except ValueError:  # The change has made nonsense of it.
            return []
        return [] if _is_trivial(formula) else [Correction(words, formula)]

    for words, changed in _changes(statement, symbols, usable=symbols):
        yield from ready(words, changed, {})

    not_yet_defined = set(definitions)
    for symbol, definition in definitions.items():
        usable = [other for other in symbols if other not in not_yet_defined]
        for words, changed in _changes(definition, symbols, usable):
            yield from ready(f"{words}, in {symbol}", statement, {symbol: changed})
        not_yet_defined.remove(symbol)


def _symbols(model: Model, statement: Formula, definitions: dict[str, Formula]) -> list[str]:
    """The symbols that may have been mixed up: first those that the statement uses, and then the model's others."""
    symbols = []
    for formula in (statement, *definitions.values()):
        symbols += [word for word in formula.names if word in model.symbols or word in definitions]
    symbols += [*model.parameter, *model.state]
    symbols += [definition.name for definition in model.definitions]
    return list(dict.fromkeys(symbols))


def _changes(formula: Formula, symbols: list[str], usable: list[str]) -> _Changes:
    """Each in words, with the changed formula. Any of `symbols` may give way to one of `usable`."""
    occurrences = Counter(part.value for part in formula.parts() if part.op == "name")
    for old, times in occurrences.items():
        if times == 1 or old not in symbols:
            continue
        for new in usable:
            if new != old:
                yield f"{new} in place of each {old}", formula.substituted({old: name(new)})
    yield from _single_changes(formula, symbols, usable)


def _single_changes(formula: Formula, symbols: list[str], usable: list[str]) -> _Changes:
    """The changes of one sign or one symbol, in one place."""
    here = shorten(as_text(formula), 50)
    for position, argument in enumerate(formula.args):
        may_be_negated = formula.op == "add" or (formula.op == "eq" and position > 0)
        changes = []
        for words, changed in _of_argument(argument, may_be_negated, symbols, usable):
            changes.append((f"{words} in {here}", changed))

        for words, changed in chain(changes, _single_changes(argument, symbols, usable)):
            args = list(formula.args)
            args[position] = changed
            yield words, formula._replace(args=tuple(args))


def _of_argument(argument: Formula, may_be_negated: bool, symbols: list[str], usable: list[str]) -> _Changes:
    if argument.op == "neg":
        (negated,) = argument.args
        yield f"+ in place of − before {shorten(as_text(negated), 30)}", negated
    elif may_be_negated:
        yield f"− in place of + before {shorten(as_text(argument), 30)}", call("neg", argument)

    if argument.op == "name" and argument.value in symbols:
        for new in usable:
            if new != argument.value:
                yield f"{new} in place of {argument.value}", name(new)


def _is_trivial(formula: Formula) -> bool:
    """Whether an equation has come to have the same on both sides."""
    equations = [part.args for part in formula.parts() if part.op == "eq"]
    return any(ordered(left) == ordered(right) for left, right in equations)
