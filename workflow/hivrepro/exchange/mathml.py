"""Our formulas as libSBML's trees. They are built node by node, so no name is mistaken for a word of SBML's."""

from typing import Any

import libsbml

from hivrepro.model.formula import Formula

_TYPES = {
    **{op: f"FUNCTION_{op.upper()}" for op in ("exp", "abs", "floor", "min", "max")},
    **{op: f"FUNCTION_{op.upper()}" for op in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{op}": f"FUNCTION_ARC{op.upper()}" for op in ("sin", "cos", "tan")},
    **{op: f"LOGICAL_{op.upper()}" for op in ("and", "or", "not")},
    **{"lt": "RELATIONAL_LT", "le": "RELATIONAL_LEQ", "gt": "RELATIONAL_GT", "ge": "RELATIONAL_GEQ"},
    **{"eq": "RELATIONAL_EQ", "ne": "RELATIONAL_NEQ", "if": "FUNCTION_PIECEWISE"},
    **{"add": "PLUS", "neg": "MINUS", "mul": "TIMES", "div": "DIVIDE", "pow": "POWER"},
    **{"log": "FUNCTION_LN", "ceil": "FUNCTION_CEILING", "sqrt": "FUNCTION_ROOT"},
    **{"number": "REAL", "name": "NAME", "time": "NAME_TIME"},
}


def to_tree(formula: Formula, units: str = "dimensionless") -> Any:
    """Numbers get `units`. Saying that the 1 of 1 - θ has none lets libSBML check all units."""
    op = formula.op
    args = formula.args
    if op == "add" and len(args) == 2 and args[1].op == "neg":  # MathML's minus takes one argument or two.
        first, subtracted = args
        op = "neg"
        args = (first, *subtracted.args)
    elif op == "if":  # A piece has its value first.
        condition, then, otherwise = args
        args = (then, condition, otherwise)

    node = libsbml.ASTNode(getattr(libsbml, f"AST_{_TYPES[op]}"))
    if op == "number":
        node.setValue(formula.value)
        node.setUnits(units)
    elif not args:
        node.setName(formula.value or "time")
    for argument in args:
        node.addChild(to_tree(argument, units))
    return node
