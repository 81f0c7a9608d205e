"""Common formulas that cancel to rounding noise where they are small, in forms that do not."""

from hivrepro.model.formula import Formula, call, number

_ONE = number(1)


def exact_when_small(formula: Formula) -> Formula | None:
    """The exact form of 1 - exp(x), 1 - (1 - x)^n or 1 ± tanh(x); None for any other formula."""
    term = _beside_one(formula)
    if term is None:
        return None
    if term.op == "tanh":
        return _one_plus_tanh(term.args[0])
    if term.op != "neg":
        return None

    (subtracted,) = term.args
    if subtracted.op == "tanh":
        return _one_plus_tanh(call("neg", subtracted.args[0]))
    if subtracted.op == "exp":
        return _one_minus_exp(subtracted.args[0])
    if subtracted.op == "pow":
        base, exponent = subtracted.args
        minus_x = _beside_one(base)
        if minus_x and minus_x.op == "neg" and exponent.op != "number":
            return _one_minus_exp(call("mul", exponent, call("log1p", minus_x)))
    return None


def _beside_one(formula: Formula) -> Formula | None:
    """The x of 1 + x or of x + 1."""
    if formula.op != "add" or len(formula.args) != 2:
        return None
    first, second = formula.args
    if first == _ONE:
        return second
    if second == _ONE:
        return first
    return None


def _one_minus_exp(x: Formula) -> Formula:
    return call("neg", call("expm1", x))


def _one_plus_tanh(x: Formula) -> Formula:
    """With e = exp(-2|x|), it is 2e / (1 + e) for a negative x, and 2 / (1 + e) otherwise."""
    e = call("exp", call("mul", number(-2), call("abs", x)))
    is_negative = call("lt", x, number(0))
    numerator = call("mul", number(2), call("if", is_negative, e, _ONE))
    return call("div", numerator, call("add", _ONE, e))
