"""Every formula that differs from a printed one by one symbol or one sign."""

from collections.abc import Iterator
from typing import NamedTuple

from hivrepro.errors import shorten
from hivrepro.inputs.claims.vocabulary import Vocabulary
from hivrepro.model.formula import Formula, call, name
from hivrepro.model.printing import as_text, ordered


class Correction(NamedTuple):
    words: str
    formula: Formula
    """The whole statement with it, ready to compute."""


def corrections(vocabulary: Vocabulary, text: str) -> Iterator[Correction]:
    """Only for an equation, since many an exchange would make an inequality hold and yet be no misprint."""
    statement = vocabulary.parsed(text)
    if not all(part.op == "eq" for part in (statement.args if statement.op == "and" else [statement])):
        return
    definitions = vocabulary.definitions_in(statement)
    model = vocabulary.model
    in_use = [own for formula in (statement, *definitions.values()) for own in formula.names]
    of_the_model = [*model.parameter, *model.state, *(each.name for each in model.definitions)]
    symbols = list(dict.fromkeys([own for own in in_use if own in model.symbols or own in definitions] + of_the_model))
    for place, original in {"": statement, **definitions}.items():
        usable = [own for own in symbols if own not in definitions or _comes_before(own, place, definitions)]
        for words, changed in _changes(original, symbols, usable):
            try:
                formula = vocabulary.resolved(statement, {place: changed}) if place else vocabulary.resolved(changed)
            except ValueError:
                continue
            if not _is_trivial(formula):
                yield Correction(words + (f", in {place}" if place else ""), formula)


def _comes_before(definition: str, place: str, definitions: dict[str, Formula]) -> bool:
    order = list(definitions)
    return not place or order.index(definition) < order.index(place)


def _changes(formula: Formula, symbols: list[str], usable: list[str]) -> Iterator[tuple[str, Formula]]:
    names = [part.value for part in formula.parts() if part.op == "name"]
    for old in dict.fromkeys(names):
        if names.count(old) > 1 and old in symbols:
            for new in usable:
                if new != old:
                    yield f"{new} in place of each {old}", formula.substituted({old: name(new)})
    yield from _single_changes(formula, symbols, usable)


def _single_changes(formula: Formula, symbols: list[str], usable: list[str]) -> Iterator[tuple[str, Formula]]:
    def with_argument(position: int, argument: Formula) -> Formula:
        return formula._replace(args=(*formula.args[:position], argument, *formula.args[position + 1 :]))

    here = shorten(as_text(formula), 50)
    for position, argument in enumerate(formula.args):
        if argument.op == "neg":
            yield (
                f"+ in place of − before {shorten(as_text(argument.args[0]), 30)} in {here}",
                with_argument(position, argument.args[0]),
            )
        elif formula.op == "add" or (formula.op == "eq" and position):
            yield (
                f"− in place of + before {shorten(as_text(argument), 30)} in {here}",
                with_argument(position, call("neg", argument)),
            )
        if argument.op == "name" and argument.value in symbols:
            for new in usable:
                if new != argument.value:
                    yield f"{new} in place of {argument.value} in {here}", with_argument(position, name(new))
        for words, changed in _single_changes(argument, symbols, usable):
            yield words, with_argument(position, changed)


def _is_trivial(formula: Formula) -> bool:
    """Whether an equation has come to have the same on both sides."""
    return any(part.op == "eq" and ordered(part.args[0]) == ordered(part.args[1]) for part in formula.parts())
