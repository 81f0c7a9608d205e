"""A run read before it has settled: at many times at once, in place of its equilibrium or its end."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hivrepro.analysis.equations.system import Array
from hivrepro.analysis.quantities.evaluation import Quantities
from hivrepro.analysis.quantities.values import ManySets, OneScenario
from hivrepro.analysis.runs.simulation import Run, integrate
from hivrepro.analysis.steady.threshold import Threshold
from hivrepro.analysis.variation import Variation
from hivrepro.errors import SolverError
from hivrepro.model.formula import Formula
from hivrepro.model.model import Values

RELATIVE = 1e-10
"""The tolerance of the search's runs."""


class EarlyReadings(Quantities):
    """Each value has an entry for each of the rising `times`.

    R0 is then taken as if the uninfected of that moment were the disease-free state.
    """

    def __init__(self, reference: OneScenario, times: Sequence[float]) -> None:
        super().__init__(reference.scenario, len(times))
        self.reference = reference
        self.times = times

    @property
    def parameters(self) -> Values:
        return self.reference.parameters

    def varied(self, variation: Variation) -> Quantities:
        return ManySets(self.reference, variation, near=self.reference)

    @cached_property
    def _run(self) -> Run | None:
        end = max(self.times[-1], 1e-6)  # A run must have some length.
        try:
            return integrate(self.scenario.until(end), np.array(self.times), RELATIVE)
        except SolverError:
            return None

    @cached_property
    def _base(self) -> "EarlyReadings":
        return EarlyReadings(self.reference.base, self.times)

    def _quantity(self, formula: Formula) -> Array:
        if formula.op == "base":
            return self._base.value(formula.args[0])
        if formula.op not in ("equilibrium", "final", "R0"):
            return self.reference.value(formula)
        if self._run is None:
            return np.full(self.size, np.nan)
        if formula.op != "R0":
            return self.in_state(formula.args[0], self._run.states, self._run.parameters, self._run.cumulative)
        uninfected = self._run.states.copy()
        uninfected[self.system.infected] = 0.0
        return Threshold(self.system, uninfected, np.repeat(self.p, self.size, axis=1)).r0
