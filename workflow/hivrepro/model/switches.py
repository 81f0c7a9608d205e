"""A model's switches: the conditions on its states by which a rate takes one of two forms."""

from dataclasses import replace

from hivrepro.model.formula import Formula
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text


def switches(model: Model) -> list[str]:
    """The conditions on the states by which the model's rates switch, as text."""
    conditions = []
    for formula in model.formulas_of_rates:
        conditions += [as_text(part.args[0]) for part in formula.parts() if _is_switch(model, part)]
    return list(dict.fromkeys(conditions))


def held(model: Model, branch: bool) -> Model:
    """The model with every switch fixed: as if its condition held, or as if it did not."""

    def fixed(formula: Formula) -> Formula:
        if _is_switch(model, formula):
            _, then, otherwise = formula.args
            return fixed(then if branch else otherwise)
        return formula._replace(args=tuple(map(fixed, formula.args)))

    which = "first" if branch else "second"
    definitions = tuple(replace(definition, value=fixed(definition.value)) for definition in model.definitions)
    flows = tuple(replace(flow, rate=fixed(flow.rate)) for flow in model.flows)
    return replace(model, name=f"{model.name} ({which} branch)", definitions=definitions, flows=flows)


def _is_switch(model: Model, formula: Formula) -> bool:
    if formula.op != "if":
        return False
    in_condition = model.used_by([formula.args[0]])
    return not in_condition.isdisjoint(model.state)
