"""The names that a claim's formula may use in one scenario, and what each means there.

A formula is first parsed as it is written. Resolving it then writes out the paper's definitions, and replaces each
word by the operation that it stands for. A fault is a ValueError that says what to write.
"""

from collections.abc import Collection, Mapping
from functools import partial
from graphlib import CycleError, TopologicalSorter

from hivrepro.errors import shorten, suggest
from hivrepro.inputs import limits
from hivrepro.model import population
from hivrepro.model.formula import Formula, call, minus, name, number
from hivrepro.model.limits import FORMULA_NESTING, STATES
from hivrepro.model.model import total
from hivrepro.model.parsing import Function, parse, taking
from hivrepro.model.printing import as_text
from hivrepro.model.quantities import ALONG_THE_RUN, AT_REST, OF_A_MOMENT, QUANTITIES
from hivrepro.model.scenario import Scenario

_OF_THE_THRESHOLD = ("R0", "R0_start", "growth_rate")
_COUNTS = ("infected", "incidence", "prevalence", "infections")
MEASURES = (*_OF_THE_THRESHOLD, *_COUNTS, "final_infected", "averted")


class DefinitionError(ValueError):
    def __init__(self, definition: str, cause: object) -> None:
        super().__init__(str(cause))
        self.definition = definition


