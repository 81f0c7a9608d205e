"""Which terms of a model's equations are one flow: what one state loses and another gains.

A term is a coefficient of parameters times a kernel, which holds the states. Terms with one kernel can be paired, also
where a loss such as (γ + μ) I is shared among several gains.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from itertools import combinations, islice, product
from typing import NamedTuple

from hivrepro.inputs.model_files.rate_rules import moves, terms_of
from hivrepro.model.formula import Formula, call
from hivrepro.model.printing import ordered

_MOST_PIECES = 64

Powers = frozenset[tuple[Formula, int]]
"""A product, as each factor with its power."""
Polynomial = dict[Powers, float]


class Piece(NamedTuple):
    """All or part of a term of one state's equation. `term` is that term's name, such as I_2."""

    term: str
    state: str
    sign: int
    rate: Formula


class Paired(NamedTuple):
    """A flow. It is named after its gain, if it has one."""

    piece: Piece
    changes: dict[str, float]


class Pairing:
    def __init__(self, definitions: Mapping[str, Formula], moving: Collection[str]) -> None:
        self.definitions = definitions
        self.moving = moving
        self.written_out = cache(self._written_out)

    def flows(self, pieces: list[Piece]) -> list[Paired]:
        """First as they are written. What is left is tried with its brackets opened, and then its definitions too."""
        flows, left = self._paired(pieces)
        for opens_definitions in (False, True):
            opened = [self._opened(piece, opens_definitions) for piece in left]
            more, still_left = self._paired([part for parts in opened for part in parts])
            flows += more
            unpaired = Counter(still_left)
            kept: list[Piece] = []
            for piece, parts in zip(left, opened, strict=True):
                remaining = Counter(parts) & unpaired
                unpaired -= remaining
                was_of_no_use = remaining == Counter(parts)
                kept += [piece] if was_of_no_use else remaining.elements()
            left = kept
        return flows + [Paired(piece, {piece.state: float(piece.sign)}) for piece in left]

    def kernel(self, rate: Formula) -> Powers:
        factors, _ = _factors(self.written_out(rate))
        return frozenset((factor, power) for factor, power in factors.items() if power and moves(factor, self.moving))

    def _written_out(self, formula: Formula) -> Formula:
        """With its definitions in their place, unless that makes it too long to compare."""
        inner = {name: self.written_out(self.definitions[name]) for name in formula.names if name in self.definitions}
        whole = formula.substituted(inner)
        is_too_long = next(islice(whole.parts(), 30 * _MOST_PIECES, None), None) is not None
        return formula if is_too_long else whole

    def _coefficient(self, rate: Formula) -> Polynomial:
        factors, value = _factors(self.written_out(rate))
        found: Polynomial = {frozenset(): value}
        for factor, power in factors.items():
            if power and not moves(factor, self.moving):
                is_a_sum = factor.op == "add" and power == 1 and len(found) * len(factor.args) <= _MOST_PIECES
                terms = _sum(map(self._coefficient, factor.args)) if is_a_sum else {frozenset([(factor, power)]): 1.0}
                found = _sum({_product(a, b): found[a] * terms[b]} for a in found for b in terms)
        return found

    def _paired(self, pieces: list[Piece]) -> tuple[list[Paired], list[Piece]]:
        """The flows between two states, and the pieces that are left."""
        by_kernel = defaultdict(list)
        for piece in pieces:
            by_kernel[self.kernel(piece.rate)].append(piece)

        flows = []
        left = []
        for kernel, alike in by_kernel.items():
            gains = [piece for piece in alike if piece.sign > 0]
            losses = [piece for piece in alike if piece.sign < 0]
            for loss in losses if kernel else []:
                others = [gain for gain in gains if gain.state != loss.state]
                fed = self._fed_by(loss, others)
                flows += [Paired(gain, {loss.state: -1.0, gain.state: 1.0}) for gain in fed]
                for gain in fed:
                    gains.remove(gain)
                left += [] if fed else [loss]
            left += gains if kernel else alike
        return flows, left

    def _fed_by(self, loss: Piece, gains: list[Piece]) -> list[Piece]:
        """The fewest gains that add up to the loss."""
        wanted = self._coefficient(loss.rate)
        coefficients = [self._coefficient(gain.rate) for gain in gains]
        for count in range(1, len(gains) + 1):
            for chosen in islice(combinations(range(len(gains)), count), 10 * _MOST_PIECES):
                found = _sum(coefficients[position] for position in chosen)
                if found.keys() == wanted.keys() and all(math.isclose(found[key], wanted[key]) for key in found):
                    return [gains[position] for position in chosen]
        return []

    def _opened(self, piece: Piece, opens_definitions: bool) -> list[Piece]:
        def summands(rate: Formula) -> list[Formula]:
            """With every sum of positive terms multiplied out. A total of states, such as N, stays whole."""
            if rate.op == "name" and rate.value in self.definitions and opens_definitions:
                whole = self.written_out(rate)
                is_a_total = all(part.op in ("add", "name") for part in whole.parts()) and moves(rate, self.moving)
                parts = [rate] if is_a_total or whole == rate else summands(self.definitions[rate.value])
                return parts if len(parts) > 1 else [rate]
            if rate.op == "add" and all(term.sign > 0 for term in terms_of(rate, self.moving)):
                return [summand for part in rate.args for summand in summands(part)]
            if rate.op == "div":
                return [call("div", summand, rate.args[1]) for summand in summands(rate.args[0])]
            if rate.op == "mul":
                choices = product(*map(summands, rate.args))
                return [call("mul", *factors) for factors in islice(choices, _MOST_PIECES + 1)]
            return [rate]

        rates = summands(piece.rate)
        return [piece._replace(rate=rate) for rate in rates] if len(rates) <= _MOST_PIECES else [piece]


def _factors(formula: Formula) -> tuple[Counter[Formula], float]:
    """The factors of a product with their powers, and the number in front."""
    op = formula.op
    if op == "number" and formula.value:
        return Counter(), formula.value
    if op not in ("mul", "div", "neg"):
        return Counter([ordered(formula)]), 1.0

    factors: Counter[Formula] = Counter()
    value = -1.0 if op == "neg" else 1.0
    for position, argument in enumerate(formula.args):
        power = -1 if op == "div" and position else 1
        of_argument, number = _factors(argument)
        factors.update({factor: times * power for factor, times in of_argument.items()})
        value *= number**power
    return factors, value


def _product(first: Powers, second: Powers) -> Powers:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return frozenset((factor, power) for factor, power in powers.items() if power)


def _sum(polynomials: Iterable[Polynomial]) -> Polynomial:
    values = defaultdict(list)
    for polynomial in polynomials:
        for powers, value in polynomial.items():
            values[powers].append(value)
    return {powers: sum(parts) for powers, parts in values.items() if abs(sum(parts)) > 1e-12 * abs(parts[0])}
