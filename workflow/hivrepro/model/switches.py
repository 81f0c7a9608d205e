"""A model's switches: the conditions on its states by which a rate takes one of two forms."""

from dataclasses import replace

from hivrepro.model.formula import Formula
from hivrepro.model.model import Model
from hivrepro.model.printing import as_text


def switches(model: Model) -> list[str]:
    """The conditions on the states by which the model's rates switch."""
    formulas = (*(d.value for d in model.definitions if d.name in model.in_rates), *(f.rate for f in model.flows))
    conditions = (part.args[0] for formula in formulas for part in formula.parts() if part.op == "if")
    return list(dict.fromkeys(as_text(condition) for condition in conditions if _is_switch(model, condition)))


def held(model: Model, branch: bool) -> Model:
    """The model with every switch fixed."""

    def fixed(formula: Formula) -> Formula:
        if formula.op == "if" and _is_switch(model, formula.args[0]):
            return fixed(formula.args[1 if branch else 2])
        return formula._replace(args=tuple(map(fixed, formula.args)))

    return replace(
        model,
        name=f"{model.name} ({'first' if branch else 'second'} branch)",
        definitions=tuple(replace(definition, value=fixed(definition.value)) for definition in model.definitions),
        flows=tuple(replace(flow, rate=fixed(flow.rate)) for flow in model.flows),
    )


def _is_switch(model: Model, condition: Formula) -> bool:
    return not model.used_by([condition]).isdisjoint(model.state)
