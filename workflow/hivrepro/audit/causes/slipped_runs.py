"""A paper's scenarios as a slip would have had them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from hivrepro.analysis.quantities.course import Course, EulerCourse
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.analysis.variation import Variation
from hivrepro.audit.causes.early_readings import RELATIVE
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.audit.computed import Computed
from hivrepro.inputs.claims.digits import PrintedParameter, printed_parameters
from hivrepro.model.scenario import Scenario
from hivrepro.model.switches import held


class SlippedScenarios:
    def __init__(self, computed: Computed) -> None:
        self._computed = computed
        self._printed: dict[str, dict[str, PrintedParameter]] = {}
        self._held = cache(held)
        self._run = cache(self._new_run)

    def printed(self, scenario: Scenario) -> dict[str, PrintedParameter]:
        """The printed parameters of the paper's own scenario of that name."""
        name = scenario.name
        if name not in self._printed:
            self._printed[name] = printed_parameters(self._computed.paper.scenario(name))
        return self._printed[name]

    def under(self, name: str, slip: Slip) -> OneScenario:
        """A scenario with the slip made. Slips that differ only in how the run is read share one."""
        return self._run(name, slip.of_the_run)

    def new_values(self, scenario: Scenario, slip: Slip) -> dict[str, float]:
        """The final values that the slip changes."""
        final = scenario.final_parameters
        printed = self.printed(scenario)
        values = {}
        for name, value, in_print in slip.new_values:
            if in_print is None and name in final:
                values[name] = value
            elif in_print and name in printed and printed[name].value == in_print:
                scenarios_own_factor = final[name] / in_print
                values[name] = value * scenarios_own_factor

        for first, second in slip.exchanged:
            if first in final and second in final:
                before = final | values
                values[first] = before[second]
                values[second] = before[first]
        return values

    def _new_run(self, name: str, slip: Slip) -> OneScenario:
        as_printed = self._computed.scenario(name)
        if slip == NO_SLIP:
            return as_printed
        course: Callable[[Scenario], Course] = partial(Course, relative=RELATIVE)
        if slip.euler_step:
            course = partial(EulerCourse, step=slip.euler_step)
        scenario = self._slipped(as_printed.scenario, slip)
        return OneScenario(Solution(scenario), as_printed.closed_forms, course)

    def _slipped(self, scenario: Scenario, slip: Slip) -> Scenario:
        if scenario.base:
            scenario = replace(scenario, base=self._slipped(scenario.base, slip))
        if slip.hold is not None:
            scenario = replace(scenario, model=self._held(scenario.model, slip.hold))
        if slip.without_changes:
            scenario = replace(scenario, changes=())
        if slip.start:
            borrowed = self._computed.paper.scenario(slip.start).initial
            if borrowed.keys() == scenario.initial.keys():
                scenario = replace(scenario, initial=borrowed)

        values = self.new_values(scenario, slip)
        return Variation.throughout(scenario, values).one(0) if values else scenario
