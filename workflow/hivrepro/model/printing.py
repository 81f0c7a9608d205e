"""Formulas and names written for reading: as plain text and as LaTeX."""

import re
from collections.abc import Mapping

from hivrepro.model.formula import COMPARISONS, Formula

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
GREEK = (*_SMALL.split(), "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega")
_LETTER = rf"([A-Za-z]+|\\({'|'.join(GREEK)}))"
_INDEX = r"([A-Za-z0-9]|\{[A-Za-z0-9,*+-]+\})"
SYMBOL = re.compile(rf"({_LETTER}|\\(bar|hat|tilde)\{{{_LETTER}\}})(_{_INDEX})?(\^{_INDEX})?")
"""The TeX that a model may give as a symbol. Figures and pages can both draw it, and it can do nothing else."""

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


def symbol_of(name: str) -> str:
    r"""\beta_{2} for beta2, and T_{m} for T_m."""
    head, *index = re.findall(r"^[A-Za-z]+|[A-Za-z0-9]+", name) or ["x"]
    letter = f"\\{head}" if head in GREEK else head if len(head) == 1 else rf"\mathrm{{{head}}}"
    return f"{letter}_{{{','.join(index)}}}" if index else letter


def ordered(formula: Formula) -> Formula:
    """With factors and terms in a fixed order, names first, so that a*b and b*a are one formula."""
    args = [ordered(argument) for argument in formula.args]
    if formula.op in ("add", "mul"):
        args.sort(key=lambda arg: (arg.op == "neg", arg.op != "number", arg.op != "name", as_text(arg)))
    return formula._replace(args=tuple(args))


def as_text(formula: Formula) -> str:
    op, args = formula.op, formula.args

    def inner(argument: Formula, least: int) -> str:
        return f"({as_text(argument)})" if _BINDING.get(argument.op, 10) < least else as_text(argument)

    if not args:
        return "t" if op == "time" else formula.value if op == "name" else repr(formula.value).removesuffix(".0")
    if op == "add":
        terms = (f"- {inner(a.args[0], 7)}" if a.op == "neg" else f"+ {inner(a, 5)}" for a in args[1:])
        return " ".join([inner(args[0], 5), *terms])
    if op in ("neg", "not"):
        return ("-" if op == "neg" else "not ") + inner(args[0], _BINDING[op] + 1)
    if op in _BINDING:
        sign = {"mul": "*", "div": "/", "pow": "**"}.get(op) or f" {COMPARISONS.get(op, op)} "
        return sign.join(inner(a, _BINDING[op] + bool(i or op == "pow")) for i, a in enumerate(args))
    return f"{op}({', '.join(map(as_text, args))})"


def as_latex(formula: Formula, symbols: Mapping[str, str], inline: bool = False) -> str:
    """`inline` keeps to one line, and to what Matplotlib can draw."""
    op, args = formula.op, formula.args

    def inner(argument: Formula, least: int = 0) -> str:
        tex = as_latex(argument, symbols, inline)
        return rf"\left({tex}\right)" if _BINDING.get(argument.op, 10) < least else tex

    if op == "number":
        digits, _, power = f"{formula.value:.10g}".partition("e")
        return rf"{digits} \cdot 10^{{{int(power)}}}" if power else digits
    if not args:
        return "t" if op == "time" else symbols[formula.value]
    if op == "add":
        terms = (f"- {inner(a.args[0], 7)}" if a.op == "neg" else f"+ {inner(a, 5)}" for a in args[1:])
        return " ".join([inner(args[0], 5), *terms])
    if op == "mul":
        return inner(args[0], 6) + "".join((r" \cdot " if a.op == "number" else r"\, ") + inner(a, 7) for a in args[1:])
    if op in ("neg", "not"):
        return ("-" if op == "neg" else r"\neg ") + inner(args[0], 7)
    if op == "div":
        return (
            f"{inner(args[0], 7)} / {inner(args[1], 8)}"
            if inline
            else rf"\frac{{{inner(args[0])}}}{{{inner(args[1])}}}"
        )
    if op == "pow":
        return f"{{{inner(args[0], 10)}}}^{{{inner(args[1])}}}"
    if op == "sqrt":
        return rf"\sqrt{{{inner(args[0])}}}"
    if op in _TEX_SIGNS:
        return f" {_TEX_SIGNS[op]} ".join(inner(a, _BINDING[op] + 1) for a in args)
    if op == "if" and not inline:
        condition, then, otherwise = map(inner, args)
        return rf"\begin{{cases}} {then} & \text{{if }} {condition} \\ {otherwise} & \text{{otherwise}} \end{{cases}}"
    return rf"\mathrm{{{op}}}\left({', '.join(map(inner, args))}\right)"
