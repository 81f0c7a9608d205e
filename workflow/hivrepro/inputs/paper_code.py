"""The interface through which a paper's own code plugs in. The engine reaches that code in no other way.

A paper with code has a folder in papers/. Each layer of the engine loads one module of it, if that is there:
`code.py` is described here, `statements.py` in audit/statements/by_code.py, and the rest in
present/notebook/own_pages.py.
"""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar, Literal

from hivrepro.inputs.paper_files.output_kinds import Captioned
from hivrepro.model.model import Values
from hivrepro.paths import PACKAGE


class PaperCode:
    """A paper without code has this class itself. One with code has a subclass `Code` in papers/NAME/code.py.

    The Snakefile loads each paper's class, so its methods import what they need only when they are called.
    """

    title: ClassVar[str] = ""
    states: ClassVar[tuple[str, ...]] = ()
    """With the title, they tell the paper from another one whose file has the same name."""
    measures: ClassVar[Mapping[str, Literal["number", "outcome"]]] = {}
    """The names that `closed_forms` gives."""
    intermediates: ClassVar[tuple[str, ...]] = ()
    """The steps of the closed forms that `rounding` may round."""
    assumed: ClassVar[tuple[str, ...]] = ()
    """The paper's assumptions as formulas, which every sampled set and every counterexample must meet."""
    borrows: ClassVar[tuple[str, ...]] = ()
    """The scenarios of other papers that its code uses."""
    figure_settings: ClassVar[tuple[str, ...]] = ()
    """The notebook parameters that its own figures take."""
    worked_examples: ClassVar[str] = ""
    """The checksum of the model and the runs that its notebook's cells are typed for."""
    on_the_cover: ClassVar[str] = ""
    """The figure for the entry page."""
    levels: ClassVar[Mapping[str, list[str]]] = {}
    """By label, the runs to mark on a curve of the number infected against transmission."""
    robustness_figures: ClassVar[Mapping[str, Captioned]] = {}
    sweep: ClassVar[str] = ""
    """The sweep that its part of the notebook on robustness needs, if any."""

    def __init_subclass__(cls) -> None:
        unknown = [name for name in vars(cls) if not name.startswith("_") and not hasattr(PaperCode, name)]
        if unknown:
            raise TypeError(f"{cls.__module__} defines {unknown[0]}, which is no part of PaperCode")

    def closed_forms(self, parameters: Values, rounding: Values | None = None) -> dict[str, Any]:
        """The paper's quantities by name, for arrays of parameters."""
        return {}

    def conforming(self, parameters: Values) -> dict[str, Any]:
        """Sampled sets, with their values put into the assumed order."""
        return dict(parameters)

    def module(self, name: str) -> ModuleType | None:
        """Another module of the paper's folder."""
        return None if self is NO_CODE else _module(type(self).__module__.split(".")[-2], name)

    def functions(self, module: str) -> dict[str, Any]:
        """The public ones that this module of the paper's folder defines, by name."""
        loaded = self.module(module)
        if not loaded:
            return {}
        public = {name: value for name, value in vars(loaded).items() if not name.startswith("_")}
        return {name: value for name, value in public.items() if getattr(value, "__module__", "") == loaded.__name__}


NO_CODE = PaperCode()


@cache
def code_named(paper: str) -> PaperCode:
    module = _module(paper, "code")
    return module.Code() if module else NO_CODE


def _module(paper: str, name: str) -> ModuleType | None:
    if not paper.isidentifier() or not (PACKAGE / "papers" / paper / f"{name}.py").is_file():
        return None
    return import_module(f"hivrepro.papers.{paper}.{name}")
