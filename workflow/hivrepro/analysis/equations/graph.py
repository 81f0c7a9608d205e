"""A model's formulas as an expression graph, with their derivatives by forward-mode automatic differentiation."""

from collections.abc import Container
from functools import partial, reduce
from typing import NamedTuple

from hivrepro.analysis.equations.cancellation import exact_when_small
from hivrepro.analysis.equations.increments import Increments
from hivrepro.analysis.equations.nodes import Nodes
from hivrepro.model.formula import Formula
from hivrepro.model.model import Model

Partials = dict[str, int]
"""The node of each partial derivative, by the state or definition that it is taken against."""


class Term(NamedTuple):
    """The nodes of a formula's value and of its partial derivatives."""

    value: int
    partials: Partials


class ExpressionGraph(Nodes):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self.named = {}
        for row, name in enumerate(model.state):
            self.named[name] = self.node("x", row)
        for row, name in enumerate(model.parameter):
            self.named[name] = self.node("p", row)
        self._increments = Increments(self, [self.named[name] for name in model.infected])

        self._varying = set(model.state)
        for definition in model.definitions:
            self.named[definition.name] = self.value(definition.value)
            if self._varying.intersection(definition.value.names):
                self._varying.add(definition.name)

    def value(self, formula: Formula) -> int:
        return self._term(formula, ()).value

    def partials(self, formula: Formula) -> Partials:
        """A definition counts as a variable of its own, so that their number stays small."""
        return self._term(formula, self._varying).partials

    def _term(self, formula: Formula, variables: Container[str]) -> Term:
        """The formula with its derivatives against `variables`."""
        op = formula.op
        if op == "name":
            name = formula.value
            partials = {name: self.one} if name in variables else {}
            return Term(self.named[name], partials)
        if op == "time":
            return Term(self.node("t"), {})
        if op == "number":
            return Term(self.constant(formula.value), {})

        exact_form = exact_when_small(formula)
        if exact_form:
            return self._term(exact_form, variables)
        if op == "add":
            return self._sum(formula, variables)

        terms = [self._term(argument, variables) for argument in formula.args]
        if op == "if":
            condition, then, otherwise = terms
            return self._choice(condition.value, then, otherwise)
        if len(terms) == 1:
            return self._unary(op, terms[0])
        return reduce(partial(self._binary, op), terms)

    def _sum(self, formula: Formula, variables: Container[str]) -> Term:
        first, *others = formula.args
        total, partials = self._term(first, variables)
        can_cancel = first.op == "neg"
        for argument in others:
            if argument.op == "neg":
                op = "sub"
                term = self._term(argument.args[0], variables)
                can_cancel = True
            else:
                op = "add"
                term = self._term(argument, variables)

            total = self.node(op, total, term.value)
            if can_cancel:
                total = self._increments.accurate(total)
            for name, derivative in term.partials.items():
                if op == "add" and name not in partials:
                    partials[name] = derivative
                else:
                    partials[name] = self.node(op, partials.get(name, self.zero), derivative)
        return Term(total, partials)

    def _choice(self, condition: int, then: Term, otherwise: Term) -> Term:
        partials = {}
        for name in then.partials | otherwise.partials:
            if_true = then.partials.get(name, self.zero)
            if_false = otherwise.partials.get(name, self.zero)
            partials[name] = self.node("if", condition, if_true, if_false)
        value = self.node("if", condition, then.value, otherwise.value)
        return Term(value, partials)

    def _unary(self, op: str, inner: Term) -> Term:
        value = self.node(op, inner.value)
        if op == "log":
            value = self._increments.accurate(value)
        if not inner.partials or op in ("floor", "ceil", "not"):
            return Term(value, {})
        derivative = self._derivative(op, inner.value, value)
        return Term(value, self._chained(derivative, inner.partials))

    def _derivative(self, op: str, x: int, value: int) -> int:
        """The derivative of a function of one number, at `x`, where it has this `value`."""
        node = self.node
        one = self.one
        minus_one = self.constant(-1)
        match op:
            case "neg":
                return minus_one
            case "abs":
                is_negative = node("lt", x, self.zero)
                return node("if", is_negative, minus_one, one)
            case "exp" | "expm1":
                return node("exp", x)
            case "log":
                return node("div", one, x)
            case "log1p":
                return node("div", one, node("add", one, x))
            case "sqrt":
                return node("div", self.constant(0.5), value)
            case "sin":
                return node("cos", x)
            case "cos":
                return node("neg", node("sin", x))
            case "tan":
                return node("add", one, self._square(value))
            case "asin" | "acos":
                root = node("sqrt", node("sub", one, self._square(x)))
                return node("div", one if op == "asin" else minus_one, root)
            case "atan":
                return node("div", one, node("add", one, self._square(x)))
            case "sinh":
                return node("cosh", x)
            case "cosh":
                return node("sinh", x)
            case "tanh":
                return node("sub", one, self._square(value))
        raise NotImplementedError(f"the derivative of {op}")

    def _binary(self, op: str, left: Term, right: Term) -> Term:
        a = left.value
        b = right.value
        if op in ("min", "max"):
            left_is_taken = self.node("le" if op == "min" else "ge", a, b)
            return self._choice(left_is_taken, left, right)
        if op == "pow" and self.nodes[b] == ("number", 2.0):
            return Term(self._square(a), self._chained(self.node("add", a, a), left.partials))

        value = self.node(op, a, b)
        varies = left.partials or right.partials
        if not varies or op not in ("mul", "div", "pow"):  # The others are conditions.
            return Term(value, {})

        by_left, by_right = self._by_each_operand(op, a, b, value)
        partials = self._chained(by_left, left.partials)
        for name, derivative in self._chained(by_right, right.partials).items():
            if name in partials:
                derivative = self.node("add", partials[name], derivative)
            partials[name] = derivative
        return Term(value, partials)

    def _by_each_operand(self, op: str, a: int, b: int, value: int) -> tuple[int, int]:
        """The derivatives of a b, a / b or a^b, against a and against b."""
        node = self.node
        if op == "mul":
            return b, a
        if op == "div":
            by_a = node("div", self.one, b)
            by_b = node("neg", node("div", value, b))
            return by_a, by_b
        lower_power = node("pow", a, node("sub", b, self.one))
        by_a = node("mul", b, lower_power)
        by_b = node("mul", value, node("log", a))
        return by_a, by_b

    def _square(self, x: int) -> int:
        return self.node("mul", x, x)

    def _chained(self, outer: int, inner: Partials) -> Partials:
        """The chain rule."""
        return {name: self.node("mul", outer, derivative) for name, derivative in inner.items()}
