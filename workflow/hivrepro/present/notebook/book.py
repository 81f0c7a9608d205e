"""A notebook's link to config and to results. With no results folder, it shows and saves nothing."""

import ast
import math
from collections.abc import Collection, Mapping, Sequence
from inspect import ismodule
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from hivrepro import files, outputs
from hivrepro.errors import InputError, suggest
from hivrepro.inputs.paper_files.output_kinds import Captioned
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import FigureSettings, validate
from hivrepro.present.notebook.display import say, show_image
from hivrepro.text import csv_table, for_markdown, joined, label_of

if TYPE_CHECKING:
    from hivrepro.present.plots.style import Plot

Settings = Mapping[str, Any]
"""Values by name, as a notebook's parameters cell has them. A notebook passes its `globals()`."""
COMMON = ("config_dir", "results_dir", "formats", "dpi", "papers")
_PIXELS_PER_INCH = 110


class Book:
    """What every notebook's cells call to show things and save them. Files go to `results_dir`/`folder`."""

    def __init__(self, folder: str, settings: Settings | None) -> None:
        settings = settings or {}
        self.settings = {name: value for name, value in settings.items() if value is not None}

        config_dir = self.settings.get("config_dir")
        self.project = Project(config_dir) if config_dir else Project.around()
        self.project.selected = self.settings.get("papers")

        results_dir = self.settings.get("results_dir")
        self.folder = Path(results_dir, folder) if results_dir else None

        given = {"formats": self.settings.get("formats"), "dpi": self.settings.get("dpi")}
        drawing = validate(FigureSettings, given, "parameters")
        self.formats = drawing.formats
        self.dpi = drawing.dpi
        self.captions: dict[str, str] = {}
        """Of each figure and table that was shown, with what its drawing added."""

    def refuse_unknown(self, known: Collection[str]) -> None:
        """papermill only warns of a name that the notebook lacks, and would run with the defaults."""
        allowed = [*known, *COMMON]
        for name in _names_passed(self.settings):
            if name not in allowed:
                raise InputError("parameters", name, f"no such parameter; {suggest(name, allowed)}")

    def values_of(self, names: Collection[str]) -> dict[str, Any]:
        """The settings of these names. A notebook has other globals too, so a module or a function does not count."""
        values = {}
        for name in names:
            if name not in self.settings or name in COMMON:
                continue
            value = self.settings[name]
            is_code = callable(value) or ismodule(value) or isinstance(value, Book)
            if not is_code:
                values[name] = value
        return values

    def save(self, name: str, content: Any) -> None:
        """Text and bytes as they are, anything else as JSON."""
        if not self.folder:
            return
        if isinstance(content, str | bytes):
            files.write(self.folder / name, content)
        else:
            files.write_json(self.folder / name, content)

    def save_data(self, name: str, columns: Mapping[str, Sequence[Any]]) -> None:
        """Save columns as CSV. A missing number is an empty cell."""
        if not self.folder:
            return
        cells = [map(_cell, column) for column in columns.values()]
        rows = zip(*cells, strict=True)
        self.save(name, csv_table(list(columns), rows))

    def show(self, plot: "Plot", png: str, alt: str, save: bool = True) -> None:
        """Show a figure, and save it as `png`, and beside that in each other format."""
        formats = self.formats if self.folder and save else ()
        rendered = plot.render(formats, self.dpi)
        if save:
            for suffix, content in rendered.items():
                self.save(str(Path(png).with_suffix(f".{suffix}")), content)
        width = round(plot.figure.get_figwidth() * _PIXELS_PER_INCH)
        show_image(rendered["png"], alt, width, anchor=Path(png).stem)

    def publish(self, name: str, spec: Captioned, plot: "Plot", links: str = "") -> None:
        """Show and save a figure with its caption and its plotted numbers."""
        description = spec.caption or "a figure drawn from the model"
        alt = spec.alt or f"{label_of(name)}: {description}"
        self.show(plot, outputs.FIGURE.format(name=name, format="png"), alt)
        self.save_data(outputs.PLOTTED.format(name=name), plot.data)
        caption = joined(spec.caption, plot.note)
        self.caption(name, spec.model_copy(update={"caption": caption}), links=links)

    def caption(self, name: str, spec: Captioned, anchor: str = "", links: str = "") -> None:
        """Show a caption, and save it for `snakemake --report`."""
        label = for_markdown(label_of(name).capitalize())
        text = f"**{label}.** {for_markdown(spec.caption)}"
        if spec.choices:
            text += f" *Our choices:* {for_markdown(spec.choices)}"
        say(f"{text} {links}".strip(), anchor)

        self.captions[name] = spec.caption
        escaped = _for_report(f"{spec.caption} {spec.choices}")
        self.save(outputs.CAPTION.format(name=name), escaped.strip() + "\n")


def explorer_link(scenario: str, root: str = "../") -> str:
    return f"{root}explorer.html#{urlencode({'scenario': scenario})}"


def _for_report(text: str) -> str:
    """Snakemake reads a caption as a Jinja template of reStructuredText, so every mark gets a backslash."""
    escaped = ""
    for character in text:
        is_plain = character.isalnum() or character == " "
        escaped += character if is_plain else "\\" + character
    return escaped


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return ""
    return f"{value:.10g}"


def _names_passed(settings: Settings) -> list[str]:
    """Of a notebook's globals, the names that papermill's cell assigns. Of any other mapping, all."""
    is_globals = "__builtins__" in settings
    if not is_globals:
        return list(settings)

    names = []
    for cell in settings.get("In", ()):  # IPython keeps the source of each cell that has run.
        if not cell.startswith("# Parameters"):
            continue
        for statement in ast.parse(cell).body:
            if isinstance(statement, ast.Assign):
                names.append(ast.unparse(statement.targets[0]))
    return names
