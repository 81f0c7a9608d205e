"""The parts of SBML that are not supported, each found by name."""

from collections.abc import Collection, Iterator
from typing import Any

from hivrepro.errors import shorten
from hivrepro.model import events
from hivrepro.model.formula import number
from hivrepro.model.model import Event


def key_of(element: Any) -> str:
    """How an error names an element, as in 'reaction infection'."""
    return f"{element.getElementName()} {shorten(element.getId())}".strip()


def references_of(reaction: Any) -> list[Any]:
    return [*reaction.getListOfReactants(), *reaction.getListOfProducts()]


def unsupported(model: Any, assigned: Collection[str]) -> Iterator[tuple[str, str]]:
    """The key of each such part, and what it is. `assigned` are the ids that have a rule or an initial assignment."""
    with_a_rule = set()
    for position, rule in enumerate(model.getListOfRules(), 1):
        if rule.isAlgebraic():
            yield f"algebraicRule {rule.getIdAttribute() or position}", "an algebraic rule"
        elif rule.getVariable() in with_a_rule:
            yield f"rule for {rule.getVariable()}", "a second rule for one variable"
        with_a_rule.add(rule.getVariable())

    for constraint in model.getListOfConstraints():
        yield key_of(constraint), "a constraint"
    for element in (model, *model.getListOfSpecies()):
        if element.isSetConversionFactor():
            yield key_of(element), "a conversionFactor"

    for reaction in model.getListOfReactions():
        if reaction.getFast():
            yield key_of(reaction), "a fast reaction"
        if not reaction.isSetKineticLaw():
            yield key_of(reaction), "a reaction without a kineticLaw"
        for reference in references_of(reaction):
            if reference.getId() in assigned or _has_formula(reference):
                yield key_of(reaction), "a stoichiometry given by a formula (stoichiometryMath or a rule)"

    for event in model.getListOfEvents():
        if event.isSetPriority():
            yield key_of(event), "an event's priority"


def why_unsupported(event: Event, is_persistent: bool, changing: set[str]) -> str:
    """Empty if the event is supported. `changing` are the names whose values change during a run."""
    for name in (*event.when.names, *event.delay.names):
        if name in changing:
            return f"its trigger or delay depends on {name}; only events at set times are supported"
    if not events.is_at_set_times(event.when) or event.delay.has_time:
        return "its trigger is not linear in time; only events at set times are supported"
    if event.delay == number(0):
        return ""

    values = event.assignments.values()
    values_change = any(value.has_time or changing.intersection(value.names) for value in values)
    if event.uses_values_from_trigger and values_change:
        return "a delay is not supported with values that are taken at the trigger and change during a run"
    if not is_persistent:
        return "a delay is not supported with a trigger that is not persistent"
    return ""


def _has_formula(reference: Any) -> bool:
    return reference.isSetStoichiometryMath() and not reference.getStoichiometryMath().getMath().isNumber()
