"""The names that a claim's formula may use in one scenario, and what each means there.

A formula is first parsed as it is written. Resolving it then writes out the paper's definitions, and replaces each
word by the operation that it stands for. A fault is a ValueError that says what to write.
"""

from collections.abc import Collection, Mapping
from functools import cached_property, partial
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from hivrepro.errors import shorten, suggest
from hivrepro.inputs import limits
from hivrepro.model import parsing, population
from hivrepro.model.formula import Formula, as_number, call, minus, name, number
from hivrepro.model.largest import FORMULA_NESTING, STATES
from hivrepro.model.model import total
from hivrepro.model.parsing import Function, taking
from hivrepro.model.printing import as_text
from hivrepro.model.quantities import (
    ALONG_THE_RUN,
    AT_REST,
    COUNTS,
    EIGENVALUES,
    OF_A_MOMENT,
    OF_THE_THRESHOLD,
    QUANTITIES,
    SLOPES,
    outermost_quantities,
    replaced,
)
from hivrepro.model.scenario import Scenario

_OF_THE_THRESHOLD = ("R0", "R0_start", "growth_rate")
_COUNTS = ("infected", *COUNTS)
_MEASURES = (*_OF_THE_THRESHOLD, *_COUNTS, "final_infected", "averted")
_YIELDING = ("Rt", "endemic_count")
"""Measures that give way to a model's or a paper's own name."""
_ARGUMENTS = dict.fromkeys((*AT_REST, *ALONG_THE_RUN, *EIGENVALUES, "critical", "base"), 1)
_ARGUMENTS |= dict.fromkeys(("at", *SLOPES), 2)
_MOST_LEVELS = 2 * FORMULA_NESTING


