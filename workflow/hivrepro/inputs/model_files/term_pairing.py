"""Which terms of a model's equations are one flow: what one state loses and another gains.

A term is a coefficient of parameters times a kernel, which holds the states. Terms with one kernel can be paired, also
where a loss such as (γ + μ) I is shared among several gains.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from itertools import chain, combinations, islice, product
from typing import NamedTuple

from hivrepro.inputs.model_files.terms import moves, terms_of
from hivrepro.model.formula import Formula, call
from hivrepro.model.largest import FORMULA_NESTING
from hivrepro.model.printing import ordered

_MOST_PIECES = 64
_MOST_SUMMANDS = 256
"""A loss may be shared among the gains of every other state."""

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
    loss: Piece | None = None
    """The piece that feeds its gain."""


class Pairing:
    def __init__(self, definitions: Mapping[str, Formula], moving: Collection[str]) -> None:
        self.definitions = definitions
        self.moving = moving
        self.kernel = cache(self._kernel)
        self._coefficient = cache(self._new_coefficient)
        self._short: dict[str, Formula] = {}
        for name, formula in definitions.items():  # Each comes after those that it uses.
            whole = self._if_short(formula.substituted(self._short))
            if whole:
                self._short[name] = whole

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

    def _kernel(self, rate: Formula) -> Powers:
        factors, _ = _factors(self.written_out(rate))
        return frozenset((factor, power) for factor, power in factors.items() if power and moves(factor, self.moving))

    def beyond(self, rate: Formula, other: Formula) -> Powers | None:
        """The factors that a rate has besides all those of another, as u β S I has u. None if it lacks one."""
        own, wanted = (_with_powers_opened(_factors(self.written_out(each))[0]) for each in (rate, other))
        if any(own[factor] * power < power * power for factor, power in wanted.items()):
            return None
        return frozenset((factor, power - wanted[factor]) for factor, power in own.items() if power != wanted[factor])

    def written_out(self, formula: Formula) -> Formula:
        """With its definitions in their place, as far as that leaves it short enough to compare."""
        return self._if_short(formula.substituted(self._short)) or formula

    def _if_short(self, formula: Formula) -> Formula | None:
        is_too_long = next(islice(formula.parts(), 30 * _MOST_PIECES, None), None) is not None
        return None if is_too_long or _is_deeper_than(formula, FORMULA_NESTING) else formula

    def _new_coefficient(self, rate: Formula) -> Polynomial:
        factors, value = _factors(self.written_out(rate))
        found: Polynomial = {frozenset(): value}
        for factor, power in factors.items():
            if power and not moves(factor, self.moving):
                is_a_sum = factor.op == "add" and power == 1 and len(found) * len(factor.args) <= _MOST_SUMMANDS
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
            if not kernel:
                left += alike
                continue
            gains = {place: piece for place, piece in enumerate(alike) if piece.sign > 0}
            by_summand = defaultdict(list)
            for place, gain in gains.items():
                for summand in self._coefficient(gain.rate):
                    by_summand[summand].append(place)

            for loss in (piece for piece in alike if piece.sign < 0):
                fed = [gains.pop(place) for place in self._fed_by(loss, gains, by_summand)]
                flows += [Paired(gain, {loss.state: -1.0, gain.state: 1.0}, loss) for gain in fed]
                left += [] if fed else [loss]
            left += gains.values()
        return flows, left

    def _fed_by(self, loss: Piece, gains: Mapping[int, Piece], by_summand: Mapping[Powers, list[int]]) -> list[int]:
        """The places of the fewest gains that add up to the loss."""
        wanted = self._coefficient(loss.rate)

        def with_any(summands: Iterable[Powers]) -> dict[int, Polynomial]:
            places = {place for summand in summands for place in by_summand.get(summand, ()) if place in gains}
            return {
                place: self._coefficient(gains[place].rate)
                for place in sorted(places)
                if gains[place].state != loss.state
            }

        useful = with_any(wanted)
        to_cancel = {summand for coefficient in useful.values() for summand in coefficient} - wanted.keys()
        useful = with_any([*wanted, *to_cancel])  # As p and 1 - p do.
        if not wanted.keys() <= {summand for coefficient in useful.values() for summand in coefficient}:
            return []

        fewest = math.ceil(len(wanted) / max(map(len, useful.values()), default=1))
        choices = chain.from_iterable(combinations(useful, count) for count in range(fewest, len(useful) + 1))
        for chosen in chain(islice(choices, 10 * _MOST_PIECES), [tuple(useful)]):
            found = _sum(useful[place] for place in chosen)
            if found.keys() == wanted.keys() and all(math.isclose(found[key], wanted[key]) for key in found):
                return list(chosen)
        return []

    def _opened(self, piece: Piece, opens_definitions: bool) -> list[Piece]:
        def summands(rate: Formula) -> list[Formula]:
            """With every sum of positive terms multiplied out. A total of states, such as N, stays whole."""
            if rate.op == "name" and rate.value in self.definitions and opens_definitions:
                whole = self.written_out(rate)
                is_a_total = all(part.op in ("add", "name") for part in whole.parts()) and moves(rate, self.moving)
                parts = (
                    [rate] if is_a_total or rate.value not in self._short else summands(self.definitions[rate.value])
                )
                return parts if len(parts) > 1 else [rate]
            if rate.op == "add" and all(term.sign > 0 for term in terms_of(rate, self.moving)):
                return list(islice((summand for part in rate.args for summand in summands(part)), _MOST_SUMMANDS + 1))
            if rate.op == "div":
                return [call("div", summand, rate.args[1]) for summand in summands(rate.args[0])]
            if rate.op == "mul":
                choices = product(*map(summands, rate.args))
                return [call("mul", *factors) for factors in islice(choices, _MOST_SUMMANDS + 1)]
            return [rate]

        rates = summands(piece.rate)
        return [piece._replace(rate=rate) for rate in rates] if len(rates) <= _MOST_SUMMANDS else [piece]


def _is_deeper_than(formula: Formula, levels: int) -> bool:
    return levels < 0 or any(_is_deeper_than(argument, levels - 1) for argument in formula.args)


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


def _with_powers_opened(factors: Counter[Formula]) -> Counter[Formula]:
    """x² as x twice."""
    opened: Counter[Formula] = Counter()
    for factor, power in factors.items():
        if factor.op == "pow" and factor.args[1].op == "number" and factor.args[1].value.is_integer():
            base, exponent = factor.args
            opened[base] += power * int(exponent.value)
        else:
            opened[factor] += power
    return opened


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
