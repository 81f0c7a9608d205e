"""A scenario as SBML Level 3 Version 2: flows as reactions, named quantities as rules, changes as events."""

import re
from html import escape
from typing import Any

import libsbml

from hivrepro.errors import Problem
from hivrepro.exchange.mathml import to_tree
from hivrepro.exchange.time_switches import Switches
from hivrepro.exchange.tolerances import Outline, Pulse
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.model.formula import TIME, call, minus, number
from hivrepro.model.model import SECONDS, Definition, Model, Parameter, Unit
from hivrepro.model.scenario import Scenario
from hivrepro.text import printable, unused

_HIV_INFECTION = "https://identifiers.org/DOID:526"
_HUMANS = "https://identifiers.org/taxonomy:9606"
_UNITS = {(0, 1): "{}", (0, -1): "per_{}", (1, -1): "persons_per_{}", (-1, -1): "per_person_{}"}
"""By the powers of persons and of time."""


def to_sbml(outline: Outline, heading: str, paper: PaperSpec | None = None) -> str:
    scenario = outline.scenario
    switches = Switches(outline)
    ours = switches.model
    ids = _Ids(scenario.model)
    ids.taken.update(switches.values[0])
    document = libsbml.SBMLDocument(3, 2)
    model = _set(document.createModel(), MetaId="model", Name=printable(heading))
    _describe(model, scenario, paper, outline.caveats(can_set_tolerance=False))
    _add_units(model, ours.time)
    _add_species(model, scenario, ids.new("population"))
    _add_parameters(model, scenario, switches)
    for definition in ours.definitions:
        _set(model.createAssignmentRule(), Variable=definition.name, Math=to_tree(definition.value))
    _add_reactions(model, ours, ids)
    _add_events(model, scenario, switches, ids)
    _add_pace(model, outline.pulses, ids)
    as_an_id = re.sub(r"\W|^(?=\d)", "_", ours.name, flags=re.ASCII)
    _set(model, Id=ids.new(as_an_id))
    # Units are checked in the tests: the check is slow, and a user's model need not name any.
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, False)
    document.setConsistencyChecks(libsbml.LIBSBML_CAT_MODELING_PRACTICE, False)
    errors = problems(document)
    if errors:
        raise Problem(f"{scenario.name}: the SBML is not consistent: {errors[0]}")
    return str(libsbml.writeSBMLToString(document))


class _Ids:
    """SBML has one namespace, where we let a flow share its name with a parameter."""

    def __init__(self, model: Model) -> None:
        self.taken = set(model.symbols)
        self.flows = {flow.name: self.new(flow.name) for flow in model.flows}

    def new(self, wish: str) -> str:
        chosen = unused(wish, self.taken)
        self.taken.add(chosen)
        return chosen


def reaction_ids(model: Model) -> dict[str, str]:
    return _Ids(model).flows


def problems(document: Any, least: int = libsbml.LIBSBML_SEV_ERROR) -> list[str]:
    """What libSBML's consistency check reports at or above a severity."""
    document.checkConsistency()
    found = (document.getError(i) for i in range(document.getNumErrors()))
    return [problem.getMessage() for problem in found if problem.getSeverity() >= least]


def _set(element: Any, **attributes: Any) -> Any:
    """Call the setter of each attribute. libSBML reports a refused value by its return code alone."""
    for name, value in attributes.items():
        setter = getattr(element, f"set{name}")
        if setter(value) not in (None, libsbml.LIBSBML_OPERATION_SUCCESS):
            raise Problem(f"libSBML refused {name} = {value!r} on a {element.getElementName()}")
    return element


def _unit(unit: Unit, time: str) -> str:
    """Empty where it is not known."""
    if unit.powers is None:
        return ""
    of_persons, of_time = unit.powers
    if of_time:
        return _UNITS[unit.powers].format(time)
    return "item" if of_persons else "dimensionless"


def _add_units(model: Any, time: str) -> None:
    for (persons, power), form in _UNITS.items():
        unit = form.format(time)
        definition = _set(model.createUnitDefinition(), Id=unit, Name=unit.replace("_", " "))
        _set(definition.createUnit(), Kind=libsbml.UNIT_KIND_SECOND, Exponent=power, Scale=0, Multiplier=SECONDS[time])
        if persons:
            _set(definition.createUnit(), Kind=libsbml.UNIT_KIND_ITEM, Exponent=persons, Scale=0, Multiplier=1)
    _set(model, TimeUnits=time, SubstanceUnits="item", ExtentUnits="item", VolumeUnits="dimensionless")


def _describe(model: Any, scenario: Scenario, paper: PaperSpec | None, caveats: list[str]) -> None:
    ours = scenario.model
    lines = [f"{ours.title}, scenario {scenario.name}, to be run for {scenario.years:g} {ours.time}s."]
    if paper:
        lines.append(f"From: {paper.title}. {paper.citation}")
    lines += ["Exported by hivrepro. This model illustrates; it is no basis for health decisions.", *caveats]
    paragraphs = "".join(f"<p>{escape(printable(line))}</p>" for line in lines)
    _set(model, Notes=f'<body xmlns="http://www.w3.org/1999/xhtml">{paragraphs}</body>')
    if paper:
        _annotate(model, paper)


