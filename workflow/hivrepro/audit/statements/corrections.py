"""Every formula that differs from a printed one by one symbol or sign, or by one factor or term left out."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from hivrepro.audit.evidence import Change, Edit
from hivrepro.inputs.claims.vocabulary import Vocabulary
from hivrepro.model.formula import CONDITIONS, Formula, call, conjuncts, minus, name, number
from hivrepro.model.model import Model
from hivrepro.model.printing import ordered
from hivrepro.model.quantities import AT_REST, QUANTITIES, rewritten


class Correction(NamedTuple):
    edit: Edit
    formula: Formula
    """The whole statement with it, ready to compute."""


_EXCHANGES = (Change.SYMBOL, Change.TO_PLUS, Change.TO_MINUS)
_Changes = Iterator[tuple[Edit, Formula]]
Edits = Callable[[Formula, list[str], list[str]], _Changes]


def corrections(vocabulary: Vocabulary, text: str, edits: Edits) -> Iterator[Correction]:
    """Each of these edits in the statement itself, and then in each definition that it uses.

    Only an equation gets any, since many an exchange would make an inequality hold and yet be no misprint.
    """
    statement = vocabulary.parsed(text)
    equations = conjuncts(statement)
    if any(part.op != "eq" for part in equations):
        return
    definitions = vocabulary.definitions_in(statement)
    symbols = _symbols(vocabulary.model, statement, definitions)
    subjects = [_subject(vocabulary, equation) for equation in equations]

    def ready(edit: Edit, changed_statement: Formula, changed_definitions: dict[str, Formula]) -> list[Correction]:
        try:
            formula = vocabulary.resolved(changed_statement, changed_definitions)
        except ValueError:  # The change has made nonsense of it.
            return []
        pairs = zip(subjects, conjuncts(formula), strict=True)
        keeps_its_subjects = all(subject is None or subject in equation.args for subject, equation in pairs)
        return [Correction(edit, formula)] if keeps_its_subjects and not _is_trivial(formula) else []

    for edit, changed in _with_one_place(statement, edits(statement, symbols, symbols)):
        yield from ready(edit, changed, {})

    not_yet_defined = set(definitions)
    for symbol, definition in definitions.items():
        usable = [other for other in symbols if other not in not_yet_defined]
        for edit, changed in _with_one_place(definition, edits(definition, symbols, usable)):
            yield from ready(edit._replace(definition=symbol), statement, {symbol: changed})
        not_yet_defined.remove(symbol)


def _with_one_place(formula: Formula, changes: _Changes) -> _Changes:
    """Those whose words leave an author no doubt where in the formula to make them."""
    times = Counter(formula.parts())
    for edit, changed in changes:
        if edit.change is Change.EACH_SYMBOL:
            yield edit, changed
        elif edit.within and times[edit.within] == 1 and edit.within.args.count(edit.part) < 2:
            is_needless = edit.change not in _EXCHANGES and times[edit.part] == 1
            yield (edit._replace(within=None) if is_needless else edit), changed
        elif not edit.within:
            yield edit, changed


def _subject(vocabulary: Vocabulary, equation: Formula) -> Formula | None:
    """The side that says what the equation is about, such as equilibrium(I). To change it is to make another claim."""
    sides = vocabulary.resolved(equation).args
    alone = [side for side in sides if side.op in QUANTITIES]
    return min(alone, key=lambda side: len(list(side.parts())), default=None)


def omissions(formula: Formula, _symbols: list[str], usable: list[str]) -> _Changes:
    """The formula with one factor or one term put in."""
    if formula.op not in ("eq", "and"):
        yield from _insertions(formula, None, usable)
    yield from _inner_insertions(formula, usable)


def _inner_insertions(formula: Formula, usable: list[str]) -> _Changes:
    for position, argument in enumerate(formula.args):
        here = [(edit._replace(within=formula), new) for edit, new in _insertions(argument, formula.op, usable)]
        for edit, changed in chain(here, _inner_insertions(argument, usable)):
            yield edit, _with_argument(formula, position, changed)


def _insertions(part: Formula, inside: str | None, usable: list[str]) -> _Changes:
    """A factor goes on a whole product, and a term on a whole sum or beside a single symbol."""
    if part.op in CONDITIONS or (part.op == "number" and inside not in (None, "eq")):
        return
    takes_a_factor = inside not in ("mul", "div", "neg")
    takes_a_term = inside not in ("add", "neg") and (part.op in ("add", "name") or inside in (None, "eq"))
    for symbol in usable:
        if takes_a_factor:
            yield Edit(Change.FACTOR, symbol, part), call("mul", name(symbol), part)
            yield Edit(Change.DIVISOR, symbol, part), call("div", part, name(symbol))
            yield Edit(Change.COMPLEMENT, symbol, part), call("mul", minus(number(1), name(symbol)), part)
        if takes_a_term:
            yield Edit(Change.TERM_ADDED, symbol, part), call("add", part, name(symbol))
            yield Edit(Change.TERM_SUBTRACTED, symbol, part), minus(part, name(symbol))


def _with_argument(formula: Formula, position: int, argument: Formula) -> Formula:
    return formula._replace(args=(*formula.args[:position], argument, *formula.args[position + 1 :]))


def _symbols(model: Model, statement: Formula, definitions: dict[str, Formula]) -> list[str]:
    """The symbols that may have been mixed up: first those that the statement uses, and then the model's others."""
    symbols = []
    for formula in (statement, *definitions.values()):
        symbols += [word for word in formula.names if word in model.symbols or word in definitions]
    symbols += [*model.parameter, *model.state]
    symbols += [definition.name for definition in model.definitions]
    return list(dict.fromkeys(symbols))


