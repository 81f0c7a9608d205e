"""An SBML model as a draft of ours. States are amounts. What is not supported is refused by name."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.model_files import rate_rules
from hivrepro.inputs.model_files.draft import Draft, Written, constant
from hivrepro.inputs.model_files.sbml_file import open_sbml
from hivrepro.inputs.model_files.sbml_math import MathReader
from hivrepro.model import events
from hivrepro.model import limits as model_limits
from hivrepro.model.formula import Formula, as_condition, as_number, call, name, number
from hivrepro.model.model import SECONDS, Event
from hivrepro.text import unused


def read_sbml(path: Path) -> Draft:
    document = open_sbml(path)
    try:
        return _Reader(path, document.getModel()).read()
    except RecursionError:
        raise InputError(path, "", f"nested deeper than the limit of {model_limits.FORMULA_NESTING} levels") from None


class _Reader:
    def __init__(self, path: Path, model: Any) -> None:
        self.path = path
        self.model = model
        self.math = MathReader(model)
        self.draft = Draft(title=shorten(_name(model), limits.TITLE), time=_unit_of_time(model))
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules()}
        self.starts = {entry.getSymbol(): entry for entry in model.getListOfInitialAssignments()}
        self.elements: dict[str, Any] = {}
        self.stoichiometries = {
            reference.getId(): reference
            for reaction in model.getListOfReactions()
            for reference in (*reaction.getListOfReactants(), *reaction.getListOfProducts())
            if reference.isSetId()
        }
        self.sizes: dict[str, Formula] = {}
        """For each species whose id stands for a concentration, its compartment."""

    def read(self) -> Draft:
        model = self.model
        if unsupported := next(self._unsupported(), None):
            key, what = unsupported
            raise InputError(self.path, key, f"{what} is not supported")
        listed = (*model.getListOfSpecies(), *model.getListOfParameters(), *model.getListOfCompartments())
        for element in (*listed, *model.getListOfReactions()):
            if self.elements.setdefault(element.getId(), element) is not element:
                raise InputError(self.path, _key(element), "repeats an id")
        for target in (*self.rules, *self.starts):
            self._assignable(target, f"rule or initial assignment for {shorten(target)}")
        for species in model.getListOfSpecies():
            self._note_concentration(species)
        for element in listed:
            self._declare(element)
        self.draft.flows = {reaction.getId(): {} for reaction in model.getListOfReactions()}
        self.draft.check_size(self.path)
        for reaction in model.getListOfReactions():
            self._add_reaction(reaction)
        self._add_rate_rules()
        self.draft.events = [self._event(event, i) for i, event in enumerate(model.getListOfEvents(), 1)]
        self._check_events()
        self.draft.events = [event for event in self.draft.events if event.assignments]
        self._name_rates()
        return self.draft

    def _note_concentration(self, species: Any) -> None:
        home = self.model.getCompartment(species.getCompartment())
        if home is None:
            raise InputError(self.path, _key(species), f"unknown compartment '{shorten(species.getCompartment())}'")
        rule = self.rules.get(species.getId())
        is_assigned = rule and rule.isAssignment()
        has_size = home.getSpatialDimensionsAsDouble() != 0
        if has_size and not species.getHasOnlySubstanceUnits() and not is_assigned:
            self.sizes[species.getId()] = name(home.getId())

    def _unsupported(self) -> Iterator[tuple[str, str]]:
        model = self.model
        for i, rule in enumerate(model.getListOfRules(), 1):
            if rule.isAlgebraic():
                yield f"algebraicRule {rule.getIdAttribute() or i}", "an algebraic rule"
            elif self.rules[rule.getVariable()].this != rule.this:
                yield f"rule for {rule.getVariable()}", "a second rule for one variable"
        for constraint in model.getListOfConstraints():
            yield _key(constraint), "a constraint"
        for element in (model, *model.getListOfSpecies()):
            if element.isSetConversionFactor():
                yield _key(element), "a conversionFactor"
        for reaction in model.getListOfReactions():
            if reaction.getFast():
                yield _key(reaction), "a fast reaction"
            if not reaction.isSetKineticLaw():
                yield _key(reaction), "a reaction without a kineticLaw"
            for reference in (*reaction.getListOfReactants(), *reaction.getListOfProducts()):
                formula = (
                    reference.isSetStoichiometryMath() and not reference.getStoichiometryMath().getMath().isNumber()
                )
                if formula or reference.getId() in (*self.rules, *self.starts):
                    yield _key(reaction), "a stoichiometry given by a formula (stoichiometryMath or a rule)"
        for event in model.getListOfEvents():
            if event.isSetPriority():
                yield _key(event), "an event's priority"

    def _declare(self, element: Any) -> None:
        own, key = element.getId(), _key(element)
        rule, is_species = self.rules.get(own), element.getElementName() == "species"
        if rule and rule.isAssignment():
            value = self._written(rule.getMath(), f"assignmentRule for {own}")
            self.draft.definitions[own] = {"value": value, "meaning": _label(element)}
        elif rule or (is_species and not element.getBoundaryCondition() and not element.getConstant()):
            signed = not is_species or element.getInitialAmount() < 0 or element.getInitialConcentration() < 0
            self.draft.states[own] = {"label": _label(element), "signed": signed}
            if start := self._start(element, key):
                self.draft.states[own]["initial"] = start
        else:
            self.draft.parameters[own] = {"meaning": _label(element)}
            if start := self._start(element, key):
                self.draft.parameters[own]["value"] = start

    def _start(self, element: Any, key: str) -> Written | None:
        own, kind = element.getId(), element.getElementName()
        if own in self.starts:
            written = self._written(self.starts[own].getMath(), f"initialAssignment for {own}")
            return written._replace(formula=self._amount(own, written.formula))
        if kind == "compartment":
            return constant(element.getSize() if element.isSetSize() else 1, self.path, key)
        if kind != "species":
            return constant(element.getValue(), self.path, key) if element.isSetValue() else None
        if element.isSetInitialConcentration():
            amount = call("mul", number(element.getInitialConcentration()), name(element.getCompartment()))
            return Written(amount, self.path, key)
        return constant(element.getInitialAmount(), self.path, key) if element.isSetInitialAmount() else None

    def _add_reaction(self, reaction: Any) -> None:
        local = self._add_local_parameters(reaction)
        self.draft.flows[reaction.getId()] = {
            "changes": self._changes(reaction),
            "rate": self._written(reaction.getKineticLaw().getMath(), _key(reaction), local),
        }

    def _add_local_parameters(self, reaction: Any) -> dict[str, Formula]:
        """Gives what each one's id stands for within the reaction."""
        law = reaction.getKineticLaw()
        parameters = law.getListOfLocalParameters() if self.model.getLevel() > 2 else law.getListOfParameters()
        local = {}
        for parameter in parameters:
            own = unused(f"{reaction.getId()}_{parameter.getId()}", self.elements)
            self.elements[own] = parameter
            local[parameter.getId()] = name(own)
            self.draft.parameters[own] = {"meaning": f"{parameter.getId()} in {reaction.getId()}"}
            if parameter.isSetValue():
                self.draft.parameters[own]["value"] = constant(parameter.getValue(), self.path, _key(reaction))
        return local

    def _changes(self, reaction: Any) -> dict[str, float]:
        key = _key(reaction)
        changes: dict[str, float] = {}
        for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for reference in references:
                own = reference.getSpecies()
                species = self.model.getSpecies(own)
                if species is None:
                    hint = suggest(own, self.draft.states)
                    raise InputError(self.path, key, f"unknown species '{shorten(own)}'; {hint}")
                if species.getBoundaryCondition():
                    continue
                if own in self.rules or species.getConstant():
                    raise InputError(self.path, key, f"changes {own}, which is constant or has a rule of its own")
                changes[own] = changes.get(own, 0.0) + sign * _stoichiometry(reference)
        return {state: change for state, change in changes.items() if change}

    def _add_rate_rules(self) -> None:
        equations, draft = {}, self.draft
        for own, rule in self.rules.items():
            if rule.isRate():
                if own in self.sizes and self.sizes[own].value in self.rules:
                    raise InputError(self.path, f"rateRule for {own}", "is not supported in a compartment that changes")
                equations[own] = self._amount(own, self._written(rule.getMath(), f"rateRule for {own}").formula)
        behind = self._states_behind()
        for own, changes, rate in rate_rules.flows_of(equations, behind):
            draft.flows[unused(own, draft.flows)] = {
                "changes": changes,
                "rate": Written(rate, self.path, f"rateRule for {list(changes)[-1]}"),
                "drawn_on": {state for used in rate.names for state in behind.get(used, ())},
            }

    def _states_behind(self) -> dict[str, set[str]]:
        """For each state, and each definition that uses one: the states that it depends on."""
        behind = {state: {state} for state in self.draft.states}
        uses = {own: entry["value"].formula.names for own, entry in self.draft.definitions.items()}
        for _ in range(model_limits.FORMULA_NESTING):
            found = {own: {state for used in names for state in behind.get(used, ())} for own, names in uses.items()}
            if all(states == behind.get(own, set()) for own, states in found.items()):
                break
            behind |= {own: states for own, states in found.items() if states}
        return behind

    def _event(self, event: Any, position: int) -> Event:
        key, trigger = f"event {shorten(event.getId()) or position}", event.getTrigger()
        assignments = {}
        for assignment in event.getListOfEventAssignments():
            own = self._assignable(assignment.getVariable(), key)
            if own in self.draft.definitions or self.elements[own].getElementName() == "compartment":
                raise InputError(self.path, key, f"setting {own}, a compartment or a rule's variable, is not supported")
            assignments[own] = self._amount(own, self._written(assignment.getMath(), key).formula)
        when = as_condition(self._math(trigger and trigger.getMath(), key, self._written_out))
        delay = self._math(event.getDelay().getMath(), key, self._written_out) if event.isSetDelay() else number(0)
        held_before = self.model.getLevel() < 3 or trigger.getInitialValue()
        return Event(key, when, assignments, held_before, delay, event.getUseValuesFromTriggerTime())

    def _check_events(self) -> None:
        """Each must happen at times, and with a delay take values, that are known before the run."""
        changing = {own for event in self.draft.events for own in event.assignments}
        changing |= {*self.draft.states, *self.draft.definitions, *self.draft.flows}
        for event, written in zip(self.draft.events, self.model.getListOfEvents(), strict=True):
            if cause := _why_unsupported(event, written.getTrigger().getPersistent(), changing):
                raise InputError(self.path, event.name, cause)

    def _name_rates(self) -> None:
        """A reaction's id in a formula stands for its rate."""
        draft = self.draft
        entries = (*draft.names.values(), *draft.flows.values())
        formulas = [value.formula for entry in entries for value in entry.values() if isinstance(value, Written)]
        formulas += [value for event in draft.events for value in event.assignments.values()]
        for own in dict.fromkeys(own for formula in formulas for own in formula.names):
            if self.elements[own].getElementName() == "reaction":
                draft.definitions[own] = {"value": draft.flows[own]["rate"], "meaning": f"Rate of {own}"}

    def _assignable(self, own: str, key: str) -> str:
        if own in self.stoichiometries:
            raise InputError(self.path, key, f"setting the stoichiometry {own} is not supported")
        if own not in self.elements or self.elements[own].getElementName() == "reaction":
            raise InputError(self.path, key, f"'{shorten(own)}' is no species, parameter or compartment")
        return own

    def _amount(self, own: str, value: Formula) -> Formula:
        return call("mul", value, self.sizes[own]) if own in self.sizes else value

    def _meaning(self, own: str) -> Formula:
        if own in self.stoichiometries:
            return number(_stoichiometry(self.stoichiometries[own]))
        if own not in self.elements:
            raise ValueError(f"unknown name '{shorten(own)}'; {suggest(own, self.elements)}")
        return call("div", name(own), self.sizes[own]) if own in self.sizes else name(own)

    def _written_out(self, own: str) -> Formula:
        """A trigger may reach time by way of assignment rules."""
        if own in self.draft.definitions:
            return self.math.read(self.rules[own].getMath(), self._written_out)
        return self._meaning(own)

    def _written(self, node: Any, key: str, local: dict[str, Formula] | None = None) -> Written:
        formula = self._math(node, key, lambda own: (local or {}).get(own) or self._meaning(own))
        return Written(as_number(formula), self.path, key)

    def _math(self, node: Any, key: str, meaning: Callable[[str], Formula]) -> Formula:
        try:
            return self.math.read(node, meaning)
        except ValueError as error:
            raise InputError(self.path, key, str(error)) from None


