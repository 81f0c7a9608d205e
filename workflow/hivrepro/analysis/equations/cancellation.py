"""Common formulas that cancel to rounding noise where they are small, in forms that do not."""

from hivrepro.model.formula import Formula, call, number

_ONE = number(1)


def exact_when_small(formula: Formula) -> Formula | None:
    """For 1 - exp(x), 1 - (1 - x)^n and 1 ± tanh(x); None for any other."""
    if not (term := _beside_one(formula)):
        return None
    if term.op == "tanh":
        return _one_plus_tanh(term.args[0])
    if term.op != "neg":
        return None
    (inner,) = term.args
    if inner.op == "tanh":
        return _one_plus_tanh(call("neg", inner.args[0]))
    if (
        inner.op == "pow"
        and (share := _beside_one(inner.args[0]))
        and share.op == "neg"
        and inner.args[1].op != "number"
    ):
        return call("neg", call("expm1", call("mul", inner.args[1], call("log1p", share))))
    return call("neg", call("expm1", *inner.args)) if inner.op == "exp" else None


def _beside_one(formula: Formula) -> Formula | None:
    """The x of 1 + x."""
    args = formula.args
    return args[args[0] == _ONE] if formula.op == "add" and len(args) == 2 and _ONE in args else None


def _one_plus_tanh(x: Formula) -> Formula:
    small = call("exp", call("mul", number(-2), call("abs", x)))
    top = call("mul", number(2), call("if", call("lt", x, number(0)), small, _ONE))
    return call("div", top, call("add", _ONE, small))
