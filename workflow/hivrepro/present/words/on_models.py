"""What we took a model's file to mean where it does not say. Nothing of that is assumed in silence."""

from collections.abc import Collection

from hivrepro.errors import shorten
from hivrepro.inputs.paper import Paper
from hivrepro.model import population
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text
from hivrepro.model.quantities import uses
from hivrepro.text import listing

_BUILT_IN = {"pi": "the number 3.14159…", "t": "time", "time": "time"}


def on_paper(paper: Paper) -> list[str]:
    """The notes on its models, as far as they bear on its claims."""
    formulas = [formula for claim in paper.claims.values() for formula in (claim.formula, claim.given) if formula]
    notes = []
    for model in dict.fromkeys(scenario.model for scenario in paper.scenarios.values()):
        notes += on_model(model, also_used=model.used_by(formulas))
        if any(uses(formula, "prevalence") for formula in formulas):
            notes += on_prevalence(model)
        if any(uses(formula, "incidence", "infections") for formula in formulas):
            notes += on_second_infections(model)
    return list(dict.fromkeys(notes))


def on_solved_model(model: Model) -> list[str]:
    return on_model(model) + on_prevalence(model) + on_second_infections(model)


def on_model(model: Model, also_used: Collection[str] = ()) -> list[str]:
    notes = []
    for key, formula in model.reading.formulas.items():
        part, _, name = key.partition(".")
        left = f"d{name}/dt" if part == "equations" else name.partition(".")[0] or part
        notes.append(f"Read as: {left} = {as_text(formula)}")
    for name in model.reading.built_in:
        notes.append(f"The model declares no '{name}', so that was taken as {_BUILT_IN[name]}.")

    unused = [name for name in _unused_parameters(model) if name not in also_used]
    if unused:
        notes.append(f"Nothing uses the parameter{'s' * (len(unused) > 1)} {shorten(listing(unused), 300)}.")
    for flow in (flow for flow in model.flows if flow.name in model.reading.unclear):
        taken = "is" if flow.infection else "is not"
        notes.append(
            f"We cannot tell whether the term {flow.name}, {shorten(as_text(flow.rate))}, is a new infection, and R0 "
            f"depends on that. It {taken} taken as one; to choose, list the new infections under 'new_infections'."
        )
    return notes


def on_prevalence(model: Model) -> list[str]:
    if model.names_its_population or not model.infected:
        return []
    notes = []
    if model.reading.totals:
        totals = listing(model.reading.totals)
        notes.append(
            f"Prevalence is a share of the states without {totals}, which holds a total; 'population' sets that."
        )
    left = {flow.source for flow in model.flows}
    never_left = [name for name in model.population.names if name not in {*left, *model.in_rates, *model.infected}]
    if never_left:
        notes.append(
            f"Prevalence is a share of all states, with {listing(never_left)}, which nobody leaves. If that counts the "
            "dead or past cases, give the living as 'population'."
        )
    return notes


def on_second_infections(model: Model) -> list[str]:
    left_out = [f"{flow.name} ({shorten(as_text(flow.rate), 40)})" for flow in population.second_infections(model)]
    if not left_out:
        return []
    terms = shorten(listing(left_out), 400)
    return [f"The count of infections leaves out those of persons who are infected already: {terms}."]


def _unused_parameters(model: Model) -> list[str]:
    formulas = [*model.defaults.values(), model.population, *(definition.value for definition in model.definitions)]
    formulas += [constraint.holds for constraint in (*model.constraints, *model.initial_constraints)]
    for event in model.events:
        formulas += [event.when, event.delay, *event.assignments.values()]
    used = model.in_rates | model.used_by(formulas)
    return [name for name in model.parameter if name not in used]
