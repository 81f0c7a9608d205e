"""Flows recovered from differential equations, as SBML's rate rules give them."""

from collections.abc import Collection, Iterator, Mapping

from hivrepro.model.formula import Formula, call
from hivrepro.model.printing import ordered

Term = tuple[int, Formula]


def flows_of(
    equations: Mapping[str, Formula], moving: Collection[str]
) -> Iterator[tuple[str, dict[str, float], Formula]]:
    """A name, the changes and the rate of each. A term that one state loses and another gains is one flow.

    `moving` names what changes with the states. The second term in the equation of X is called X_2.
    """
    gains: list[tuple[str, str, Formula]] = []
    losses: dict[Formula, list[tuple[str, str, Formula]]] = {}
    for state, equation in equations.items():
        for position, (sign, term) in enumerate(_terms(equation, moving), 1):
            entry = (f"{state}_{position}", state, term)
            (gains if sign > 0 else losses.setdefault(ordered(term), [])).append(entry)
    for name, state, term in gains:
        others = losses.get(ordered(term), [])
        if twin := next((entry for entry in others if entry[1] != state), None):
            others.remove(twin)
        yield name, ({twin[1]: -1.0} if twin else {}) | {state: 1.0}, term
    for name, state, term in (entry for entries in losses.values() for entry in entries):
        yield name, {state: -1.0}, term


def _terms(formula: Formula, moving: Collection[str]) -> list[Term]:
    op, args = formula.op, formula.args
    if op == "add":
        return [term for argument in args for term in _terms(argument, moving)]
    if op == "neg":
        return [(-sign, term) for sign, term in _terms(args[0], moving)]
    if op == "div" and _moves(args[0], moving):
        return [(sign, call("div", term, args[1])) for sign, term in _terms(args[0], moving)]
    if op != "mul":
        return [(1, formula)]
    sign, factors, opened = 1, list[Formula](), None
    varying = sum(_moves(argument, moving) for argument in args)
    for argument in args:
        inner = _terms(argument, moving)
        # A bracket is opened where it holds gains and losses, as in x (b y - g), but not for a share such as 1 - x / n.
        mixed = len({s for s, _ in inner}) == 2 and _moves(argument, moving)
        balance = all(_moves(term, moving) for s, term in inner if s > 0)
        if len(inner) == 1:
            sign, factors = sign * inner[0][0], [*factors, inner[0][1]]
        elif (
            opened is None
            and mixed
            and (varying == 1 or (balance and any(s < 0 and not _moves(t, moving) for s, t in inner)))
        ):
            opened = inner
        else:
            factors.append(argument)
    return [(sign * s, call("mul", *factors, t)) for s, t in opened] if opened else [(sign, call("mul", *factors))]


def _moves(formula: Formula, moving: Collection[str]) -> bool:
    return any(name in moving for name in formula.names)
