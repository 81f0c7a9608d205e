"""An SBML model as a draft of ours. States are amounts. `sid` is an element's id, an SId in SBML's terms."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs import limits
from hivrepro.inputs.model_files.draft import Draft, Written, constant
from hivrepro.inputs.model_files.equations import add_flows_of_rate_rules
from hivrepro.inputs.model_files.sbml_file import open_sbml
from hivrepro.inputs.model_files.sbml_math import MathReader
from hivrepro.inputs.model_files.sbml_unsupported import key_of, references_of, unsupported, why_unsupported
from hivrepro.model import largest as model_limits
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
        self.stoichiometries = {}
        for reaction in model.getListOfReactions():
            for reference in references_of(reaction):
                if reference.isSetId():
                    self.stoichiometries[reference.getId()] = reference
        self.sizes: dict[str, Formula] = {}
        """For each species whose id stands for a concentration, its compartment."""

    def read(self) -> Draft:
        model = self.model
        for key, what in unsupported(model, assigned={*self.rules, *self.starts}):
            raise InputError(self.path, key, f"{what} is not supported")
        listed = (*model.getListOfSpecies(), *model.getListOfParameters(), *model.getListOfCompartments())
        for element in (*listed, *model.getListOfReactions()):
            if element.getId() in self.elements:
                raise InputError(self.path, key_of(element), "repeats an id")
            self.elements[element.getId()] = element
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
        self._add_events()
        self._name_rates()
        return self.draft

    def _note_concentration(self, species: Any) -> None:
        home = self.model.getCompartment(species.getCompartment())
        if home is None:
            raise InputError(self.path, key_of(species), f"unknown compartment '{shorten(species.getCompartment())}'")
        rule = self.rules.get(species.getId())
        is_assigned = rule and rule.isAssignment()
        has_size = home.getSpatialDimensionsAsDouble() != 0
        if has_size and not species.getHasOnlySubstanceUnits() and not is_assigned:
            self.sizes[species.getId()] = name(home.getId())

    def _declare(self, element: Any) -> None:
        """A species, parameter or compartment becomes a definition, a state or a parameter of ours."""
        sid = element.getId()
        rule = self.rules.get(sid)
        is_species = element.getElementName() == "species"
        is_reacting = is_species and not element.getBoundaryCondition() and not element.getConstant()

        if rule and rule.isAssignment():
            value = self._written(rule.getMath(), f"assignmentRule for {sid}")
            self.draft.definitions[sid] = {"value": value, "meaning": _label(element)}
            return

        start = self._start(element)
        if rule or is_reacting:
            signed = not is_species or element.getInitialAmount() < 0 or element.getInitialConcentration() < 0
            self.draft.states[sid] = {"label": _label(element), "signed": signed}
            if start:
                self.draft.states[sid]["initial"] = start
        else:
            self.draft.parameters[sid] = {"meaning": _label(element)}
            if start:
                self.draft.parameters[sid]["value"] = start

    def _start(self, element: Any) -> Written | None:
        """Its value at time 0, if the file gives one."""
        sid = element.getId()
        kind = element.getElementName()
        key = key_of(element)
        if sid in self.starts:
            written = self._written(self.starts[sid].getMath(), f"initialAssignment for {sid}")
            return written._replace(formula=self._amount(sid, written.formula))

        if kind == "compartment":
            size = element.getSize() if element.isSetSize() else 1
            return constant(size, self.path, key)
        if kind != "species":
            return constant(element.getValue(), self.path, key) if element.isSetValue() else None
        if element.isSetInitialConcentration():
            concentration = number(element.getInitialConcentration())
            amount = call("mul", concentration, name(element.getCompartment()))
            return Written(amount, self.path, key)
        if element.isSetInitialAmount():
            return constant(element.getInitialAmount(), self.path, key)
        return None

    def _add_reaction(self, reaction: Any) -> None:
        local = self._add_local_parameters(reaction)
        self.draft.flows[reaction.getId()] = {
            "changes": self._changes(reaction),
            "rate": self._written(reaction.getKineticLaw().getMath(), key_of(reaction), local),
        }

    def _add_local_parameters(self, reaction: Any) -> dict[str, Formula]:
        """Gives what each one's id stands for within the reaction."""
        law = reaction.getKineticLaw()
        parameters = law.getListOfLocalParameters() if self.model.getLevel() > 2 else law.getListOfParameters()
        local = {}
        for parameter in parameters:
            sid = unused(f"{reaction.getId()}_{parameter.getId()}", self.elements)
            self.elements[sid] = parameter
            local[parameter.getId()] = name(sid)
            self.draft.parameters[sid] = {"meaning": f"{parameter.getId()} in {reaction.getId()}"}
            if parameter.isSetValue():
                self.draft.parameters[sid]["value"] = constant(parameter.getValue(), self.path, key_of(reaction))
        return local

    def _changes(self, reaction: Any) -> dict[str, float]:
        key = key_of(reaction)
        changes: dict[str, float] = {}
        for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
            for reference in references:
                sid = reference.getSpecies()
                species = self.model.getSpecies(sid)
                if species is None:
                    hint = suggest(sid, self.draft.states)
                    raise InputError(self.path, key, f"unknown species '{shorten(sid)}'; {hint}")
                if species.getBoundaryCondition():
                    continue
                if sid in self.rules or species.getConstant():
                    raise InputError(self.path, key, f"changes {sid}, which is constant or has a rule of its own")
                changes[sid] = changes.get(sid, 0.0) + sign * _stoichiometry(reference)
        return {state: change for state, change in changes.items() if change}

    def _add_rate_rules(self) -> None:
        equations = {}
        for sid, rule in self.rules.items():
            if not rule.isRate():
                continue
            key = f"rateRule for {sid}"
            if sid in self.sizes and self.sizes[sid].value in self.rules:
                raise InputError(self.path, key, "is not supported in a compartment that changes")
            written = self._written(rule.getMath(), key)
            equations[sid] = self._amount(sid, written.formula)

        for state, formula in equations.items():
            self.draft.rate_rules[state] = Written(formula, self.path, f"rateRule for {state}")
        if equations:
            add_flows_of_rate_rules(self.draft)

    def _add_events(self) -> None:
        """Each must happen at times, and with a delay take values, that are known before the run."""
        written = list(self.model.getListOfEvents())
        events = [self._event(element, position) for position, element in enumerate(written, 1)]

        changing = {*self.draft.states, *self.draft.definitions, *self.draft.flows}
        for event in events:
            changing.update(event.assignments)
        for event, element in zip(events, written, strict=True):
            cause = why_unsupported(event, element.getTrigger().getPersistent(), changing)
            if cause:
                raise InputError(self.path, event.name, cause)
        self.draft.events = [event for event in events if event.assignments]

    def _event(self, event: Any, position: int) -> Event:
        key = f"event {shorten(event.getId()) or position}"
        assignments = {}
        for assignment in event.getListOfEventAssignments():
            sid = self._assignable(assignment.getVariable(), key)
            if sid in self.draft.definitions or self.elements[sid].getElementName() == "compartment":
                raise InputError(self.path, key, f"setting {sid}, a compartment or a rule's variable, is not supported")
            written = self._written(assignment.getMath(), key)
            assignments[sid] = self._amount(sid, written.formula)

        trigger = event.getTrigger()
        condition = trigger.getMath() if trigger else None
        when = as_condition(self._math(condition, key, self._written_out))
        delay = number(0)
        if event.isSetDelay():
            delay = self._math(event.getDelay().getMath(), key, self._written_out)
        held_before = self.model.getLevel() < 3 or trigger.getInitialValue()
        return Event(key, when, assignments, held_before, delay, event.getUseValuesFromTriggerTime())

    def _name_rates(self) -> None:
        """A reaction's id in a formula stands for its rate, so each that is used becomes a definition."""
        draft = self.draft
        formulas = []
        for entry in (*draft.names.values(), *draft.flows.values()):
            formulas += [value.formula for value in entry.values() if isinstance(value, Written)]
        for event in draft.events:
            formulas += event.assignments.values()

        for formula in formulas:
            for sid in formula.names:
                if self.elements[sid].getElementName() == "reaction":
                    draft.definitions[sid] = {"value": draft.flows[sid]["rate"], "meaning": f"Rate of {sid}"}

    def _assignable(self, sid: str, key: str) -> str:
        if sid in self.stoichiometries:
            raise InputError(self.path, key, f"setting the stoichiometry {sid} is not supported")
        if sid not in self.elements or self.elements[sid].getElementName() == "reaction":
            raise InputError(self.path, key, f"'{shorten(sid)}' is no species, parameter or compartment")
        return sid

    def _amount(self, sid: str, value: Formula) -> Formula:
        """`value` as an amount, if the id stands for a concentration."""
        if sid in self.sizes:
            return call("mul", value, self.sizes[sid])
        return value

    def _meaning(self, sid: str) -> Formula:
        """What an id stands for in the file's formulas."""
        if sid in self.stoichiometries:
            return number(_stoichiometry(self.stoichiometries[sid]))
        if sid not in self.elements:
            raise ValueError(f"unknown name '{shorten(sid)}'; {suggest(sid, self.elements)}")
        if sid in self.sizes:
            return call("div", name(sid), self.sizes[sid])
        return name(sid)

    def _written_out(self, sid: str) -> Formula:
        """A trigger may reach time by way of assignment rules."""
        if sid in self.draft.definitions:
            return self.math.read(self.rules[sid].getMath(), self._written_out)
        return self._meaning(sid)

    def _written(self, node: Any, key: str, local: dict[str, Formula] | None = None) -> Written:
        """`local` are a reaction's own parameters, which hide others of the same id."""

        def meaning(sid: str) -> Formula:
            if local and sid in local:
                return local[sid]
            return self._meaning(sid)

        formula = self._math(node, key, meaning)
        return Written(as_number(formula), self.path, key)

    def _math(self, node: Any, key: str, meaning: Callable[[str], Formula]) -> Formula:
        try:
            return self.math.read(node, meaning)
        except ValueError as error:
            raise InputError(self.path, key, str(error)) from None


def _name(element: Any) -> str:
    return " ".join(element.getName().split())


def _label(element: Any) -> str:
    """Empty where the name only repeats the id."""
    name = _name(element)
    return "" if name == element.getId() else shorten(name, limits.TITLE)


def _stoichiometry(reference: Any) -> float:
    if reference.isSetStoichiometryMath():
        return float(reference.getStoichiometryMath().getMath().getValue())
    stoichiometry = float(reference.getStoichiometry())
    return 1.0 if math.isnan(stoichiometry) else stoichiometry


def _unit_of_time(model: Any) -> str:
    """By default years: many files leave it out or at SBML's default of seconds. The model's YAML can name it."""
    definition = model.getUnitDefinition(model.getTimeUnits() or "time")
    if not definition or definition.getNumUnits() != 1:
        return "year"
    unit = definition.getUnit(0)
    if not unit.isSecond():
        return "year"

    seconds = unit.getMultiplier() * 10.0 ** min(unit.getScale(), 30)
    for label, length in SECONDS.items():
        if math.isclose(seconds, length, rel_tol=0.03):
            return label
    return "year"