class _Extent(NamedTuple):
    parts: int
    depth: int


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
        self._closed_forms = [word for word in closed_forms if word.isidentifier()]
        users_own = {*self.model.symbols, *self._flows, *definitions}
        self._measures = {*_MEASURES, *self._closed_forms, *(word for word in _YIELDING if word not in users_own)}
        self._known = users_own | self._measures
        self._parsed: dict[str, Formula] = {}

    def formula(self, text: str, of_a_moment: bool = False) -> Formula:
        """A text, ready to compute. `of_a_moment` lets states stand by themselves, as in a figure over time."""
        return self.resolved(self.parsed(text), of_a_moment=of_a_moment)

    def quantity(self, text: str, of_a_moment: bool = False) -> Formula:
        """As `formula`, but a comparison counts as 1 or 0."""
        return as_number(self.formula(text, of_a_moment))

    @cached_property
    def measures(self) -> dict[str, Formula]:
        """The formula of each name that may follow the dot in `of: fig02.equilibrium.I`."""
        base = self.scenario.base
        words = [*self._closed_forms, *_MEASURES, "endemic_count"]
        found = {word: self._meaning_of_measure(word, False) for word in words if base or word != "averted"}
        for op in (*AT_REST, "final"):
            found |= {f"{op}.{state}": Formula(op, (name(state),)) for state in self.model.state}
        for state in self.model.infected:
            if base and state in base.model.state:  # In percent of the base's.
                at_equilibrium = found[f"equilibrium.{state}"]
                ratio = call("div", at_equilibrium, Formula("base", (at_equilibrium,)))
                found[f"change.{state}"] = call("mul", number(100), minus(ratio, number(1)))
        return found

    def with_values(self, formula: Formula, values: Mapping[str, float]) -> Formula:
        """The formula in this scenario with other values of parameters."""
        for key, value in values.items():
            parameter = self.model.parameter[self._parameter(name(key), "set")]
            if not parameter.minimum <= value <= parameter.maximum:
                raise ValueError(
                    f"{key} = {value:g} is outside its range, {parameter.minimum:g} to {parameter.maximum:g}"
                )
        return Formula("with", (formula,), tuple(values.items())) if values else formula

    def parsed(self, text: str) -> Formula:
        """The formula as it is written, with nothing resolved."""
        functions = {}
        for word in (*self._measures, *_YIELDING):  # R0() is the measure, even where the model has a parameter R0.
            functions[word] = taking(0, partial(name, f"{word}()"))
        for word in ("model", "flow"):
            functions[word] = taking(1, partial(_marked, word))
        for word, arguments in _ARGUMENTS.items():
            functions[word] = taking(arguments, partial(call, word))
        for word in ("R0_of", "Rt_of"):
            functions[word] = Function(range(1, STATES + 1), partial(call, word))
        return parsing.parsed(text, self._known, functions, self.model.state).formula

    def definitions_in(self, formula: Formula) -> dict[str, Formula]:
        """The paper's definitions that a parsed formula needs, each after those that it uses."""
        uses: dict[str, list[str]] = {}
        pending = self._defined_names(formula)
        while pending:
            symbol = pending.pop()
            if symbol not in uses:
                uses[symbol] = self._defined_names(self._definition(symbol))
                pending += uses[symbol]

        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = error.args[1]
            raise DefinitionError(circle[0], f"is defined by itself: {shorten(' → '.join(circle), 200)}") from None
        return {symbol: self._parsed[symbol] for symbol in order}

    def resolved(
        self, formula: Formula, definitions: Mapping[str, Formula] | None = None, of_a_moment: bool = False
    ) -> Formula:
        """A parsed formula, ready to compute. `definitions` replace the paper's, as when a correction is tried."""
        needed = self.definitions_in(formula)
        needed.update(definitions or {})

        written_out: dict[str, Formula] = {}
        extents: dict[str, _Extent] = {}
        for symbol, value in needed.items():
            extents[symbol] = _extent(value, extents)
            written_out[symbol] = value.substituted(written_out)
        _extent(formula, extents)
        return self._resolve(formula.substituted(written_out), of_a_moment)

    def _defined_names(self, formula: Formula) -> list[str]:
        return [word for word in formula.names if word in self._texts]

    def _definition(self, symbol: str) -> Formula:
        if symbol in self.model.symbols or symbol in self._flows or symbol in self._measures:
            what = "a measure" if symbol in self._measures else "a name of the model"
            cause = f"is already {what}; give the paper's own another name, such as {symbol}_paper"
            raise DefinitionError(symbol, cause)
        if symbol not in self._parsed:
            try:
                self._parsed[symbol] = self.parsed(self._texts[symbol])
            except ValueError as error:
                raise DefinitionError(symbol, error) from None
        return self._parsed[symbol]

    def _resolve(self, formula: Formula, of_a_moment: bool) -> Formula:
        op = formula.op
        args = formula.args
        if op == "name":
            return self._meaning(formula.value, of_a_moment)
        if op == "time" and not of_a_moment:
            raise ValueError("the time t has a value only inside at(…), final(…), peak(…) or total(…)")

        if op in (*EIGENVALUES, "Rt_of") and not of_a_moment:
            raise ValueError(f"{op}(…) belongs to a state; say which, as in endemic({op}(…))")
        if op in EIGENVALUES:
            return Formula(op, value=self._position(args[0], op))
        if op in ("R0_of", "Rt_of"):
            states = dict.fromkeys(self._infected_state(argument, op) for argument in args)
            return Formula("Rt" if op == "Rt_of" else op, value=tuple(states))
        if op == "critical":
            return Formula(op, value=self._parameter(args[0], op))
        if op in SLOPES:
            quantity = self._resolve(args[0], of_a_moment=False)
            return Formula(op, (quantity,), value=self._parameter(args[1], op))
        if op == "base":
            return self._in_base(self._resolve(args[0], of_a_moment=False))
        if op in QUANTITIES:  # Such as peak(X), or at(X, time).
            times = [self._resolve(argument, of_a_moment=False) for argument in args[1:]]
            subject = self._resolve(args[0], of_a_moment=True)
            return self._read_at(op, subject, times)

        resolved = tuple(self._resolve(argument, of_a_moment) for argument in args)
        return formula._replace(args=resolved)

    def _read_at(self, op: str, subject: Formula, times: list[Formula]) -> Formula:
        """A formula of a moment inside a word such as equilibrium. That word is never just ignored."""
        inner = outermost_quantities(subject)
        of_parameters = [part for part in inner if _follows_from_parameters(part)]
        if op == "at":  # For the parameters of that time.
            subject = replaced(
                subject, {part: Formula("as_of", (part, *times)) if part in of_parameters else part for part in inner}
            )
        keeps_its_meaning = op in ("at", "final", "disease_free") and inner == of_parameters
        changes_with_time = bool(self.scenario.timeline) or self.model.has_time
        would_be_ignored = not self._varies(subject) or (op in ALONG_THE_RUN and of_parameters and changes_with_time)
        if inner and would_be_ignored and not keeps_its_meaning:
            return Formula("no_value", value=(op, inner[0].op))
        return Formula(op, (subject, *times))

    def _varies(self, formula: Formula) -> bool:
        """Whether a resolved formula has another value at another moment."""
        if formula.op in QUANTITIES:
            return False
        if formula.op == "name":
            return self._changes_in_a_run(formula.value) or formula.value in self.scenario.changing
        return formula.op in ("time", *OF_A_MOMENT) or any(map(self._varies, formula.args))

    def _position(self, argument: Formula, function: str) -> int:
        states = len(self.model.states)
        if argument.op != "number" or argument.value not in range(1, states + 1):
            raise ValueError(f"{function} needs a whole number from 1 to {states}; 1 has the largest real part")
        return int(argument.value)

    def _meaning(self, written: str, of_a_moment: bool) -> Formula:
        """What a name stands for. It may be written as x, x(), model(x) or flow(x)."""
        if written.endswith("()"):
            return self._meaning_of_measure(written.removesuffix("()"), of_a_moment)
        mark, _, word = written.removesuffix(")").rpartition("(")
        is_symbol = word in self.model.symbols and mark != "flow"
        is_flow = word in self._flows and mark != "model"
        is_measure = word in self._measures and not mark

        if not is_symbol and not is_flow:
            if not is_measure:
                raise ValueError(f"{written} names nothing in the model; {suggest(word, self._known)}")
            return self._meaning_of_measure(word, of_a_moment)

        if is_symbol and is_flow:
            raise ValueError(f"'{word}' has two meanings here: write flow({word}) for the flow, or else model({word})")
        models_own_comes_first = of_a_moment and word in _COUNTS
        if is_measure and not models_own_comes_first:
            marked = f"flow({word})" if is_flow else f"model({word})"
            raise ValueError(
                f"'{word}' has two meanings here: write {word}() for what hivrepro computes, "
                f"or {marked} for the model's own"
            )
        if not of_a_moment and (is_flow or self._changes_in_a_run(word)):
            raise ValueError(
                f"'{word}' changes during a run; say when, as in final({word}), at({word}, 10), "
                f"equilibrium({word}) or disease_free({word})"
            )
        return Formula("flow", value=word) if is_flow else name(word)

    def _meaning_of_measure(self, word: str, of_a_moment: bool) -> Formula:
        infected = total(population.infected_persons(self.model))
        if word in _OF_THE_THRESHOLD:
            return Formula(word)
        if word == "infected":
            return infected if of_a_moment else Formula("equilibrium", (infected,))
        if word == "endemic_count":
            return Formula(word)
        if word == "Rt":
            if not of_a_moment:
                raise ValueError("'Rt' changes during a run; say when, as in at(Rt, 10) or equilibrium(Rt)")
            return Formula(word, value=tuple(self.model.infected))
        if word in COUNTS:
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
        known = {"name": set(base.model.symbols), "flow": {flow.name for flow in base.model.flows}}
        for part in formula.parts():
            if part.op in known and part.value not in known[part.op]:
                raise ValueError(f"the model of the base, {base.name}, has no '{part.value}'")
        return Formula("base", (formula,))

    def _changes_in_a_run(self, symbol: str) -> bool:
        used = self.model.used_by([name(symbol)])
        definitions = [definition for definition in self.model.definitions if definition.name in used]
        uses_time = any(definition.value.has_time for definition in definitions)
        return uses_time or not used.isdisjoint(self.model.state)

    def _parameter(self, argument: Formula, function: str) -> str:
        word = _bare(argument)
        if word not in self.model.parameter:
            hint = suggest(word, self.model.parameter)
            raise ValueError(f"{function} needs a parameter of the model, not '{shorten(word)}'; {hint}")
        return word

    def _infected_state(self, argument: Formula, function: str) -> str:
        word = _bare(argument)
        if word not in self.model.infected:
            hint = suggest(word, self.model.infected)
            raise ValueError(f"{function} needs infected states, not '{shorten(word)}'; {hint}")
        return word


