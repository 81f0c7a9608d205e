"""What a notebook's own calculation needs from the engine: the scenarios' values, and a comparison at its end."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from hivrepro import files
from hivrepro.errors import warn
from hivrepro.inputs.folders.shipped import fingerprint
from hivrepro.model.scenario import Scenario
from hivrepro.present.notebook.display import say
from hivrepro.text import for_markdown

_LINE = 116
_WHERE = (
    "The figures are drawn from the model in config/models, not from these cells, so an edit here does not reach them. "
    "To change that model, write one that `extends` it, as the notebook building_on_the_papers.ipynb does."
)
_AFTER_AN_EDIT = "The cells have the paper's equations, and this model or its runs have been changed."
_IN_A_WHAT_IF = (
    "The cells are written for the printed values: they wait a fixed time for a run to settle, and use formulas that "
    "may not apply here. The figures and tables come from the engine."
)


def values_of(scenario: Scenario) -> dict[str, Any]:
    """Its parameters by name, with `start`, `years`, and under `changes` the new values by their time."""
    changes = {}
    for time, step in scenario.steps.items():
        changes[time] = {name: new for name, (_, new) in step.items()}
    return {**scenario.phases[0], "start": dict(scenario.initial), "years": scenario.years, "changes": changes}


def as_python(values: Mapping[str, Mapping[str, Any]]) -> str:
    """Code that gives these values. Each scenario is written as the nearest earlier one, and what differs from that."""
    lines = ["values = {}"]
    earlier: list[str] = []
    has_changes = any(own["changes"] for own in values.values())
    for name, own in values.items():
        opening = f'values["{name}"] = dict('
        differing = [key for key in own if key != "changes" or has_changes]
        if earlier:
            nearest = min(earlier, key=lambda other: len(_differing(values[other], own)))
            opening = f'values["{name}"] = values["{nearest}"] | dict('
            differing = _differing(values[nearest], own)
        lines += _call(opening, [f"{key}={_literal(own[key])}" for key in differing])
        earlier.append(name)
    return "\n".join(lines)


def checksum_of(scenarios: Sequence[Scenario]) -> str:
    """Of the models' files and of all that happens in the runs. It tells whether a user has edited either."""
    models = dict.fromkeys(scenario.model for scenario in scenarios)
    parts = [fingerprint(path) for model in models for path in model.files]
    parts += [_literal(values_of(scenario)) + str(list(scenario.jumps)) for scenario in scenarios]
    return files.checksum("\n".join(parts))[:12]


@contextmanager
def agreeing(what: str, is_as_shipped: bool, is_what_if: bool) -> Iterator[None]:
    """Around the assertions that the engine agrees with the cells, which are typed for our model and our runs."""
    try:
        yield
    except Exception as error:  # With another model the engine's side may not even have the cells' states.
        if is_as_shipped:
            raise AssertionError(f"The cells above and the engine differ on {what}. {_WHERE}\n{error}") from None
        reason = _IN_A_WHAT_IF if is_what_if else _AFTER_AN_EDIT
        say(f"**The cells above and the engine differ on {for_markdown(what)}.** {reason}")
        if not is_what_if:
            warn(f"a notebook's cells and the engine differ on {what}, since the model or its runs were edited")
    else:
        say(f"✓ The engine agrees on {for_markdown(what)}.")


def _differing(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[str]:
    return [key for key, value in after.items() if before.get(key) != value]


def _call(opening: str, arguments: Sequence[str]) -> list[str]:
    """On one line, or else with the arguments filled into indented lines."""
    one_line = opening + ", ".join(arguments) + ")"
    if len(one_line) <= _LINE:
        return [one_line]
    lines = [opening, "   "]
    for argument in arguments:
        if len(lines[-1]) + len(argument) + 2 > _LINE and lines[-1].strip():
            lines.append("   ")
        lines[-1] += f" {argument},"
    return [*lines, ")"]


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        pairs = [f"{_literal(key)}: {_literal(entry)}" for key, entry in value.items()]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, str):
        return json.dumps(value)
    return f"{value:.12g}"
