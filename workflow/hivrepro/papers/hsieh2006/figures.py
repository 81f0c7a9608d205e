"""What only the 2006 paper draws."""

from hivrepro.papers.hsieh2004.diagram import flows_and_paths
from hivrepro.present.notebook.paper_book import PaperBook
from hivrepro.present.plots.style import Plot


def fig01(book: PaperBook) -> Plot:
    return flows_and_paths(book.scenario("fig02"))
