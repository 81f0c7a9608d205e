"""Who infects whom, and the cycles in that graph, read from the next-generation matrix."""

from itertools import combinations, permutations, product
from math import prod
from typing import Any

import numpy as np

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
        pairs = list(product(enumerate(self.model.infected), repeat=2))
        self.infections = {(a, b): float(F[j, i]) for (i, a), (j, b) in pairs if F[j, i] > 0}
        self.nodes = [name for name in self.model.infected if any(name in edge for edge in self.infections)]
        self.moves = {(a, b): float(-V[j, i]) for (i, a), (j, b) in pairs if V[j, i] < 0 and b in self.nodes}
        self._exit = dict(zip(self.model.infected, V.diagonal().tolist(), strict=True))

    def cycles(self, length: int) -> list[Loop]:
        """Chains of infection that pass through `length` groups and return to the first."""
        tours = (t for t in permutations(self.nodes, length) if t[0] == min(t, key=self.nodes.index))
        loops = (tuple(zip(tour, (*tour[1:], tour[0]), strict=True)) for tour in tours)
        return [loop for loop in loops if all(edge in self.infections for edge in loop)]

    def disjoint_pairs(self) -> list[Loop]:
        """Two cycles of length 2 with no group in common: four infections that form no single cycle."""
        return [a + b for a, b in combinations(self.cycles(2), 2) if not set(a[0]) & set(b[0])]

    def weight(self, loop: Loop) -> Any:
        """Infections back in the first group after one round, for each one there at its start."""
        return prod(self.infections[edge] / self._exit[edge[0]] for edge in loop)