def _key(element: Any) -> str:
    return f"{element.getElementName()} {shorten(element.getId())}".strip()


def _name(element: Any) -> str:
    return " ".join(element.getName().split())


def _label(element: Any) -> str:
    """Empty where the name only repeats the id."""
    name = _name(element)
    return "" if name == element.getId() else shorten(name, limits.TITLE)


def _why_unsupported(event: Event, is_persistent: bool, changing: set[str]) -> str:
    """`changing` are the names whose values change during a run."""
    if moving := [own for own in (*event.when.names, *event.delay.names) if own in changing]:
        return f"its trigger or delay depends on {moving[0]}; only events at set times are supported"
    if not events.is_at_set_times(event.when) or event.delay.has_time:
        return "its trigger is not linear in time; only events at set times are supported"
    if event.delay == number(0):
        return ""
    values_change = any(value.has_time or changing & set(value.names) for value in event.assignments.values())
    if event.uses_values_from_trigger and values_change:
        return "a delay is not supported with values that are taken at the trigger and change during a run"
    return "" if is_persistent else "a delay is not supported with a trigger that is not persistent"


def _stoichiometry(reference: Any) -> float:
    if reference.isSetStoichiometryMath():
        return float(reference.getStoichiometryMath().getMath().getValue())
    return 1.0 if math.isnan(reference.getStoichiometry()) else float(reference.getStoichiometry())


def _unit_of_time(model: Any) -> str:
    """Many files leave it out or at SBML's default of seconds; the model's YAML file can name it."""
    definition = model.getUnitDefinition(model.getTimeUnits() or "time")
    if definition and definition.getNumUnits() == 1 and (unit := definition.getUnit(0)).isSecond():
        seconds = unit.getMultiplier() * 10.0 ** min(unit.getScale(), 30)
        return next((label for label, length in SECONDS.items() if math.isclose(seconds, length, rel_tol=0.03)), "year")
    return "year"