def exchanges(formula: Formula, symbols: list[str], usable: list[str]) -> _Changes:
    """One sign or symbol for another. Any of `symbols` may give way to one of `usable`."""
    occurrences = Counter(part.value for part in formula.parts() if part.op == "name")
    for old, times in occurrences.items():
        if times == 1 or old not in symbols:
            continue
        for new in usable:
            if new != old:
                yield Edit(Change.EACH_SYMBOL, new, name(old)), formula.substituted({old: name(new)})
    yield from _single_changes(formula, symbols, usable)


def _single_changes(formula: Formula, symbols: list[str], usable: list[str]) -> _Changes:
    """The changes of one sign or one symbol, in one place."""
    for position, argument in enumerate(formula.args):
        may_be_negated = formula.op == "add" or (formula.op == "eq" and position > 0)
        changes = []
        for edit, changed in _of_argument(argument, may_be_negated, symbols, usable):
            changes.append((edit._replace(within=formula), changed))

        for edit, changed in chain(changes, _single_changes(argument, symbols, usable)):
            yield edit, _with_argument(formula, position, changed)


def _of_argument(argument: Formula, may_be_negated: bool, symbols: list[str], usable: list[str]) -> _Changes:
    if argument.op == "neg":
        (negated,) = argument.args
        yield Edit(Change.TO_PLUS, "", negated), negated
    elif may_be_negated:
        yield Edit(Change.TO_MINUS, "", argument), call("neg", argument)

    if argument.op == "name" and argument.value in symbols:
        for new in usable:
            if new != argument.value:
                yield Edit(Change.SYMBOL, new, argument), name(new)


def _is_trivial(formula: Formula) -> bool:
    """Whether an equation has come to have the same on both sides, as N == equilibrium(N) has."""

    def unwrapped(part: Formula) -> Formula:
        return part.args[0] if part.op in (*AT_REST, "at", "final", "peak") else part

    equations = [rewritten(part, unwrapped).args for part in conjuncts(formula)]
    return any(ordered(left) == ordered(right) for left, right in equations)
