"""A paper's scenarios as a slip would have had them."""

from dataclasses import replace
from functools import cache, partial

from hivrepro.analysis.quantities import variation
from hivrepro.analysis.quantities.course import Course, EulerCourse
from hivrepro.analysis.quantities.values import OneScenario
from hivrepro.analysis.solution import Solution
from hivrepro.audit.causes.early_readings import RELATIVE
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.audit.computed import Computed
from hivrepro.inputs.claims.digits import PrintedParameter, printed_parameters
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario
from hivrepro.model.switches import held


class SlippedScenarios:
    def __init__(self, project: Project, computed: Computed) -> None:
        self._project = project
        self._computed = computed
        self._printed: dict[str, dict[str, PrintedParameter]] = {}
        self._held = cache(held)
        self._run = cache(self._new_run)

    def printed(self, scenario: Scenario) -> dict[str, PrintedParameter]:
        if scenario.name not in self._printed:
            self._printed[scenario.name] = printed_parameters(self._project, self._project.scenario(scenario.name))
        return self._printed[scenario.name]

    def under(self, name: str, slip: Slip) -> OneScenario:
        """Slips that differ only in how the run is read share one."""
        return self._run(name, slip.of_the_run)

    def new_values(self, scenario: Scenario, slip: Slip) -> dict[str, float]:
        """The final values that the slip changes."""
        final, printed = scenario.final_parameters, self.printed(scenario)
        found = {}
        for name, value, in_print in slip.new_values:
            if in_print is None and name in final:
                found[name] = value
            elif in_print and name in printed and printed[name].value == in_print:
                found[name] = value * (final[name] / in_print)
        for first, second in slip.exchanged:
            if first in final and second in final:
                found[first], found[second] = found.get(second, final[second]), found.get(first, final[first])
        return found

    def _new_run(self, name: str, slip: Slip) -> OneScenario:
        as_printed = self._computed.scenario(name)
        if slip == NO_SLIP:
            return as_printed
        course = partial(EulerCourse, step=slip.euler_step) if slip.euler_step else partial(Course, relative=RELATIVE)
        return OneScenario(Solution(self._slipped(as_printed.scenario, slip)), as_printed.closed_forms, course)

    def _slipped(self, scenario: Scenario, slip: Slip) -> Scenario:
        borrowed = self._project.scenario(slip.start).initial if slip.start else {}
        changed = replace(
            scenario,
            model=scenario.model if slip.hold is None else self._held(scenario.model, slip.hold),
            initial=borrowed if borrowed.keys() == scenario.initial.keys() else scenario.initial,
            changes=() if slip.without_changes else scenario.changes,
            base=scenario.base and self._slipped(scenario.base, slip),
        )
        values = self.new_values(changed, slip)
        return variation.varied(changed, values) if values else changed
