"""Python and JavaScript functions written from an expression graph.

The source holds only numbered variables, numbers and our own operations, never a user's text.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from hivrepro.analysis.equations.nodes import Nodes
from hivrepro.model.formula import COMPARISONS, FUNCTIONS, ON_FLOATS, Operations

Compiled = Callable[..., list[Any]]
"""A function of the states, the parameters and the time."""

ON_ARRAYS: Operations = {
    **ON_FLOATS,
    **{op: getattr(np, op) for op in (*FUNCTIONS, "expm1", "log1p")},
    "and": np.logical_and,
    "or": np.logical_or,
    "not": np.logical_not,
    "div": np.divide,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
    "if": np.where,
}

# How each language writes an operation, with {0} for its first operand.
_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/", **COMPARISONS}
_SHARED_FORMS = {op: "{0} " + sign + " {1}" for op, sign in _SIGNS.items()} | {"neg": "-{0}"}
_JAVASCRIPT_FORMS = _SHARED_FORMS | {"if": "{0} ? {1} : {2}", "and": "{0} && {1}", "or": "{0} || {1}", "not": "!{0}"}


def as_python(graph: Nodes, outputs: Sequence[int], operations: Operations, own_division: bool = False) -> Compiled:
    """A function that gives `outputs` as a list. With `own_division`, division too goes through `operations`."""
    forms = dict(_SHARED_FORMS)
    if own_division:
        del forms["div"]
    if "if" not in operations:
        forms["if"] = "{1} if {0} else {2}"

    lines = ["def function(x, p, t):"]
    for node in graph.needed(outputs):
        expression = _expression(graph, node, forms, prefix="op_")
        lines.append(f"    v{node} = {expression}")
    results = ", ".join(f"v{node}" for node in outputs)
    lines.append(f"    return [{results}]")

    scope: dict[str, Any] = {f"op_{op}": function for op, function in operations.items()}
    scope.update(nan=math.nan, inf=math.inf)
    exec("\n".join(lines), scope)
    return scope["function"]


def as_javascript(graph: Nodes, outputs: Sequence[int]) -> str:
    """A function that writes `outputs` into its last argument. Its page must define `nan` and `inf`."""
    lines = ["(x, p, t, out) => {"]
    for node in graph.needed(outputs):
        expression = _expression(graph, node, _JAVASCRIPT_FORMS, prefix="Math.")
        lines.append(f"const v{node} = {expression};")
    for position, node in enumerate(outputs):
        lines.append(f"out[{position}] = v{node};")
    lines.append("}")
    return " ".join(lines)


def _expression(graph: Nodes, node: int, forms: Mapping[str, str], prefix: str) -> str:
    """An operation without a form is a call of the function with that prefix."""
    op, *args = graph.nodes[node]
    if op == "t":
        return "t"
    if op == "number":
        return repr(args[0])
    if op in ("x", "p"):
        return f"{op}[{args[0]}]"
    operands = [f"v{operand}" for operand in args]
    if op in forms:
        return forms[op].format(*operands)
    return f"{prefix}{op}({', '.join(operands)})"
