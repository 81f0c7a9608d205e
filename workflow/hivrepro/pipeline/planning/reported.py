"""The figures and tables that a notebook saves, marked for `snakemake --report`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from snakemake.io import report

from hivrepro import outputs
from hivrepro.text import label_of


def in_report(paths: Iterable[str], category: str, home: Path | None) -> list[Any]:
    """The notebook saves their captions beside them, below `home`. Without a `home` they have none."""
    heading = category.replace("{", "(").replace("}", ")")  # Snakemake would take braces for a wildcard.
    marked = []
    for path in paths:
        name = Path(path).stem
        caption = home and str((home / Path(path).parents[1] / outputs.CAPTION.format(name=name)).absolute())
        marked.append(report(path, caption=caption, category=heading, labels={"Output": label_of(name)}))
    return marked
