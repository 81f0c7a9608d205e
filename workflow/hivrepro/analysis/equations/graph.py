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
    value: int
    partials: Partials


class ExpressionGraph(Nodes):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self.named = {name: self.node("x", i) for i, name in enumerate(model.state)}
        self.named |= {name: self.node("p", i) for i, name in enumerate(model.parameter)}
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
        op = formula.op
        if op == "name":
            return Term(self.named[formula.value], {formula.value: self.one} if formula.value in variables else {})
        if op == "time":
            return Term(self.node("t"), {})
        if op == "number":
            return Term(self.constant(formula.value), {})
        if rewritten := exact_when_small(formula):
            return self._term(rewritten, variables)
        if op == "add":
            return self._sum(formula, variables)
        terms = [self._term(argument, variables) for argument in formula.args]
        if op == "if":
            return self._choice(terms[0].value, terms[1], terms[2])
        if len(terms) == 1:
            return self._unary(op, terms[0])
        return reduce(partial(self._binary, op), terms)

    def _sum(self, formula: Formula, variables: Container[str]) -> Term:
        total, partials = self._term(formula.args[0], variables)
        can_cancel = formula.args[0].op == "neg"
        for argument in formula.args[1:]:
            sign, operand = ("sub", argument.args[0]) if argument.op == "neg" else ("add", argument)
            term = self._term(operand, variables)
            total = self.node(sign, total, term.value)
            can_cancel = can_cancel or sign == "sub"
            if can_cancel:
                total = self._increments.accurate(total)
            for name, slope in term.partials.items():
                is_first = name not in partials and sign == "add"
                partials[name] = slope if is_first else self.node(sign, partials.get(name, self.zero), slope)
        return Term(total, partials)

    def _choice(self, condition: int, then: Term, otherwise: Term) -> Term:
        partials = {}
        for name in then.partials | otherwise.partials:
            either = (term.partials.get(name, self.zero) for term in (then, otherwise))
            partials[name] = self.node("if", condition, *either)
        return Term(self.node("if", condition, then.value, otherwise.value), partials)

    def _unary(self, op: str, inner: Term) -> Term:
        value = self.node(op, inner.value)
        if op == "log":
            value = self._increments.accurate(value)
        if not inner.partials or op in ("floor", "ceil", "not"):
            return Term(value, {})
        return Term(value, self._chained(self._derivative(op, inner.value, value), inner.partials))

    def _derivative(self, op: str, x: int, value: int) -> int:
        new, one, minus_one = self.node, self.one, self.constant(-1)
        match op:
            case "neg":
                return minus_one
            case "abs":
                return new("if", new("lt", x, self.zero), minus_one, one)
            case "exp" | "expm1":
                return new("exp", x)
            case "log":
                return new("div", one, x)
            case "log1p":
                return new("div", one, new("add", one, x))
            case "sqrt":
                return new("div", self.constant(0.5), value)
            case "sin":
                return new("cos", x)
            case "cos":
                return new("neg", new("sin", x))
            case "tan":
                return new("add", one, new("mul", value, value))
            case "asin" | "acos":
                return new("div", one if op == "asin" else minus_one, new("sqrt", new("sub", one, new("mul", x, x))))
            case "atan":
                return new("div", one, new("add", one, new("mul", x, x)))
            case "sinh":
                return new("cosh", x)
            case "cosh":
                return new("sinh", x)
        return new("sub", one, new("mul", value, value))  # tanh

    def _binary(self, op: str, left: Term, right: Term) -> Term:
        new, a, b = self.node, left.value, right.value
        if op in ("min", "max"):
            return self._choice(new("le" if op == "min" else "ge", a, b), left, right)
        if op == "pow" and self.nodes[b] == ("number", 2.0):
            return Term(new("mul", a, a), self._chained(new("add", a, a), left.partials))
        value = new(op, a, b)
        if op not in ("mul", "div", "pow") or not (left.partials or right.partials):
            return Term(value, {})
        if op == "mul":
            by_left, by_right = b, a
        elif op == "div":
            by_left, by_right = new("div", self.one, b), new("neg", new("div", value, b))
        else:
            by_left, by_right = new("mul", b, new("pow", a, new("sub", b, self.one))), new("mul", value, new("log", a))
        partials = self._chained(by_left, left.partials)
        for name, slope in self._chained(by_right, right.partials).items():
            partials[name] = new("add", partials[name], slope) if name in partials else slope
        return Term(value, partials)

    def _chained(self, outer: int, inner: Partials) -> Partials:
        """The chain rule."""
        return {name: self.node("mul", outer, slope) for name, slope in inner.items()}
