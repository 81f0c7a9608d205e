"""The figures and tables that a notebook saves, as a rule's outputs."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from snakemake.io import report

from hivrepro.text import label_of


def in_report(pattern: str, names: Iterable[str], category: str, home: Path) -> list[Any]:
    """`pattern` with each {name}, marked for `snakemake --report`. The notebook saves the captions beside them."""
    folder = Path(pattern).parents[1]
    captions = (home / folder / "captions").absolute()
    heading = category.replace("{", "(").replace("}", ")")  # Snakemake would take braces for a wildcard.

    outputs = []
    for name in names:
        path = pattern.format(name=name)
        caption = captions / f"{name}.rst"
        outputs.append(report(path, caption=str(caption), category=heading, labels={"Output": label_of(name)}))
    return outputs
