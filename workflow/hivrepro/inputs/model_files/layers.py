"""A model read from its YAML file, over the model that it extends or the SBML that it names."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hivrepro.errors import Faults, InputError, blaming, require_known, shorten, suggest
from hivrepro.inputs.formats.numbers import NotANumber, to_number
from hivrepro.inputs.formats.text_file import is_file, names_beside
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.model_files.draft import Draft, Written, constant
from hivrepro.inputs.model_files.equations import add_flows_of_equations, mark_flows_of_rate_rules
from hivrepro.inputs.model_files.model_schema import FlowSpec, ModelSpec
from hivrepro.inputs.model_files.totals import without_totals_in_population
from hivrepro.inputs.schema import validate
from hivrepro.model import largest
from hivrepro.model.formula import as_condition, as_number, number, value_of
from hivrepro.model.model import Model
from hivrepro.model.parsing import parsed

Locate = Callable[[str, Path, str], Path]
"""The file of a model, from its name or path, and the file and key that ask for it."""

_NAMED = ("states", "parameters", "definitions")


def read_model(path: Path, locate: Locate) -> Model:
    """From a model's file, or from a paper's that has its model inside."""
    try:
        return _read_model(path, locate)
    except InputError as error:
        if error.file == str(path) and path.is_file() and error.key and _is_a_paper(read_yaml(path)):
            others = [InputError(path, f"model.{other.key}", other.cause) for other in error.others]
            raise InputError(path, f"model.{error.key}", error.cause, others) from None
        raise


def _is_a_paper(written: dict[str, Any]) -> bool:
    return isinstance(written.get("model"), dict)


def _read_model(path: Path, locate: Locate) -> Model:
    layers = _read_layers(path, locate)
    files = list(layers)
    lowest = layers[files[-1]]
    draft = Draft()
    if lowest.sbml:
        from hivrepro.inputs.model_files.sbml_import import read_sbml

        files.append(_sbml_file(files[-1], lowest))
        draft = read_sbml(files[-1])
    for file, spec in reversed(layers.items()):
        _Layer(draft, spec, file).apply()
    if draft.equations:
        add_flows_of_equations(draft)
    if draft.rate_rules:
        mark_flows_of_rate_rules(draft)
    return replace(without_totals_in_population(draft.finished(path.stem, path)), files=tuple(files))


def _read_layers(path: Path, locate: Locate) -> dict[Path, ModelSpec]:
    """This file, the one that it extends, and so on."""
    layers: dict[Path, ModelSpec] = {}
    file = path
    while True:
        written = read_yaml(file)
        spec = validate(ModelSpec, written["model"] if _is_a_paper(written) else written, file)
        layers[file] = spec
        if not spec.extends:
            return layers
        if spec.sbml:
            raise InputError(file, "sbml", "cannot stand beside 'extends'; a model has one base")
        base = locate(spec.extends, file, "extends")
        if base.resolve() in map(Path.resolve, layers):
            circle = " → ".join(each.stem for each in (*layers, base))
            raise InputError(file, "extends", f"circular extends: {circle}")
        if len(layers) > largest.EXTENDS:
            raise InputError(path, "extends", f"past the limit of {largest.EXTENDS} models that extend one another")
        file = base


def _sbml_file(file: Path, spec: ModelSpec) -> Path:
    sbml = file.parent / str(spec.sbml).replace("\\", "/")
    if not is_file(sbml):
        others = [other for other in names_beside(sbml, "*ml") if other != file.name]
        raise InputError(file, "sbml", f"there is no file {shorten(str(sbml), 200)}; {suggest(sbml.name, others)}")
    if not spec.infected and not any(state.infected for state in spec.states.values()):
        raise InputError(file, "infected", "is missing; list the infected species, such as [E, I]")
    return sbml


class _Layer:
    """One file, laid over the draft that the files beneath it have made."""

    def __init__(self, draft: Draft, spec: ModelSpec, file: Path) -> None:
        self.draft = draft
        self.spec = spec
        self.file = file
        self.faults = Faults()

    def apply(self) -> None:
        draft = self.draft
        spec = self.spec
        if spec.extends and spec.time not in (None, draft.time):
            raise InputError(self.file, "time", f"must be that of the model that it extends, which is {draft.time}")
        if spec.title or spec.extends:  # A model keeps the title of its SBML, but not that of another model.
            draft.title = spec.title
        draft.time = spec.time or draft.time
        draft.example = spec.example or draft.example

        self._declare()
        self.known = draft.names
        self.varying = draft.states | draft.definitions
        for step in (self._add_values, self._add_formulas, self._mark):
            with self.faults.noted():
                step()
        self.faults.raise_any()

    def _add_values(self) -> None:
        draft = self.draft
        spec = self.spec
        for name, state in spec.states.items():
            self._known(f"states.{name}.group", "group", state.group, draft.groups)
            if state.initial is not None:
                draft.states[name]["initial"] = self._value(state.initial, f"states.{name}.initial")
        for name, parameter in spec.parameters.items():
            if parameter.value is not None:
                draft.parameters[name]["value"] = self._value(parameter.value, f"parameters.{name}")
                draft.parameters[name]["typed"] = parameter.value
            if parameter.range and not parameter.range[0] < parameter.range[1]:
                raise InputError(self.file, f"parameters.{name}.range", "must be a lower and then a higher number")

    def _add_formulas(self) -> None:
        draft = self.draft
        spec = self.spec
        for name, definition in spec.definitions.items():
            draft.definitions[name]["value"] = self._formula(definition.value, f"definitions.{name}")
        in_flows = {state for flow in draft.flows.values() for state in flow["changes"]}
        summands = 0
        for name, equation in spec.equations.items():
            self._known("equations", "state", name, draft.states)
            if name in in_flows:
                raise InputError(self.file, f"equations.{name}", "the base gives this state by flows; change those")
            written = self._formula(equation, f"equations.{name}")
            draft.equations[name] = written
            if written.formula.op == "add":
                summands += len(written.formula.args)
            if summands > 2 * largest.FLOWS:  # A flow is at most one gain and one loss.
                raise InputError(
                    self.file, "equations", f"their terms make more than the limit of {largest.FLOWS:,} flows"
                )
        for name, flow in spec.flows.items():
            draft.flows[name] = self._flow(name, flow)
        for name, constraint in spec.constraints.items():
            holds = self._formula(constraint.holds, f"constraints.{name}", as_condition)
            draft.constraints[name] = {"holds": holds, "cause": constraint.cause}
        if spec.population:
            draft.population = self._formula(spec.population, "population")

    def _declare(self) -> None:
        """Keys that an entry leaves out keep the base's. A parameter may become a definition or a state, and back."""
        part_of: dict[str, str] = {}
        for part in ("groups", *_NAMED):
            entries = getattr(self.draft, part)
            for name, entry in getattr(self.spec, part).items():
                if part in _NAMED:
                    if name in part_of:
                        raise InputError(self.file, f"{part}.{name}", f"is also under {part_of[name]}; rename one")
                    part_of[name] = part
                    self._take_over(part, name)
                entries[name] = entries.get(name, {}) | entry.model_dump(exclude_unset=True)
        self.draft.check_size(self.file)

    def _take_over(self, part: str, name: str) -> None:
        """Frees a name that the base uses in another part."""
        draft = self.draft
        if part != "states" and name in draft.states:
            raise InputError(self.file, f"{part}.{name}", "is a state of the base; rename it")
        if part == "definitions" and any(name in event.assignments for event in draft.events):
            raise InputError(self.file, f"{part}.{name}", "is set by an event of the base; rename it")
        if part != "parameters":
            draft.parameters.pop(name, None)
        if part != "definitions":
            draft.definitions.pop(name, None)

    def _flow(self, name: str, flow: FlowSpec) -> dict[str, Any]:
        key = f"flows.{name}"
        self._known(f"{key}.from", "state", flow.source, self.draft.states)
        self._known(f"{key}.to", "state", flow.to, self.draft.states)
        entry = flow.model_dump(exclude_unset=True)
        entry["rate"] = self._formula(flow.rate, f"{key}.rate")
        if flow.source is None and flow.to is None:
            if name not in self.draft.flows:
                cause = "needs 'from', 'to' or both"
                if self.spec.extends:
                    cause += f"; to replace a flow's rate, {suggest(name, self.draft.flows)}"
                raise InputError(self.file, key, cause)
            return self.draft.flows[name] | entry
        if flow.source == flow.to:
            raise InputError(self.file, key, f"leads from {flow.to} to itself, and would move nobody")
        changes = {flow.source: -1.0, flow.to: 1.0}
        changes.pop(None, None)
        return entry | {"changes": changes}

    def _mark(self) -> None:
        """The persons of interest, the infected states, and the new infections."""
        for name in self.spec.persons:
            self._known("persons", "state", name, self.draft.states)
        self.draft.persons = self.spec.persons or self.draft.persons
        for name in self.spec.infected:
            if name in self.known and name not in self.draft.states:
                raise InputError(self.file, "infected", f"'{name}' is constant or set by a rule, so it is no state")
            self._known("infected", "state", name, self.draft.states)
            self.draft.states[name]["infected"] = True
        if self.spec.new_infections is not None:
            others = [name for name in self.spec.new_infections if name not in self.draft.flows]
            self.draft.listed_terms = (self.file, others)
            if not self.draft.equations:
                require_known(self.file, "new_infections", "flow", others, self.draft.flows)
            for name, flow in self.draft.flows.items():
                flow["new_infection"] = name in self.spec.new_infections

    def _known(self, key: str, kind: str, name: str | None, known: dict[str, Any]) -> None:
        require_known(self.file, key, kind, [name], known)

    def _formula(self, text: str, key: str, typed: Callable[..., Any] = as_number) -> Written:
        """One that has a fault stands as 0 until all the file's faults are known."""
        with self.faults.noted(), blaming(self.file, key):
            read, is_as_typed, built_in = parsed(text, self.known, varying=self.varying)
            formula = typed(read)
            self.draft.built_in += built_in
            self.draft.as_read.pop(key, None)
            if not is_as_typed:
                self.draft.as_read[key] = formula
            return Written(formula, self.file, key)
        return Written(number(0), self.file, key)

    def _value(self, text: str, key: str) -> Written:
        """A number as people type it, or else a formula of other values."""
        written = constant(0, self.file, key)
        with self.faults.noted(), blaming(self.file, key):
            try:
                return constant(to_number(text), self.file, key)
            except NotANumber:
                written = self._formula(text, key)
        uses_a_state = not self.draft.states.keys().isdisjoint(written.formula.names)
        if written.formula.has_time or (uses_a_state and key.startswith("parameters")):
            raise InputError(self.file, key, "changes during a run, so it belongs under 'definitions'")
        if written.formula.names:
            return written
        value = value_of(written.formula, {})
        if not math.isfinite(value):
            raise InputError(self.file, key, f"must be a finite number, which '{shorten(text)}' is not")
        return constant(value, self.file, key)
