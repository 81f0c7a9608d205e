"""A scenario as SBML Level 3 Version 2: flows as reactions, named quantities as rules, changes as events."""

from html import escape
from typing import Any

import libsbml

from hivrepro.errors import Problem
from hivrepro.exchange.formulas import for_sbml
from hivrepro.inputs.schema import PaperSpec
from hivrepro.model.model import Unit
from hivrepro.model.scenario import Scenario
from hivrepro.text import printable

_SECONDS_IN_A_YEAR = 365.25 * 24 * 3600
_HIV_INFECTION = "https://identifiers.org/DOID:526"
_HUMANS = "https://identifiers.org/taxonomy:9606"
_POPULATION = "population"


def to_sbml(scenario: Scenario, paper: PaperSpec) -> str:
    document = libsbml.SBMLDocument(3, 2)
    model = document.createModel()
    _set(model, Id=scenario.model.name, MetaId="model", Name=printable(f"{paper.label}: {scenario.title}"))
    _describe(model, scenario, paper)
    _add_units(model)
    _set(
        model.createCompartment(),
        Id=_POPULATION,
        Name="Population",
        Constant=True,
        Size=1,
        Units="dimensionless",
        SpatialDimensions=3,
    )
    for state in scenario.model.states:
        species = _set(
            model.createSpecies(), Id=state.name, Name=state.label, Compartment=_POPULATION, SubstanceUnits="item"
        )
        _set(
            species,
            InitialAmount=scenario.initial[state.name],
            HasOnlySubstanceUnits=True,
            BoundaryCondition=False,
            Constant=False,
        )
    _add_events(model, scenario)
    values, changing = scenario.phases[0], set().union(*scenario.steps.values())
    for p in scenario.model.parameters:
        _set(
            model.createParameter(),
            Id=p.name,
            Name=p.meaning,
            Value=values[p.name],
            Units=_unit(p.unit),
            Constant=p.name not in changing,
        )
    for definition in scenario.model.equations.definitions:
        name = definition.symbol.name
        _set(model.createParameter(), Id=name, Name=definition.meaning, Units=_unit(definition.unit), Constant=False)
        _set(model.createAssignmentRule(), Variable=name, Math=_math(for_sbml(definition.value)))
    _add_reactions(model, scenario)
    if errors := problems(document):
        raise Problem(f"{scenario.name}: the SBML is not consistent: {errors[0]}")
    return str(libsbml.writeSBMLToString(document))


def problems(document: Any, least: int = libsbml.LIBSBML_SEV_ERROR) -> list[str]:
    """What libSBML's consistency check reports at or above a severity."""
    document.checkConsistency()
    found = (document.getError(i) for i in range(document.getNumErrors()))
    return [problem.getMessage() for problem in found if problem.getSeverity() >= least]


def _set(element: Any, **attributes: Any) -> Any:
    """libSBML reports a refused value by its return code alone."""
    for name, value in attributes.items():
        if getattr(element, f"set{name}")(value) not in (None, libsbml.LIBSBML_OPERATION_SUCCESS):
            raise Problem(f"libSBML refused {name} = {value!r} on a {element.getElementName()}")
    return element


def _math(formula: str) -> Any:
    """Bare numbers in the models, as in 1 - θ, have no dimension; saying so lets libSBML check all units."""
    tree = libsbml.parseL3Formula(formula)
    pending = [tree]
    while pending:
        node = pending.pop()
        if node.isNumber() and not node.isSetUnits():
            node.setUnits("dimensionless")
        pending += [node.getChild(i) for i in range(node.getNumChildren())]
    return tree


def _unit(unit: Unit) -> str:
    return unit.name.lower() if unit.years else "item" if unit.persons else "dimensionless"


def _add_units(model: Any) -> None:
    powers = {"year": (0, 1)} | {_unit(unit): (unit.persons, unit.years) for unit in Unit if unit.years}
    for name, (persons, years) in powers.items():
        definition = _set(model.createUnitDefinition(), Id=name, Name=name.replace("_", " "))
        _set(
            definition.createUnit(),
            Kind=libsbml.UNIT_KIND_SECOND,
            Exponent=years,
            Scale=0,
            Multiplier=_SECONDS_IN_A_YEAR,
        )
        if persons:
            _set(definition.createUnit(), Kind=libsbml.UNIT_KIND_ITEM, Exponent=persons, Scale=0, Multiplier=1)
    _set(model, TimeUnits="year", SubstanceUnits="item", ExtentUnits="item", VolumeUnits="dimensionless")


def _describe(model: Any, scenario: Scenario, paper: PaperSpec) -> None:
    lines = (
        f"{scenario.model.title}, scenario {scenario.name}, to be run for {scenario.years:g} years.",
        f"From: {paper.title}. {paper.citation}",
        "Exported by hivrepro. This model illustrates; it is no basis for health decisions.",
    )
    paragraphs = "".join(f"<p>{escape(printable(line))}</p>" for line in lines)
    _set(model, Notes=f'<body xmlns="http://www.w3.org/1999/xhtml">{paragraphs}</body>')
    citation = escape(f"{paper.title}. {paper.citation}")
    _set(
        model,
        Annotation=f'<dcterms:bibliographicCitation xmlns:dcterms="http://purl.org/dc/terms/">{citation}</dcterms:bibliographicCitation>',
    )
    for qualifier, resource in ((libsbml.BQB_IS_VERSION_OF, _HIV_INFECTION), (libsbml.BQB_HAS_TAXON, _HUMANS)):
        term = _set(libsbml.CVTerm(libsbml.BIOLOGICAL_QUALIFIER), BiologicalQualifierType=qualifier)
        term.addResource(resource)
        model.addCVTerm(term)
    if paper.doi:
        term = _set(libsbml.CVTerm(libsbml.MODEL_QUALIFIER), ModelQualifierType=libsbml.BQM_IS_DESCRIBED_BY)
        term.addResource(f"https://identifiers.org/doi:{paper.doi}")
        model.addCVTerm(term)


def _add_reactions(model: Any, scenario: Scenario) -> None:
    for flow in scenario.model.equations.flows:
        reaction = _set(
            model.createReaction(), Id=flow.name, Name=flow.name.replace("_", " of ", 1), Reversible=flow.signed
        )
        for create, name in ((reaction.createReactant, flow.source), (reaction.createProduct, flow.target)):
            if name:
                _set(create(), Species=name, Stoichiometry=1, Constant=True)
        used = {symbol.name for symbol in flow.rate.free_symbols} - {flow.source, flow.target}
        for name in (name for name in scenario.model.state if name in used):
            _set(reaction.createModifier(), Species=name)
        _set(reaction.createKineticLaw(), Math=_math(for_sbml(flow.rate)))


def _add_events(model: Any, scenario: Scenario) -> None:
    for number, (at, step) in enumerate(scenario.steps.items(), 1):
        event = _set(
            model.createEvent(), Id=f"change_{number}", Name=f"Change at year {at:g}", UseValuesFromTriggerTime=True
        )
        _set(event.createTrigger(), Math=_math(f"time >= {at!r} year"), InitialValue=True, Persistent=True)
        for name, (_, value) in step.items():
            unit = _unit(scenario.model.parameter[name].unit)
            _set(event.createEventAssignment(), Variable=name, Math=_math(f"{value!r} {unit}"))
