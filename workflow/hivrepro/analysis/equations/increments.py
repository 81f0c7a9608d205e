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
        bases_cancel = self._base(node) == self._zero and self._base(first) != self._zero
        if not bases_cancel:
            return node
        increment = self._increment(node)
        if increment == self._zero:
            return node

        # The increment is taken where the plain value has lost digits, unless it is NaN.
        scale = self._one if op == "log" else graph.node("abs", first)
        size = graph.node("abs", node)
        limit = graph.node("mul", graph.constant(_CANCELLING), scale)
        has_lost_digits = graph.node("lt", size, limit)
        is_a_number = graph.node("eq", increment, increment)
        chosen = graph.node("if", graph.node("and", has_lost_digits, is_a_number), increment, node)

        self._bases[chosen] = self._zero
        self._increments[chosen] = chosen
        return chosen

    def _base(self, node: int) -> int:
        for needed in self._graph.needed([node], known=self._bases):
            self._bases[needed] = self._base_rule(needed)
        return self._bases[node]

    def _increment(self, node: int) -> int:
        for needed in self._graph.needed([node], known=self._increments):
            self._increments[needed] = self._increment_rule(needed)
        return self._increments[node]

    def _base_rule(self, node: int) -> int:
        """Where no rule applies, all of a node counts as its base, which is right though it gains nothing."""
        op, *args = self._graph.nodes[node]
        if op in LEAVES:
            return node
        bases = [self._bases[arg] for arg in args]
        a = bases[0]
        b = bases[-1]

        if op in ("add", "sub"):
            return self._sum(op, a, b)
        if op == "neg":
            return self._sum("sub", self._zero, a)
        if op == "mul":
            return self._product(a, b)
        if op == "div":
            return self._quotient(a, b)
        if op == "pow":
            return self._power(a, b)
        if op in ("log", "sqrt", "exp") and a != self._zero:
            return self._function(op, a)
        if op in _ONE_AT_ZERO and a == self._zero:
            return self._one

        values = bases[1:] if op == "if" else bases
        if op in (*_ZERO_AT_ZERO, "if", "min", "max") and self._zero in values:
            return self._zero
        return node

    def _increment_rule(self, node: int) -> int:
        """The operands are a + da and b + db, each a base and an increment."""
        new = self._graph.node
        op, *args = self._graph.nodes[node]
        base = self._bases[node]
        if op in LEAVES or base == node:
            return self._zero
        first = args[0]
        second = args[-1]
        a, da = self._bases[first], self._increments[first]
        b, db = self._bases[second], self._increments[second]

        if op in ("add", "sub"):
            return da if db == self._zero else new(op, da, db)
        if op == "log":  # log(1 + da / a)
            return new("log1p", new("div", da, a))
        if base == self._zero:
            return node
        if op == "neg":
            return new("neg", da)
        if op == "mul":  # da (b + db) + a db
            return new("add", self._product(da, second), self._product(a, db))
        if op == "div":  # (da - db a / b) / (b + db)
            return new("div", new("sub", da, self._product(base, db)), second)
        if op == "pow":  # a^b (exp(b log(1 + da / a) + db log(a + da)) - 1)
            by_base = self._product(b, new("log1p", new("div", da, a)))
            by_exponent = self._product(db, new("log", first))
            return new("mul", base, new("expm1", new("add", by_base, by_exponent)))
        if op == "exp":  # exp(a) (exp(da) - 1)
            return new("mul", base, new("expm1", da))
        if op == "sqrt":  # da / (sqrt(a + da) + sqrt(a))
            return new("div", da, new("add", node, base))

        # What is left has a = 0: cos(da) - 1 = -2 sin²(da / 2), and cosh(da) - 1 = 2 sinh²(da / 2).
        half = new("mul", self._graph.constant(0.5), da)
        sine = new("sin" if op == "cos" else "sinh", half)
        factor = self._graph.constant(-2 if op == "cos" else 2)
        return new("mul", factor, new("mul", sine, sine))

    def _product(self, a: int, b: int) -> int:
        if self._zero in (a, b):
            return self._zero
        return self._graph.node("mul", *sorted((a, b)))  # So that a b and b a are one node.

    def _quotient(self, a: int, b: int) -> int:
        if self._zero in (a, b):
            return self._zero
        if a == b:
            return self._one
        if b == self._one:
            return a
        return self._graph.node("div", a, b)

    def _power(self, a: int, b: int) -> int:
        if a == self._zero:
            return self._zero
        if a == self._one or b == self._zero:
            return self._one
        return self._graph.node("pow", a, b)

    def _function(self, op: str, a: int) -> int:
        if a == self._one and op == "log":
            return self._zero
        if a == self._one and op == "sqrt":
            return self._one
        return self._graph.node(op, a)

    def _sum(self, op: str, a: int, b: int) -> int:
        """With like terms collected, so that S + R - S - R is seen to be zero."""
        collected: Counter[int] = Counter(self._terms_of(a))
        if op == "add":
            collected.update(self._terms_of(b))
        else:
            collected.subtract(self._terms_of(b))
        terms = {term: float(factor) for term, factor in collected.items() if factor}

        is_constant = terms.keys() <= {self._one}
        if is_constant:
            return self._graph.constant(terms.get(self._one, 0))
        if list(terms.values()) == [1]:
            return next(iter(terms))
        total = self._sums.setdefault(frozenset(terms.items()), self._graph.node(op, a, b))
        self._terms[total] = terms
        return total

    def _terms_of(self, node: int) -> dict[int, float]:
        """A node as a sum of other nodes, each with its factor."""
        op, *args = self._graph.nodes[node]
        if op == "number":
            return {self._one: args[0]}
        return self._terms.get(node, {node: 1})