class Vocabulary:
    """`closed_forms` are the further measures of a paper that has code of its own."""

    def __init__(self, scenario: Scenario, definitions: Mapping[str, str], closed_forms: Collection[str] = ()) -> None:
        self.scenario = scenario
        self.model = scenario.model
        self._texts = definitions
        self._flows = {flow.name for flow in self.model.flows}
        self._measures = {*MEASURES, *(word for word in closed_forms if word.isidentifier())}
        self._known = {*self.model.symbols, *self._flows, *self._measures, *definitions}
        self._parsed: dict[str, Formula] = {}

    def formula(self, text: str, of_a_moment: bool = False) -> Formula:
        """Ready to compute. `of_a_moment` lets states stand by themselves, as in a figure over time."""
        return self.resolved(self.parsed(text), of_a_moment=of_a_moment)

    def measure(self, measure: str) -> Formula:
        """The formula of what follows the dot in `of: fig02.equilibrium.I`."""
        part, _, state = measure.partition(".")
        if part == "change":
            own = Formula("equilibrium", (name(state),))
            ratio = call("div", own, Formula("base", (own,)))
            return call("mul", number(100), minus(ratio, number(1)))
        return Formula(part, (name(state),)) if state else self._meaning_of_measure(measure, False)

    def parsed(self, text: str) -> Formula:
        functions = {word: taking(0, partial(name, f"{word}()")) for word in self._measures}
        functions |= {word: taking(1, partial(_marked, word)) for word in ("model", "flow")}
        for word in (*AT_REST, *ALONG_THE_RUN, "critical", "base", "elasticity"):
            functions[word] = taking(2 if word in ("at", "elasticity") else 1, partial(_quantity, word))
        functions["R0_of"] = Function(range(1, STATES + 1), partial(_quantity, "R0_of"))
        return parse(text, self._known, functions)

    def definitions_in(self, formula: Formula) -> dict[str, Formula]:
        """The paper's definitions that a parsed formula needs, each after those that it uses."""
        uses: dict[str, list[str]] = {}
        pending = self._defined(formula)
        while pending:
            own = pending.pop()
            if own not in uses:
                uses[own] = self._defined(self._definition(own))
                pending += uses[own]
        try:
            return {own: self._parsed[own] for own in TopologicalSorter(uses).static_order()}
        except CycleError as error:
            circle = error.args[1]
            raise DefinitionError(circle[0], f"is defined by itself: {shorten(' → '.join(circle), 200)}") from None

    def resolved(
        self, formula: Formula, definitions: Mapping[str, Formula] | None = None, of_a_moment: bool = False
    ) -> Formula:
        """`definitions` stand in place of the paper's, as when a correction is tried."""
        written_out: dict[str, Formula] = {}
        extents: dict[str, tuple[int, int]] = {}
        for own, value in (self.definitions_in(formula) | dict(definitions or {})).items():
            extents[own] = _extent(value, extents)
            written_out[own] = value.substituted(written_out)
        _extent(formula, extents)
        return self._resolve(formula.substituted(written_out), of_a_moment)

    def _defined(self, formula: Formula) -> list[str]:
        return [own for own in formula.names if own in self._texts]

    def _definition(self, own: str) -> Formula:
        if own in self.model.symbols or own in self._flows or own in self._measures:
            whose = "a measure" if own in self._measures else "a name of the model"
            raise DefinitionError(own, f"is already {whose}; give the paper's own another name, such as {own}_paper")
        if own not in self._parsed:
            try:
                self._parsed[own] = self.parsed(self._texts[own])
            except ValueError as error:
                raise DefinitionError(own, error) from None
        return self._parsed[own]

    def _resolve(self, formula: Formula, of_a_moment: bool) -> Formula:
        op, arguments = formula.op, formula.args
        if op == "name":
            return self._meaning(formula.value, of_a_moment)
        if op == "time" and not of_a_moment:
            raise ValueError("the time t has a value only inside at(…), final(…), peak(…) or total(…)")
        if op == "R0_of":
            return Formula(op, value=tuple(dict.fromkeys(self._infected_state(each) for each in arguments)))
        if op == "critical":
            return Formula(op, value=self._parameter(arguments[0], op))
        if op == "elasticity":
            return Formula(op, (self._resolve(arguments[0], False),), self._parameter(arguments[1], op))
        if op == "base":
            return self._in_base(self._resolve(arguments[0], False))
        if op in QUANTITIES:
            time = [self._resolve(each, False) for each in arguments[1:]]
            return Formula(op, (self._resolve(arguments[0], True), *time))
        return formula._replace(args=tuple(self._resolve(each, of_a_moment) for each in arguments))

    def _meaning(self, word: str, of_a_moment: bool) -> Formula:
        if word.endswith("()"):
            return self._meaning_of_measure(word.removesuffix("()"), of_a_moment)
        mark, _, own = word.removesuffix(")").rpartition("(")
        is_symbol = own in self.model.symbols and mark != "flow"
        is_flow = own in self._flows and mark != "model"
        is_measure = own in self._measures and not mark
        if is_symbol and is_flow:
            raise ValueError(f"'{own}' has two meanings here: write flow({own}) for the flow, or else model({own})")
        if not is_symbol and not is_flow:
            if not is_measure:
                raise ValueError(f"{word} names nothing in the model; {suggest(own, self._known)}")
            return self._meaning_of_measure(own, of_a_moment)
        if is_measure and not (of_a_moment and own in _COUNTS):
            marked = f"flow({own})" if is_flow else f"model({own})"
            raise ValueError(
                f"'{own}' has two meanings here: write {own}() for what hivrepro computes, "
                f"or {marked} for the model's own"
            )
        if not of_a_moment and (is_flow or self._changes_in_a_run(own)):
            raise ValueError(
                f"'{own}' changes during a run; say when, as in final({own}), at({own}, 10), "
                f"equilibrium({own}) or disease_free({own})"
            )
        return Formula("flow", value=own) if is_flow else name(own)

    def _meaning_of_measure(self, word: str, of_a_moment: bool) -> Formula:
        infected = total(population.infected_persons(self.model))
        if word in _OF_THE_THRESHOLD:
            return Formula(word)
        if word == "infected":
            return infected if of_a_moment else Formula("equilibrium", (infected,))
        if word in OF_A_MOMENT:
            return Formula(word) if of_a_moment else Formula("final", (Formula(word),))
        if word == "final_infected":
            return Formula("final", (infected,))
        if word == "averted":
            infections = Formula("final", (Formula("infections"),))
            return minus(self._in_base(infections), infections)
        return Formula("closed_form", value=word)

    def _in_base(self, formula: Formula) -> Formula:
        base = self.scenario.base
        if base is None:
            raise ValueError(f"this needs a base to compare with, but {self.scenario.short_name} has none")
        flows = {flow.name for flow in base.model.flows}
        for part in formula.parts():
            is_absent = part.op == "name" and part.value not in base.model.symbols
            if is_absent or (part.op == "flow" and part.value not in flows):
                raise ValueError(f"the model of the base, {base.name}, has no '{part.value}'")
        return Formula("base", (formula,))

    def _changes_in_a_run(self, own: str) -> bool:
        used = self.model.used_by([name(own)])
        has_time = any(each.value.has_time for each in self.model.definitions if each.name in used)
        return has_time or not used.isdisjoint(self.model.state)

    def _parameter(self, argument: Formula, function: str) -> str:
        own = _bare(argument)
        if own not in self.model.parameter:
            hint = suggest(own, self.model.parameter)
            raise ValueError(f"{function} needs a parameter of the model, not '{shorten(own)}'; {hint}")
        return own

    def _infected_state(self, argument: Formula) -> str:
        own = _bare(argument)
        if own not in self.model.infected:
            raise ValueError(f"R0_of needs infected states, not '{shorten(own)}'; {suggest(own, self.model.infected)}")
        return own


def _quantity(op: str, *arguments: Formula) -> Formula:
    return call(op, *arguments)


def _marked(mark: str, argument: Formula) -> Formula:
    if argument.op != "name":
        raise ValueError(f"{mark}(…) takes one name")
    return name(f"{mark}({argument.value})")


def _bare(argument: Formula) -> str:
    text = as_text(argument)
    return text[len("model(") : -1] if text.startswith("model(") else text


def _extent(formula: Formula, of_definitions: Mapping[str, tuple[int, int]]) -> tuple[int, int]:
    """Its number of parts and its depth, with the definitions written out. It is refused past the limits."""
    if formula.op == "name":
        return of_definitions.get(formula.value, (1, 1))
    extents = [_extent(argument, of_definitions) for argument in formula.args]
    parts = 1 + sum(count for count, _ in extents)
    depth = 1 + max((levels for _, levels in extents), default=0)
    if parts > limits.CLAIM_PARTS or depth > 2 * FORMULA_NESTING:
        raise ValueError(
            f"with its definitions written out, it is past the limit of {limits.CLAIM_PARTS:,} parts "
            f"or {2 * FORMULA_NESTING} levels"
        )
    return parts, depth
