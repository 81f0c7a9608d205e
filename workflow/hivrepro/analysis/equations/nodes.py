"""An expression graph: a list of nodes, each an operation on earlier ones. Equal subexpressions share one node."""

from collections.abc import Container, Iterable
from typing import Any

LEAVES = ("x", "p", "t", "number")
"""A state and a parameter, each with its position; the time; and a number, with its value."""


class Nodes:
    """A node is known by its position in the list."""

    def __init__(self) -> None:
        self.nodes: list[tuple[Any, ...]] = []
        self._positions: dict[tuple[Any, ...], int] = {}
        self.zero = self.constant(0)
        self.one = self.constant(1)

    def node(self, op: str, *args: Any) -> int:
        """The node of this operation, added to the list unless it is there. A factor of 1 is dropped."""
        if op == "mul" and self.one in args:
            first, second = args
            return int(first if second == self.one else second)
        key = (op, *args)
        if key not in self._positions:
            self._positions[key] = len(self.nodes)
            self.nodes.append(key)
        return self._positions[key]

    def constant(self, value: float) -> int:
        return self.node("number", float(value))

    def operands(self, node: int) -> tuple[int, ...]:
        op, *args = self.nodes[node]
        return () if op in LEAVES else tuple(args)

    def needed(self, outputs: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The outputs and all that they are computed from, operands first. The search stops at `known` nodes."""
        found: set[int] = set()
        pending = list(outputs)
        while pending:
            node = pending.pop()
            if node not in found and node not in known:
                found.add(node)
                pending += self.operands(node)
        return sorted(found)

    def depending_on(self, leaf: str) -> set[int]:
        """The nodes that depend on the states (x) or on the time (t)."""
        found: set[int] = set()
        for node, (op, *_) in enumerate(self.nodes):
            if op == leaf or found.intersection(self.operands(node)):
                found.add(node)
        return found
