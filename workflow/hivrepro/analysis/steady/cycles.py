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
        F, V = (matrix[0][infected][:, infected] for matrix in threshold.transfers)
        self.infections = self._positive_entries(F)
        involved = {name for edge in self.infections for name in edge}
        self.nodes = [name for name in self.model.infected if name in involved]
        self.moves = {edge: rate for edge, rate in self._positive_entries(-V).items() if edge[1] in involved}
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
        return prod(self.infections[edge] / self._exit[edge[0]] for edge in loop)

    def _positive_entries(self, matrix: Array) -> dict[Edge, float]:
        """From the state of the column to that of the row."""
        names = self.model.infected
        return {(names[column], names[row]): float(matrix[row, column]) for column, row in np.argwhere(matrix.T > 0)}
