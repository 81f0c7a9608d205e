"""A notebook's link to config and to results. With no results folder, it shows and saves nothing."""

import ast
import math
from collections.abc import Collection, Mapping, Sequence
from inspect import ismodule
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from hivrepro import files
from hivrepro.errors import InputError, suggest
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import FigureSettings, OutputSpec, validate
from hivrepro.present.notebook.display import say, show_image
from hivrepro.text import csv_table, for_markdown, label_of

if TYPE_CHECKING:
    from hivrepro.present.plots.style import Plot

Settings = Mapping[str, Any]
"""Values by name, as a notebook's parameters cell has them. A notebook passes its `globals()`."""
COMMON = ("config_dir", "results_dir", "formats", "dpi", "papers")
_PIXELS_PER_INCH = 110


class Book:
    """Files go to `results_dir`/`folder`."""

    def __init__(self, folder: str, settings: Settings | None) -> None:
        self.settings = {name: value for name, value in (settings or {}).items() if value is not None}
        config, results = self.settings.get("config_dir"), self.settings.get("results_dir")
        self.project = Project(config) if config else Project.around()
        self.project.selected = self.settings.get("papers")
        self.folder = Path(results, folder) if results else None
        drawing = validate(FigureSettings, {key: self.settings.get(key) for key in ("formats", "dpi")}, "parameters")
        self.formats = drawing.formats
        self.dpi = drawing.dpi

    def refuse_unknown(self, known: Collection[str]) -> None:
        """papermill only warns of a name that the notebook lacks, and would run with the defaults."""
        for name in _passed(self.settings):
            if name not in known and name not in COMMON:
                raise InputError("parameters", name, f"no such parameter; {suggest(name, [*known, *COMMON])}")

    def values_of(self, names: Collection[str]) -> dict[str, Any]:
        """A notebook has other globals too, so a module or a function of the same name is no value."""
        given = {name: self.settings[name] for name in names if name in self.settings and name not in COMMON}
        return {
            name: value
            for name, value in given.items()
            if not callable(value) and not ismodule(value) and not isinstance(value, Book)
        }

    def save(self, name: str, content: Any) -> None:
        """Text and bytes as they are, anything else as JSON."""
        if not self.folder:
            return
        if isinstance(content, str | bytes):
            files.write(self.folder / name, content)
        else:
            files.write_json(self.folder / name, content)

    def save_data(self, name: str, columns: Mapping[str, Sequence[Any]]) -> None:
        """A missing number is an empty cell."""
        if self.folder:
            rows = zip(*columns.values(), strict=True)
            self.save(name, csv_table(list(columns), ([_cell(value) for value in row] for row in rows)))

    def show(self, plot: "Plot", stem: str, alt: str, save: bool = True) -> None:
        """Show a figure, and save it as `stem` in each format."""
        rendered = plot.render(self.formats if self.folder and save else (), self.dpi)
        if save:
            for suffix, content in rendered.items():
                self.save(f"{stem}.{suffix}", content)
        show_image(rendered["png"], alt, round(plot.figure.get_figwidth() * _PIXELS_PER_INCH), Path(stem).name)

    def publish(self, name: str, spec: OutputSpec, plot: "Plot", links: str = "") -> None:
        """Show and save a figure with its caption and its plotted numbers."""
        self.show(
            plot, f"figures/{name}", spec.alt or f"{label_of(name)}: {spec.caption or 'a figure drawn from the model'}"
        )
        self.save_data(f"data/{name}.csv", plot.data)
        self.caption(name, spec, links=links)

    def caption(self, name: str, spec: OutputSpec, anchor: str = "", links: str = "") -> None:
        choices = f" *Our choices:* {for_markdown(spec.choices)}" if spec.choices else ""
        label = for_markdown(label_of(name).capitalize())
        say(f"**{label}.** {for_markdown(spec.caption)}{choices} {links}".strip(), anchor)
        # Snakemake's report reads a caption as a Jinja template of reStructuredText.
        plain = "".join(c if c.isalnum() or c == " " else f"\\{c}" for c in f"{spec.caption} {spec.choices}")
        self.save(f"captions/{name}.rst", plain.strip() + "\n")


def explorer_link(scenario: str, root: str = "../") -> str:
    return f"{root}explorer.html#{urlencode({'scenario': scenario})}"


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else f"{value:.10g}"


def _passed(settings: Settings) -> list[str]:
    """Of a notebook's globals, the names that papermill's cell assigns. Of any other mapping, all."""
    if "__builtins__" not in settings:
        return list(settings)
    cells = [source for source in settings.get("In", ()) if source.startswith("# Parameters")]
    nodes = (node for source in cells for node in ast.parse(source).body)
    return [ast.unparse(node.targets[0]) for node in nodes if isinstance(node, ast.Assign)]
