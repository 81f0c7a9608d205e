"""What the notebooks call: a book for each kind of notebook, and `say`. docs/notebooks.md describes them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hivrepro.present.notebook.display import say

if TYPE_CHECKING:
    from hivrepro.present.notebook.mismatch_book import MismatchBook
    from hivrepro.present.notebook.paper_book import PaperBook
    from hivrepro.present.notebook.robustness_book import RobustnessBook
    from hivrepro.present.notebook.scenario_book import ScenarioBook
    from hivrepro.present.notebook.theorem_book import TheoremBook

__all__ = ["MismatchBook", "PaperBook", "RobustnessBook", "ScenarioBook", "TheoremBook", "say"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a notebook depends on its own book alone.
    if name not in __all__:
        raise AttributeError(f"module 'hivrepro.books' has no attribute {name!r}")
    topic = name.removesuffix("Book").lower()
    module = import_module(f"hivrepro.present.notebook.{topic}_book")
    return getattr(module, name)
