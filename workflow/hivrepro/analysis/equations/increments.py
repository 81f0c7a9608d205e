"""Keeps a formula accurate however far infection fades, where it would cancel to rounding noise.

A force of infection such as 1 - (1 - p I/N)^n subtracts two numbers that are equal when nobody is infected. So each
node is split into its *base*, the value without infection, and its *increment*, the rest. Increments follow exact rules
with no such subtraction, as expm1 and log1p do. Where the bases cancel, the increment alone is the value.
"""

from collections import Counter
from collections.abc import Collection

from hivrepro.analysis.equations.nodes import LEAVES, Nodes

_CANCELLING = 0.5
"""A difference below this share of its operand has lost digits."""
_ONE_AT_ZERO = ("exp", "cos", "cosh")
_ZERO_AT_ZERO = ("sqrt", "sin", "tan", "asin", "atan", "sinh", "tanh", "abs", "expm1", "log1p", "neg")


class Increments:
    def __init__(self, graph: Nodes, infected: Collection[int]) -> None:
        """`infected` are the nodes of the infected states."""
        self._graph = graph
        self._zero = graph.zero
        self._one = graph.one
        self._bases = dict.fromkeys(infected, graph.zero)
        self._increments = {node: node for node in infected}
        self._terms: dict[int, dict[int, float]] = {}
        self._sums: dict[frozenset[tuple[int, float]], int] = {}

    def accurate(self, node: int) -> int:
        """For a difference or a logarithm: a node with the same value, and all its digits."""
        graph = self._graph
        op, first, *_ = graph.nodes[node]
        if self._base(node) != self._zero or self._base(first) == self._zero:
            return node
        increment = self._increment(node)
        if increment == self._zero:
            return node
        scale = self._one if op == "log" else graph.node("abs", first)
        cancels = graph.node("lt", graph.node("abs", node), graph.node("mul", graph.constant(_CANCELLING), scale))
        has_value = graph.node("eq", increment, increment)
        chosen = graph.node("if", graph.node("and", cancels, has_value), increment, node)
        self._bases[chosen], self._increments[chosen] = self._zero, chosen
        return chosen

    def _base(self, node: int) -> int:
        for each in self._graph.needed([node], self._bases):
            self._bases[each] = self._base_rule(each)
        return self._bases[node]

    def _increment(self, node: int) -> int:
        for each in self._graph.needed([node], self._increments):
            self._increments[each] = self._increment_rule(each)
        return self._increments[node]

    def _base_rule(self, node: int) -> int:
        """Where no rule applies, all of a node counts as its base, which is right though it gains nothing."""
        zero, one = self._zero, self._one
        op, *args = self._graph.nodes[node]
        if op in LEAVES:
            return node
        bases = [self._bases[arg] for arg in args]
        a, b = bases[0], bases[-1]
        if op in ("add", "sub"):
            return self._sum(op, a, b)
        if op == "neg":
            return self._sum("sub", zero, a)
        if op == "mul":
            return self._product(a, b)
        if op == "div":
            return zero if zero in bases else one if a == b else a if b == one else self._graph.node(op, a, b)
        if op == "pow":
            return zero if a == zero else one if a == one or b == zero else self._graph.node(op, a, b)
        if op in ("log", "sqrt", "exp") and a != zero:
            at_one = {"log": zero, "sqrt": one}
            return at_one[op] if a == one and op in at_one else self._graph.node(op, a)
        if a == zero and op in _ONE_AT_ZERO:
            return one
        choices = bases[1:] if op == "if" else bases
        return zero if zero in choices and op in (*_ZERO_AT_ZERO, "if", "min", "max") else node

    def _increment_rule(self, node: int) -> int:
        zero, new = self._zero, self._graph.node
        op, *args = self._graph.nodes[node]
        base = self._bases[node]
        if op in LEAVES:
            return zero
        if base == node:
            return zero
        a, b = self._bases[args[0]], self._bases[args[-1]]
        da, db = self._increments[args[0]], self._increments[args[-1]]
        if op in ("add", "sub"):
            return da if db == zero else new(op, da, db)
        if op == "log":
            return new("log1p", new("div", da, a))
        if base == zero:
            return node
        if op == "neg":
            return new("neg", da)
        if op == "mul":
            return new("add", self._product(da, args[1]), self._product(a, db))
        if op == "div":
            return new("div", new("sub", da, self._product(base, db)), args[1])
        if op == "pow":
            by_base = self._product(b, new("log1p", new("div", da, a)))
            by_exponent = self._product(db, new("log", args[0]))
            return new("mul", base, new("expm1", new("add", by_base, by_exponent)))
        if op == "exp":
            return new("mul", base, new("expm1", da))
        if op == "sqrt":
            return new("div", da, new("add", node, base))
        half = new("sin" if op == "cos" else "sinh", new("mul", self._graph.constant(0.5), da))
        return new("mul", self._graph.constant(-2 if op == "cos" else 2), new("mul", half, half))

    def _product(self, a: int, b: int) -> int:
        return self._zero if self._zero in (a, b) else self._graph.node("mul", *sorted((a, b)))

    def _sum(self, op: str, a: int, b: int) -> int:
        """With like terms collected, so that S + R - S - R is seen to be zero."""
        collected: Counter[int] = Counter(self._terms_of(a))
        (collected.update if op == "add" else collected.subtract)(self._terms_of(b))
        terms = {term: float(factor) for term, factor in collected.items() if factor}
        if terms.keys() <= {self._one}:
            return self._graph.constant(terms.get(self._one, 0))
        if list(terms.values()) == [1]:
            return next(iter(terms))
        total = self._sums.setdefault(frozenset(terms.items()), self._graph.node(op, a, b))
        self._terms[total] = terms
        return total

    def _terms_of(self, node: int) -> dict[int, float]:
        op, *args = self._graph.nodes[node]
        return {self._one: args[0]} if op == "number" else self._terms.get(node, {node: 1})
