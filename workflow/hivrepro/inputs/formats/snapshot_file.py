"""A paper's snapshot: a few values of each figure, to which later builds are held."""

import json
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError
from hivrepro.inputs.formats.text_file import read_text

Snapshot = dict[str, dict[str, list[Any]]]
"""By figure, and then by column."""


def read_snapshot(path: Path) -> Snapshot | None:
    if not path.exists():
        return None
    try:
        stored = json.loads(read_text(path))
        return {figure: {column: list(values) for column, values in stored[figure].items()} for figure in stored}
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(path, "", f"broken JSON: {error}; restore the file, or delete it") from None
