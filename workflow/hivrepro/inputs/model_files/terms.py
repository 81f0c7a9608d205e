"""An equation as a sum of signed terms, and the states that each depends on."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from hivrepro.model.formula import Formula, call


class Term(NamedTuple):
    sign: int
    rate: Formula


def terms_of(formula: Formula, moving: Collection[str]) -> list[Term]:
    """A formula as a sum of signed terms."""
    if formula.op == "add":
        terms = []
        for argument in formula.args:
            terms += terms_of(argument, moving)
        return terms
    if formula.op == "neg":
        (negated,) = formula.args
        return [Term(-term.sign, term.rate) for term in terms_of(negated, moving)]
    if formula.op == "div":
        numerator, denominator = formula.args
        if moves(numerator, moving):
            return [Term(term.sign, call("div", term.rate, denominator)) for term in terms_of(numerator, moving)]
    if formula.op == "mul":
        return _terms_of_product(formula.args, moving)
    return [Term(1, formula)]


def _terms_of_product(arguments: tuple[Formula, ...], moving: Collection[str]) -> list[Term]:
    """At most one bracket is opened."""
    sign = 1
    factors = []
    opened: list[Term] = []
    moving_factors = sum(moves(argument, moving) for argument in arguments)
    for argument in arguments:
        terms = terms_of(argument, moving)
        if len(terms) == 1:
            sign *= terms[0].sign
            factors.append(terms[0].rate)
        elif not opened and moves(argument, moving) and _holds_flows(terms, moving, moving_factors == 1):
            opened = terms
        elif not opened and len(_with_shares_closed(argument, moving)) > 1:
            opened = _with_shares_closed(argument, moving)
        else:
            factors.append(argument)
    if not opened:
        return [Term(sign, call("mul", *factors))]
    return [Term(sign * term.sign, call("mul", *factors, term.rate)) for term in opened]


def _with_shares_closed(bracket: Formula, moving: Collection[str]) -> list[Term]:
    """The terms of a bracket such as b (1 - x) - g, if it holds flows once its inner brackets stay closed."""
    if bracket.op != "add":
        return []
    terms = [Term(-1, part.args[0]) if part.op == "neg" else Term(1, part) for part in bracket.args]
    return terms if moves(bracket, moving) and _holds_flows(terms, moving, only_it_moves=False) else []


def _holds_flows(terms: list[Term], moving: Collection[str], only_it_moves: bool) -> bool:
    """Whether a bracket holds gains and losses, as in x (b y - g), and is no share such as 1 - x / n."""
    gains = [term.rate for term in terms if term.sign > 0]
    losses = [term.rate for term in terms if term.sign < 0]
    if not gains or not losses:
        return False
    all_gains_move = all(moves(gain, moving) for gain in gains)
    has_constant_loss = not all(moves(loss, moving) for loss in losses)
    return only_it_moves or (all_gains_move and has_constant_loss)


def moves(formula: Formula, moving: Collection[str]) -> bool:
    return any(name in moving for name in formula.names)


def states_behind(states: Iterable[str], definitions: Mapping[str, Formula]) -> dict[str, set[str]]:
    """For each state, and each definition that uses one: the states that it depends on."""
    behind = {state: {state} for state in states}
    for name, formula in definitions.items():  # Each comes after those that it uses.
        found = states_in(formula.names, behind)
        if found:
            behind[name] = found
    return behind


def states_in(names: Iterable[str], behind: Mapping[str, set[str]]) -> set[str]:
    return set[str]().union(*(behind.get(name, ()) for name in names))
