"""What a paper's own code adds to the notebooks. Each module of its folder is optional."""

from collections.abc import Callable, Mapping
from typing import Any

from hivrepro.inputs.paper import Paper
from hivrepro.present.notebook.book import Book
from hivrepro.present.plots.style import Plot


def own_figures(paper: Paper) -> Mapping[str, Callable[[Any], Plot]]:
    """The functions of figures.py, by the name of their figure. Each takes the paper's book."""
    return paper.code.functions("figures")


def own_sections(paper: Paper) -> Mapping[str, tuple[str, str]]:
    """`SECTIONS` of statements.py: by heading, the prose, and the key of the statement that it stands before."""
    return getattr(paper.code.module("statements"), "SECTIONS", {})


def examine_further(paper: Paper, topic: str, book: Book) -> None:
    """Call `examine` of mismatches.py or robustness.py, which writes the paper's own part of that notebook."""
    module = paper.code.module(topic)
    if module:
        module.examine(book)
