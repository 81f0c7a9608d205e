"""A notebook's `parameters` cell, and values from config checked against it.

papermill only warns of a parameter that the notebook lacks, and would then run with the default.
"""

import ast
import json
from functools import cache
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, blaming, suggest
from hivrepro.inputs.formats.numbers import to_number

IN_BUILD = "HIVREPRO_IN_BUILD"
"""The variable that tells a notebook that a build runs it."""
_LARGEST = 1_000_000


@cache
def declared(notebook: Path) -> dict[str, Any]:
    """The names that the parameters cell assigns, with their defaults."""
    try:
        defaults = {}
        for cell in json.loads(notebook.read_bytes())["cells"]:
            if "parameters" in cell["metadata"].get("tags", []):
                defaults.update(_assigned("".join(cell["source"])))
        return defaults
    except (OSError, ValueError, SyntaxError, KeyError) as error:
        raise InputError(notebook, "parameters", f"cannot be read as plain 'name = value' lines: {error}") from None


def from_config(notebook: Path, given: dict[str, Any] | None, file: object) -> dict[str, Any]:
    """The values that config passes to a notebook. It may set those that have a number as their default."""
    defaults = {name: value for name, value in declared(notebook).items() if isinstance(value, int | float)}
    defaults.pop("dpi", None)  # The build passes this to every notebook.

    checked = {}
    for name, value in (given or {}).items():
        key = f"notebooks.{notebook.stem}.{name}"
        if name not in defaults:
            raise InputError(file, key, f"{notebook.name} has no such parameter; {suggest(name, defaults)}")
        with blaming(file, key):
            checked[name] = _as_type(type(defaults[name]), value)
    return checked


def _assigned(source: str) -> dict[str, Any]:
    values = {}
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Assign):
            name = ast.unparse(statement.targets[0])
            values[name] = ast.literal_eval(statement.value)
    return values


def _as_type(kind: type, value: Any) -> float:
    number = to_number(value)
    if kind(number) != number:
        raise ValueError(f"must be a whole number, not {value}")
    if not 0 < number <= _LARGEST:
        raise ValueError(f"must be above 0 and at most {_LARGEST:,}, not {value}")
    return kind(number)