def _follows_from_parameters(quantity: Formula) -> bool:
    """Whether it is R0 or the like, which has a value for the parameters of any time."""
    quantities = {part.op for part in quantity.parts()} & set(QUANTITIES)
    return quantities <= {*OF_THE_THRESHOLD, *SLOPES, "critical", "disease_free", "closed_form"}


def _marked(mark: str, argument: Formula) -> Formula:
    """model(x) and flow(x) stay one name, with the mark in it, until they are resolved."""
    if argument.op != "name":
        raise ValueError(f"{mark}(…) takes one name")
    return name(f"{mark}({argument.value})")


def _bare(argument: Formula) -> str:
    """An argument's text, without model(…) around it."""
    text = as_text(argument)
    if text.startswith("model("):
        return text.removeprefix("model(").removesuffix(")")
    return text


def _extent(formula: Formula, of_definitions: Mapping[str, _Extent]) -> _Extent:
    """Its size with the definitions written out. It is refused past the limits."""
    if formula.op == "name":
        return of_definitions.get(formula.value, _Extent(parts=1, depth=1))
    inner = [_extent(argument, of_definitions) for argument in formula.args]
    parts = 1 + sum(extent.parts for extent in inner)
    depth = 1 + max((extent.depth for extent in inner), default=0)
    if parts > limits.CLAIM_PARTS or depth > _MOST_LEVELS:
        raise ValueError(
            f"with its definitions written out, it is past the limit of {limits.CLAIM_PARTS:,} parts "
            f"or {_MOST_LEVELS} levels"
        )
    return _Extent(parts, depth)
