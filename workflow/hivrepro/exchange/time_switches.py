"""A formula's jumps in time, as parameters that events set. A solver stops at an event, and may not get past a jump."""

from dataclasses import replace

from hivrepro.exchange.tolerances import Outline
from hivrepro.model import events
from hivrepro.model.formula import COMPARISONS, Formula, as_condition, as_number, name, value_of
from hivrepro.model.model import Model
from hivrepro.text import unused

_JUMPING = (*COMPARISONS, "floor", "ceil")


class Switches:
    """`model` has a name in place of each part that jumps with time alone.

    `values` gives those names' values from time 0, and from each later time at which they differ.
    """

    def __init__(self, outline: Outline) -> None:
        scenario = outline.scenario
        model = scenario.model
        self._known = {*model.parameter} - events.set_in_run(model)
        self._of_time_alone: dict[str, Formula] = {}
        self._taken = {*model.symbols, *(flow.name for flow in model.flows)}
        self._parts: dict[Formula, str] = {}
        self.model = model
        if outline.breaks and outline.has_all_breaks:
            self.model = self._with_names(model)
        self.values = self._values(outline)

    def _values(self, outline: Outline) -> dict[float, dict[str, float]]:
        phases = outline.scenario.phases
        parameters = phases[0]
        before: dict[str, float] = {}
        values = {}
        for start, middle in outline.midpoints().items():
            parameters = phases.get(start, parameters)
            now = {switch: value_of(as_number(part), parameters, middle) for part, switch in self._parts.items()}
            values[start] = {switch: value for switch, value in now.items() if before.get(switch) != value}
            before = now
        return values

    def _with_names(self, model: Model) -> Model:
        definitions = []
        for definition in model.definitions:
            written_out = definition.value.substituted(self._of_time_alone)
            if self._known.issuperset(written_out.names):
                self._of_time_alone[definition.name] = written_out
            if definition.name in model.in_rates:
                definition = replace(definition, value=self._named(definition.value))
            definitions.append(definition)
        flows = [replace(flow, rate=self._named(flow.rate)) for flow in model.flows]
        return replace(model, definitions=tuple(definitions), flows=tuple(flows))

    def _named(self, formula: Formula) -> Formula:
        """The formula with a switch's name in place of each part that jumps with time alone."""
        if formula.op in _JUMPING:
            part = formula.substituted(self._of_time_alone)
            if part.has_time and self._known.issuperset(part.names):
                switch = name(self._name_of(part))
                return as_condition(switch) if formula.op in COMPARISONS else switch
        return formula._replace(args=tuple(map(self._named, formula.args)))

    def _name_of(self, part: Formula) -> str:
        if part not in self._parts:
            self._parts[part] = unused("switch", self._taken)
            self._taken.add(self._parts[part])
        return self._parts[part]
