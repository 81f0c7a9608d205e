"""A model read from its YAML file, over the model that it extends or the SBML that it names."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, shorten, suggest
from hivrepro.inputs.formats.numbers import number_or_formula
from hivrepro.inputs.formats.text import is_file, names_beside
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.model_files.draft import Draft, Written, constant
from hivrepro.inputs.model_files.schema import FlowSpec, ModelSpec
from hivrepro.inputs.schema import validate
from hivrepro.model import limits
from hivrepro.model.formula import as_condition, as_number, value_of
from hivrepro.model.model import Model
from hivrepro.model.parsing import parse

Locate = Callable[[str, Path, str], Path]
"""The file of a model, from its name or path, and the file and key that ask for it."""

_NAMED = ("states", "parameters", "definitions")


def read_model(path: Path, locate: Locate) -> Model:
    layers: dict[Path, ModelSpec] = {}
    file = path
    while True:
        spec = layers[file] = validate(ModelSpec, read_yaml(file), file)
        if not spec.extends:
            break
        if spec.sbml:
            raise InputError(file, "sbml", "cannot stand beside 'extends'; a model has one base")
        base = locate(spec.extends, file, "extends")
        if base.resolve() in map(Path.resolve, layers):
            raise InputError(file, "extends", f"circular extends: {' → '.join(p.stem for p in (*layers, base))}")
        if len(layers) > limits.EXTENDS:
            raise InputError(path, "extends", f"past the limit of {limits.EXTENDS} models that extend one another")
        file = base
    draft, read = Draft(), list(layers)
    if spec.sbml:
        from hivrepro.inputs.model_files.sbml import read_sbml

        sbml = file.parent / spec.sbml.replace("\\", "/")
        if not is_file(sbml):
            near = suggest(sbml.name, (other for other in names_beside(sbml, "*ml") if other != file.name))
            raise InputError(file, "sbml", f"there is no file {shorten(str(sbml), 200)}; {near}")
        if not spec.infected and not any(state.infected for state in spec.states.values()):
            raise InputError(file, "infected", "is missing; list the infected species, such as [E, I]")
        draft = read_sbml(sbml)
        read.append(sbml)
    for file, spec in reversed(layers.items()):
        _Layer(draft, spec, file).apply()
    return replace(draft.finished(path.stem, path), files=tuple(read))


class _Layer:
    def __init__(self, draft: Draft, spec: ModelSpec, file: Path) -> None:
        self.draft, self.spec, self.file = draft, spec, file

    def apply(self) -> None:
        draft, spec = self.draft, self.spec
        if spec.extends and spec.time not in (None, draft.time):
            raise InputError(self.file, "time", f"must be that of the model that it extends, which is {draft.time}")
        draft.title = spec.title or ("" if spec.extends else draft.title)
        draft.time, draft.example = spec.time or draft.time, spec.example or draft.example
        self._declare()
        self.known = draft.names
        for name, state in spec.states.items():
            self._known(f"states.{name}.group", "group", state.group, draft.groups)
            if state.initial is not None:
                draft.states[name]["initial"] = self._value(state.initial, f"states.{name}.initial")
        for name, parameter in spec.parameters.items():
            if parameter.value is not None:
                draft.parameters[name]["value"] = self._value(parameter.value, f"parameters.{name}")
            if parameter.range and not parameter.range[0] < parameter.range[1]:
                raise InputError(self.file, f"parameters.{name}.range", "must be a lower and then a higher number")
        for name, definition in spec.definitions.items():
            draft.definitions[name]["value"] = self._formula(definition.value, f"definitions.{name}")
        for name, flow in spec.flows.items():
            draft.flows[name] = self._flow(name, flow)
        for name, constraint in spec.constraints.items():
            holds = self._formula(constraint.holds, f"constraints.{name}", as_condition)
            draft.constraints[name] = {"holds": holds, "cause": constraint.cause}
        if spec.population:
            draft.population = self._formula(spec.population, "population")
        for name in spec.persons:
            self._known("persons", "state", name, draft.states)
        draft.persons = spec.persons or draft.persons
        self._mark()

    def _declare(self) -> None:
        """Keys that an entry leaves out keep the base's. A parameter may become a definition or a state, and back."""
        draft, seen = self.draft, dict[str, str]()
        for part in ("groups", *_NAMED):
            entries = getattr(draft, part)
            for name, entry in getattr(self.spec, part).items():
                if part != "groups":
                    if seen.setdefault(name, part) != part:
                        raise InputError(self.file, f"{part}.{name}", f"is also under {seen[name]}; rename one")
                    if part != "states" and name in draft.states:
                        raise InputError(self.file, f"{part}.{name}", "is a state of the base; rename it")
                    if part == "definitions" and any(name in event.assignments for event in draft.events):
                        raise InputError(self.file, f"{part}.{name}", "is set by an event of the base; rename it")
                    for other in {"parameters", "definitions"} - {part}:
                        getattr(draft, other).pop(name, None)
                entries[name] = entries.get(name, {}) | entry.model_dump(exclude_unset=True)
        draft.check_size(self.file)

    def _flow(self, name: str, flow: FlowSpec) -> dict[str, Any]:
        key = f"flows.{name}"
        self._known(f"{key}.from", "state", flow.source, self.draft.states)
        self._known(f"{key}.to", "state", flow.to, self.draft.states)
        entry = flow.model_dump(exclude_unset=True) | {"rate": self._formula(flow.rate, f"{key}.rate")}
        if flow.source is None and flow.to is None:
            if name not in self.draft.flows:
                near = f"; to replace a flow's rate, {suggest(name, self.draft.flows)}" * bool(self.spec.extends)
                raise InputError(self.file, key, f"needs 'from', 'to' or both{near}")
            return self.draft.flows[name] | entry
        if flow.source == flow.to:
            raise InputError(self.file, key, f"leads from {flow.to} to itself, and would move nobody")
        return entry | {"changes": {state: sign for state, sign in ((flow.source, -1.0), (flow.to, 1.0)) if state}}

    def _mark(self) -> None:
        for name in self.spec.infected:
            if name in self.known and name not in self.draft.states:
                raise InputError(self.file, "infected", f"'{name}' is constant or set by a rule, so it is no state")
            self._known("infected", "state", name, self.draft.states)
            self.draft.states[name]["infected"] = True
        if self.spec.new_infections is not None:
            for name in self.spec.new_infections:
                self._known("new_infections", "flow", name, self.draft.flows)
            for name, flow in self.draft.flows.items():
                flow["new_infection"] = name in self.spec.new_infections

    def _known(self, key: str, kind: str, name: str | None, known: dict[str, Any]) -> None:
        if name is not None and name not in known:
            raise InputError(self.file, key, f"unknown {kind} '{shorten(name)}'; {suggest(name, known)}")

    def _formula(self, text: str, key: str, typed: Callable[..., Any] = as_number) -> Written:
        try:
            return Written(typed(parse(text, self.known)), self.file, key)
        except ValueError as error:
            raise InputError(self.file, key, str(error)) from None

    def _value(self, text: str, key: str) -> Written:
        """A number as people type it, or else a formula of other values."""
        try:
            written = Written(number_or_formula(text, self.known), self.file, key)
        except ValueError as error:
            raise InputError(self.file, key, str(error)) from None
        if written.formula.has_time or (
            key.startswith("parameters") and self.draft.states.keys() & written.formula.names
        ):
            raise InputError(self.file, key, "changes during a run, so it belongs under 'definitions'")
        if written.formula.names:
            return written
        value = value_of(written.formula, {})
        if not math.isfinite(value):
            raise InputError(self.file, key, f"must be a finite number, which '{shorten(text)}' is not")
        return constant(value, self.file, key)