def _annotate(model: Any, paper: PaperSpec) -> None:
    citation = escape(printable(f"{paper.title}. {paper.citation}"))
    tag = "dcterms:bibliographicCitation"
    _set(model, Annotation=f'<{tag} xmlns:dcterms="http://purl.org/dc/terms/">{citation}</{tag}>')
    if re.search(r"\bHIV\b", paper.title):
        for qualifier, resource in ((libsbml.BQB_IS_VERSION_OF, _HIV_INFECTION), (libsbml.BQB_HAS_TAXON, _HUMANS)):
            term = _set(libsbml.CVTerm(libsbml.BIOLOGICAL_QUALIFIER), BiologicalQualifierType=qualifier)
            term.addResource(resource)
            model.addCVTerm(term)
    if paper.doi:
        term = _set(libsbml.CVTerm(libsbml.MODEL_QUALIFIER), ModelQualifierType=libsbml.BQM_IS_DESCRIBED_BY)
        term.addResource(f"https://identifiers.org/doi:{printable(paper.doi)}")
        model.addCVTerm(term)


def _add_species(model: Any, scenario: Scenario, home: str) -> None:
    compartment = _set(model.createCompartment(), Id=home, Name="Population", Constant=True, Size=1)
    _set(compartment, Units="dimensionless", SpatialDimensions=3)
    for state in scenario.model.states:
        species = _set(model.createSpecies(), Id=state.name, Name=printable(state.label), Compartment=home)
        _set(species, SubstanceUnits="item", InitialAmount=scenario.initial[state.name], HasOnlySubstanceUnits=True)
        _set(species, BoundaryCondition=False, Constant=False)


def _add_parameters(model: Any, scenario: Scenario, switches: Switches) -> None:
    """In SBML our definitions are parameters too, which rules set."""
    ours = switches.model
    values = scenario.phases[0]
    changing = set().union(*scenario.steps.values(), *scenario.jumps.values())
    parts: list[Parameter | Definition] = [*ours.parameters, *ours.definitions]
    for part in parts:
        is_constant = part.name in values and part.name not in changing
        parameter = _set(model.createParameter(), Id=part.name, Name=printable(part.meaning))
        _set(parameter, Units=_unit(part.unit, ours.time), Constant=is_constant)
        if part.name in values:
            _set(parameter, Value=values[part.name])
    for switch, value in switches.values[0].items():
        parameter = _set(model.createParameter(), Id=switch, Value=value, Constant=False, Units="dimensionless")
        _set(parameter, Name="A function of time, set by events up to the run's end")


def _add_reactions(model: Any, ours: Model, ids: _Ids) -> None:
    for flow in ours.flows:
        if not flow.changes:
            continue
        reaction = _set(model.createReaction(), Id=ids.flows[flow.name], Reversible=flow.signed)
        _set(reaction, Name=flow.name.replace("_", " ", 1))
        for name, change in flow.changes.items():
            create = reaction.createReactant if change < 0 else reaction.createProduct
            _set(create(), Species=name, Stoichiometry=abs(change), Constant=True)
        for name in flow.rate.names:
            if name in ours.state and name not in flow.changes:
                _set(reaction.createModifier(), Species=name)
        _set(reaction.createKineticLaw(), Math=to_tree(flow.rate))


def _add_pace(model: Any, pulses: list[Pulse], ids: _Ids) -> None:
    """A variable that no rate uses, and that rises faster near each pulse. To follow it, a solver must slow down."""
    if not pulses:
        return
    terms = []
    for time, width in pulses:  # 1 / sqrt((t - time)² + width²)
        squared_distance = call("pow", minus(TIME, number(time)), number(2))
        with_width = call("add", squared_distance, number(width**2))
        terms.append(call("pow", with_width, number(-0.5)))
    pace = ids.new("pace")
    _set(model.createParameter(), Id=pace, Name="Keeps a solver from stepping over a pulse", Value=1, Constant=False)
    _set(model.createRateRule(), Variable=pace, Math=to_tree(call("add", *terms)))


def _add_events(model: Any, scenario: Scenario, switches: Switches, ids: _Ids) -> None:
    """One for each time at which anything changes. One without assignments makes a solver stop where a rate turns."""
    ours = scenario.model
    steps = scenario.steps
    jumps = scenario.jumps
    switched = {at: values for at, values in switches.values.items() if at > 0}

    for position, at in enumerate(sorted({*steps, *jumps, *switched}), 1):
        event = _set(model.createEvent(), Id=ids.new(f"change_{position}"), Name=f"Change at {ours.time} {at:g}")
        _set(event, UseValuesFromTriggerTime=True)
        trigger = to_tree(call("ge", TIME, number(at)), ours.time)
        _set(event.createTrigger(), Math=trigger, InitialValue=at > 0, Persistent=True)

        assignments = []
        for name, (_, value) in steps.get(at, {}).items():
            unit = _unit(ours.parameter[name].unit, ours.time) or "dimensionless"
            assignments.append((name, to_tree(number(value), unit)))
        for name, value in switched.get(at, {}).items():
            assignments.append((name, to_tree(number(value))))
        for name, formula in jumps.get(at, {}).items():
            assignments.append((name, to_tree(formula)))
        for name, tree in assignments:
            _set(event.createEventAssignment(), Variable=name, Math=tree)
