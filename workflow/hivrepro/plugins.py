"""The interface through which a paper's own code plugs in. The engine reaches that code in no other way.

The Snakefile loads each paper's class, so its methods import what they need only when they are called.
"""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from hivrepro.paths import PACKAGE

if TYPE_CHECKING:
    from hivrepro.audit.statements.evidence import Trial
    from hivrepro.audit.statements.results import Result
    from hivrepro.inputs.paper_files.output_kinds import Captioned
    from hivrepro.present.notebook.mismatch_book import MismatchBook
    from hivrepro.present.notebook.paper_book import PaperBook
    from hivrepro.present.notebook.robustness_book import RobustnessBook
    from hivrepro.present.plots.style import Plot

Values = Mapping[str, Any]


class PaperCode:
    """A paper without code has this class itself. One with code has a subclass `Code` in papers/NAME/code.py."""

    title: ClassVar[str] = ""
    states: ClassVar[tuple[str, ...]] = ()
    """With the title, they tell the paper from another one whose file has the same name."""
    measures: ClassVar[Mapping[str, Literal["number", "outcome"]]] = {}
    """The names that `closed_forms` gives."""
    intermediates: ClassVar[tuple[str, ...]] = ()
    """The steps of the closed forms that `rounding` may round."""
    assumed: ClassVar[tuple[str, ...]] = ()
    """The paper's assumptions as formulas, which a counterexample must meet."""
    figure_settings: ClassVar[tuple[str, ...]] = ()
    """The notebook parameters that its own figures take."""
    worked_examples: ClassVar[str] = ""
    """The checksum of the model and the runs that its notebook's cells are typed for."""
    on_the_cover: ClassVar[str] = ""
    """The figure for the entry page."""
    levels: ClassVar[Mapping[str, list[str]]] = {}
    """By label, the runs to mark on a curve of the number infected against transmission."""
    robustness_figures: ClassVar[Mapping[str, "Captioned"]] = {}
    sweep: ClassVar[str] = ""
    """The sweep that `examine_robustness` needs, if any."""

    def __init_subclass__(cls) -> None:
        unknown = [name for name in vars(cls) if not name.startswith("_") and not hasattr(PaperCode, name)]
        if unknown:
            raise TypeError(f"{cls.__module__} defines {unknown[0]}, which is no part of PaperCode")

    def closed_forms(self, parameters: Values, rounding: Values | None = None) -> dict[str, Any]:
        """The paper's quantities by name, for arrays of parameters."""
        return {}

    def conforming(self, parameters: Values) -> dict[str, Any]:
        """Sampled sets, made to meet the assumptions."""
        return dict(parameters)

    def statements(self) -> Mapping[str, Callable[["Trial"], "Result"]]:
        """By key, a proof or a test for each statement that has no formula."""
        return {}

    def sections(self) -> Mapping[str, tuple[str, str]]:
        """By heading, the prose between the statements, and the key of the one that it stands before."""
        return {}

    def figures(self) -> Mapping[str, Callable[["PaperBook"], "Plot"]]:
        """By name, those that the general kinds cannot draw."""
        return {}

    def examine_mismatches(self, book: "MismatchBook") -> None:
        """Look into them in ways that suit only this paper."""

    def examine_robustness(self, book: "RobustnessBook") -> None:
        """Write the paper's part of that notebook."""


NO_CODE = PaperCode()


@cache
def code_named(paper: str) -> PaperCode:
    if not paper.isidentifier() or not (PACKAGE / "papers" / paper / "code.py").is_file():
        return NO_CODE
    return import_module(f"hivrepro.papers.{paper}.code").Code()


def public_functions(module: ModuleType) -> dict[str, Any]:
    """Those that the module itself defines, by name."""
    found = {name: value for name, value in vars(module).items() if not name.startswith("_")}
    return {name: value for name, value in found.items() if getattr(value, "__module__", "") == module.__name__}
