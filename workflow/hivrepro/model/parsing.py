"""From a formula's text to its tree. Python's parser reads the grammar, and never sees a user's names."""

import ast
import math
import re
import warnings
from collections.abc import Callable, Collection

from hivrepro.errors import shorten, suggest
from hivrepro.model import limits
from hivrepro.model.formula import FUNCTIONS, TIME, Formula, call, cases, chain, minus, name, number

_TOKEN = re.compile(
    r"(?P<number>(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?)|(?P<name>[A-Za-z_]\w*)(?P<called>(?=\s*\())?"
    r"|(?P<sign>\*\*|[<>=!]=|&&|\|\||[-+*/^%(),<>!&|])|\S",
    re.ASCII,
)
_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
    | {"²": "^2", "³": "^3", "\u200b": ""}
)
_SIGNS = {"^": "**", "&&": "and", "&": "and", "||": "or", "|": "or", "!": "not"}
_WORDS = ("and", "or", "not", "if", "else")
_BUILT_IN = {"t": TIME, "time": TIME, "pi": number(math.pi)}
_COMPARED = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}


def _remainder(a: Formula, b: Formula) -> Formula:
    return minus(a, call("mul", b, call("floor", call("div", a, b))))


def _logarithm(x: Formula, base: Formula) -> Formula:
    return call("div", call("log", x), call("log", base))


def _plain(op: str) -> Callable[..., Formula]:
    return lambda *args: call(op, *args)


_ONE, _TWO, _THREE, _SOME = range(1, 2), range(2, 3), range(3, 4), range(2, limits.FORMULA_LENGTH)
_CALLS: dict[str, tuple[range, Callable[..., Formula]]] = {
    **{op: (_ONE, _plain(op)) for op in (*FUNCTIONS, "abs")},
    "ln": (_ONE, _plain("log")),
    "log10": (_ONE, lambda x: _logarithm(x, number(10))),
    "log2": (_ONE, lambda x: _logarithm(x, number(2))),
    "pow": (_TWO, _plain("pow")),
    "mod": (_TWO, _remainder),
    "min": (_SOME, _plain("min")),
    "max": (_SOME, _plain("max")),
    "if": (_THREE, _plain("if")),
    "ifelse": (_THREE, _plain("if")),
    "piecewise": (range(3, 2 * limits.FORMULA_NESTING, 2), cases),
}


def parse(text: str, known: Collection[str]) -> Formula:
    """The tree, or a ValueError that says why not. A name in `known` is the user's, even `t` or `lambda`."""
    if len(text) > limits.FORMULA_LENGTH:
        raise ValueError(f"longer than the limit of {limits.FORMULA_LENGTH:,} characters; split it into definitions")
    reader = _Reader(known)
    source = reader.disguised(" ".join(text.translate(_LOOKALIKES).split()))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return reader.tree(ast.parse(source, mode="eval").body, 0)
    except SyntaxError:
        hint = "its brackets do not match" if text.count("(") != text.count(")") else "look for a missing * or operand"
        raise ValueError(f"'{shorten(text)}' is not a formula; {hint}") from None
    except (RecursionError, MemoryError):
        raise _too_deep() from None


def _too_deep() -> ValueError:
    return ValueError(f"nested deeper than the limit of {limits.FORMULA_NESTING} levels; split it into definitions")


class _Reader:
    def __init__(self, known: Collection[str]) -> None:
        self.known = known
        self.leaves: dict[str, Formula] = {}

    def disguised(self, text: str) -> str:
        """The text with each name and number replaced by a placeholder."""
        words: list[str] = []
        depth = 0
        for token in _TOKEN.finditer(text):
            word, after_operand = token[0], bool(words) and (words[-1] == ")" or words[-1] in self.leaves)
            if token["sign"]:
                if (depth := depth + (word == "(") - (word == ")")) > limits.FORMULA_NESTING:
                    raise _too_deep()
                if word == "(" and after_operand:
                    raise ValueError(f"'{shorten(text)}' lacks a * before a bracket")
                words.append(_SIGNS.get(word, word))
            elif word in _WORDS and (after_operand or (word == "not" and word not in self.known)):
                words.append(word)
            elif token["called"] is not None:
                if word not in _CALLS:
                    hint = f"to multiply, write {word} * (…)" if word in self.known else suggest(word, _CALLS)
                    raise ValueError(f"unknown function '{shorten(word)}'; {hint}")
                words.append(f"call_{word}")
            else:
                words.append(f"leaf_{len(words)}")
                self.leaves[words[-1]] = self._leaf(token)
        return " ".join(words)

    def _leaf(self, token: re.Match[str]) -> Formula:
        word = token[0]
        if token["number"]:
            if not math.isfinite(float(word)):
                raise ValueError(f"{shorten(word)} is too large a number")
            return number(float(word))
        if not token["name"]:
            raise ValueError(f"{word!r} cannot stand in a formula" + "; to compare, write ==" * (word == "="))
        if word in self.known:
            return name(word)
        if word in _BUILT_IN:
            return _BUILT_IN[word]
        raise ValueError(f"unknown name '{shorten(word)}'; {suggest(word, self.known)}")

    def tree(self, node: ast.expr, depth: int) -> Formula:
        if depth > limits.FORMULA_NESTING:
            raise _too_deep()

        def trees(*nodes: ast.expr) -> list[Formula]:
            return [self.tree(inner, depth + 1) for inner in nodes]

        match node:
            case ast.Name(id=placeholder) if placeholder in self.leaves:
                return self.leaves[placeholder]
            case ast.BinOp(op=ast.Add() | ast.Sub() as op) | ast.BinOp(op=ast.Mult() as op):
                kinds, terms = (ast.Mult,) if isinstance(op, ast.Mult) else (ast.Add, ast.Sub), []
                while isinstance(node, ast.BinOp) and isinstance(node.op, kinds):  # A long sum is not a deep one.
                    (term,) = trees(node.right)
                    terms.append(call("neg", term) if isinstance(node.op, ast.Sub) else term)
                    node = node.left
                return call("mul" if isinstance(op, ast.Mult) else "add", *trees(node), *reversed(terms))
            case ast.BinOp(op=ast.Div() | ast.Pow() as op):
                return call("div" if isinstance(op, ast.Div) else "pow", *trees(node.left, node.right))
            case ast.BinOp(op=ast.Mod()):
                return _remainder(*trees(node.left, node.right))
            case ast.UnaryOp(op=op):
                return call({ast.USub: "neg", ast.Not: "not"}.get(type(op), "add"), *trees(node.operand))
            case ast.BoolOp(op=op):
                return call("and" if isinstance(op, ast.And) else "or", *trees(*node.values))
            case ast.Compare():
                return chain([_COMPARED[type(op)] for op in node.ops], trees(node.left, *node.comparators))
            case ast.IfExp():
                return call("if", *trees(node.test, node.body, node.orelse))
            case ast.Call(func=ast.Name(id=called), keywords=[]):
                counts, build = _CALLS[function := called.removeprefix("call_")]
                if len(node.args) not in counts:
                    more = " or more" if counts.step == 1 else ", 5, 7 or more"
                    raise ValueError(
                        f"{function} takes {counts[0]}{more * (len(counts) > 1)}, not {len(node.args)} values"
                    )
                return build(*trees(*node.args))
            case ast.Tuple():
                raise ValueError("a comma stands outside a function; write numbers like 0.5 or 500000")
        raise SyntaxError
