"""Formulas and names written for reading: as plain text and as LaTeX."""

import re
from collections.abc import Callable, Mapping

from hivrepro.model.formula import COMPARISONS, Formula

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
GREEK = (*_SMALL.split(), "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega")
_LETTER = rf"([A-Za-z]+|\\({'|'.join(GREEK)}))"
_INDEX = r"([A-Za-z0-9]|\{[A-Za-z0-9,*+-]+\})"
SYMBOL = re.compile(rf"({_LETTER}|\\(bar|hat|tilde)\{{{_LETTER}\}})(_{_INDEX})?(\^{_INDEX})?")
"""The TeX that a model may give as a symbol. Figures and pages can both draw it, and it can do nothing else."""

# How tightly each operator binds. A name, a number or a function binds as `_OPERAND`.
_BINDING = {
    "or": 1,
    "and": 2,
    "not": 3,
    **dict.fromkeys(COMPARISONS, 4),
    "add": 5,
    "neg": 6,
    "mul": 7,
    "div": 7,
    "pow": 9,
}
_TEX_SIGNS = {
    "lt": "<",
    "le": r"\leq",
    "gt": ">",
    "ge": r"\geq",
    "eq": "=",
    "ne": r"\neq",
    "and": r"\wedge",
    "or": r"\vee",
}
_OPERAND = 10
_PLAIN_SIGNS = {"mul": "*", "div": "/", "pow": "**"}


def symbol_of(name: str) -> str:
    r"""\beta_{2} for beta2, and T_{m} for T_m."""
    head, *indices = re.findall(r"^[A-Za-z]+|[A-Za-z0-9]+", name) or ["x"]
    if head in GREEK:
        symbol = "\\" + head
    elif len(head) == 1:
        symbol = head
    else:
        symbol = r"\mathrm{" + head + "}"
    if indices:
        symbol += "_{" + ",".join(indices) + "}"
    return symbol


def ordered(formula: Formula) -> Formula:
    """A copy with factors and terms in a fixed order, so that a*b and b*a are one formula."""
    args = [ordered(argument) for argument in formula.args]
    if formula.op in ("add", "mul"):
        args.sort(key=_place_in_order)
    return formula._replace(args=tuple(args))


def _place_in_order(formula: Formula) -> tuple[int, str]:
    """Numbers first, then names, then the rest, and last what is subtracted."""
    rank = {"number": 0, "name": 1, "neg": 3}.get(formula.op, 2)
    return rank, as_text(formula)


def as_text(formula: Formula) -> str:
    """A formula as it would be typed."""
    op = formula.op
    args = formula.args
    if op == "time":
        return "t"
    if op == "name":
        return formula.value
    if not args:
        return repr(formula.value).removesuffix(".0")

    if op == "add":
        return _sum(args, _text_of_operand)
    if op == "neg":
        return "-" + _text_of_operand(args[0], _BINDING["mul"])
    if op == "not":
        return "not " + _text_of_operand(args[0], _BINDING["not"] + 1)
    if op in _BINDING:
        return _text_of_infix(op, args)
    arguments = ", ".join(map(as_text, args))
    return f"{op}({arguments})"


def _text_of_infix(op: str, args: tuple[Formula, ...]) -> str:
    """An operand that binds only as tightly as the operator needs brackets, unless it is the first: a/b/c."""
    first, *others = args
    tighter = _BINDING[op] + 1
    operands = [_text_of_operand(first, tighter if op == "pow" else _BINDING[op])]
    operands += [_text_of_operand(other, tighter) for other in others]
    sign = _PLAIN_SIGNS.get(op) or f" {COMPARISONS.get(op, op)} "
    return sign.join(operands)


def _text_of_operand(formula: Formula, least: int) -> str:
    text = as_text(formula)
    return f"({text})" if _binds_less(formula, least) else text


def as_latex(formula: Formula, symbols: Mapping[str, str], inline: bool = False) -> str:
    """`inline` keeps to one line, and to what Matplotlib can draw."""
    op = formula.op
    args = formula.args

    def operand(argument: Formula, least: int = 0) -> str:
        tex = as_latex(argument, symbols, inline)
        return rf"\left({tex}\right)" if _binds_less(argument, least) else tex

    if op == "number":
        return _latex_of_number(formula.value)
    if op == "time":
        return "t"
    if not args:
        return symbols[formula.value]

    if op == "add":
        return _sum(args, operand)
    if op == "mul":
        product = operand(args[0], _BINDING["neg"])
        for factor in args[1:]:
            product += r" \cdot " if factor.op == "number" else r"\, "
            product += operand(factor, _BINDING["mul"])
        return product
    if op in ("neg", "not"):
        sign = "-" if op == "neg" else r"\neg "
        return sign + operand(args[0], _BINDING["mul"])
    if op == "div":
        above, below = args
        if inline:
            return operand(above, _BINDING["div"]) + " / " + operand(below, _BINDING["div"] + 1)
        return r"\frac{" + operand(above) + "}{" + operand(below) + "}"
    if op == "pow":
        base, exponent = args
        return "{" + operand(base, _OPERAND) + "}^{" + operand(exponent) + "}"
    if op == "sqrt":
        return r"\sqrt{" + operand(args[0]) + "}"
    if op in _TEX_SIGNS:
        sides = [operand(side, _BINDING[op] + 1) for side in args]
        return f" {_TEX_SIGNS[op]} ".join(sides)
    if op == "if" and not inline:
        condition, then, otherwise = map(operand, args)
        return rf"\begin{{cases}} {then} & \text{{if }} {condition} \\ {otherwise} & \text{{otherwise}} \end{{cases}}"
    arguments = ", ".join(map(operand, args))
    return rf"\mathrm{{{op}}}\left({arguments}\right)"


def _latex_of_number(value: float) -> str:
    digits, _, power = f"{value:.10g}".partition("e")
    if not power:
        return digits
    return rf"{digits} \cdot 10^{{{int(power)}}}"


def _sum(terms: tuple[Formula, ...], operand: Callable[[Formula, int], str]) -> str:
    """a + b - c, with each term written by `operand`."""
    written = operand(terms[0], _BINDING["add"])
    for term in terms[1:]:
        if term.op == "neg":
            written += " - " + operand(term.args[0], _BINDING["mul"])
        else:
            written += " + " + operand(term, _BINDING["add"])
    return written


def _binds_less(formula: Formula, least: int) -> bool:
    """Whether it needs brackets in a place that asks for this much binding."""
    return _BINDING.get(formula.op, _OPERAND) < least
