"""A notebook's `parameters` cell, and values from config checked against it.

papermill only warns of a parameter that the notebook lacks, and would then run with the default.
"""

import ast
import json
from functools import cache
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, suggest
from hivrepro.inputs.formats.numbers import to_number

IN_BUILD = "HIVREPRO_IN_BUILD"
"""The variable that tells a notebook that a build runs it."""
_LARGEST = 1_000_000


@cache
def declared(notebook: Path) -> dict[str, Any]:
    """The names that the parameters cell assigns, with their defaults."""
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        source = "\n".join("".join(c["source"]) for c in cells if "parameters" in c["metadata"].get("tags", []))
        assignments = [node for node in ast.parse(source).body if isinstance(node, ast.Assign)]
        return {ast.unparse(node.targets[0]): ast.literal_eval(node.value) for node in assignments}
    except (OSError, ValueError, SyntaxError, KeyError) as error:
        raise InputError(notebook, "parameters", f"cannot be read as plain 'name = value' lines: {error}") from None


def from_config(notebook: Path, given: dict[str, Any] | None, file: object) -> dict[str, Any]:
    """The numbers that config may pass: those with a number as their default, converted to its type."""
    numeric = {name: value for name, value in declared(notebook).items() if isinstance(value, int | float)}
    numeric.pop("dpi", None)
    checked = {}
    for name, value in (given or {}).items():
        try:
            if name not in numeric:
                raise ValueError(f"{notebook.name} has no such parameter; {suggest(name, numeric)}")
            number = to_number(value)
            checked[name] = type(numeric[name])(number)
            if checked[name] != number:
                raise ValueError(f"must be a whole number, not {value}")
            if not 0 < number <= _LARGEST:
                raise ValueError(f"must be above 0 and at most {_LARGEST:,}, not {value}")
        except ValueError as error:
            raise InputError(file, f"notebooks.{notebook.stem}.{name}", str(error)) from None
    return checked
