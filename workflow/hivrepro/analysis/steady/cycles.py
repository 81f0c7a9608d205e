"""Who infects whom, and the cycles in that graph, read from the next-generation matrix."""

from itertools import combinations, pairwise, permutations
from math import prod
from typing import Any

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.steady.infection_free import InfectionFree
from hivrepro.model.scenario import Scenario

Edge = tuple[str, str]
Loop = tuple[Edge, ...]


class InfectionGraph:
    """`infections` and `moves` are rates at the disease-free state; `nodes` are the infectious states."""

    def __init__(self, scenario: Scenario) -> None:
        self.model = scenario.model
        threshold = InfectionFree(scenario, scenario.final_parameters).threshold
        infected = np.isin(threshold.rows, threshold.system.infected)
        (F,), (V,) = threshold.transfers
        F = F[np.ix_(infected, infected)]
        V = V[np.ix_(infected, infected)]

        self.infections = self._positive_entries(F)
        involved = set[str]().union(*self.infections)
        self.nodes = [name for name in self.model.infected if name in involved]
        self.moves = {}
        for (source, target), rate in self._positive_entries(-V).items():
            if target in involved:
                self.moves[source, target] = rate
        self._exit = dict(zip(self.model.infected, V.diagonal().tolist(), strict=True))

    def cycles(self, length: int) -> list[Loop]:
        """Chains of infection that pass through `length` groups and return to the first."""
        found = []
        for tour in permutations(self.nodes, length):
            starts_at_its_first = tour[0] == min(tour, key=self.nodes.index)
            loop = tuple(pairwise([*tour, tour[0]]))
            if starts_at_its_first and all(edge in self.infections for edge in loop):
                found.append(loop)
        return found

    def disjoint_pairs(self) -> list[Loop]:
        """Two cycles of length 2 with no group in common: four infections that form no single cycle."""
        pairs = combinations(self.cycles(2), 2)
        return [first + second for first, second in pairs if set(first[0]).isdisjoint(second[0])]

    def weight(self, loop: Loop) -> Any:
        """Infections back in the first group after one round, for each one there at its start."""
        return prod(self.infections[source, target] / self._exit[source] for source, target in loop)

    def _positive_entries(self, matrix: Array) -> dict[Edge, float]:
        """Each as an edge from the state of its column to that of its row."""
        names = self.model.infected
        edges = {}
        for column, row in np.argwhere(matrix.T > 0):
            edges[names[column], names[row]] = float(matrix[row, column])
        return edges
