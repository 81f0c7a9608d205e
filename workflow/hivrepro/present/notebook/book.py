"""A notebook's link to config and to results. With no results folder, it shows and saves nothing."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hivrepro import files
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import OutputSpec
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.present.notebook.display import say, show_image
from hivrepro.text import csv_table, for_markdown, label_of

if TYPE_CHECKING:
    from hivrepro.present.plots.style import Plot

_PIXELS_PER_INCH = 110


class Book:
    """Files go to `results_dir`/`folder`."""

    def __init__(
        self, folder: str, config_dir: str | None, results_dir: str | None, formats: Sequence[str] = (), dpi: int = 200
    ) -> None:
        self.project = Project(config_dir or SHIPPED_CONFIG)
        self.folder = Path(results_dir, folder) if results_dir else None
        self.formats, self.dpi = formats, dpi

    def save(self, name: str, content: Any) -> None:
        """Text and bytes as they are, anything else as JSON."""
        if self.folder:
            (files.write if isinstance(content, str | bytes) else files.write_json)(self.folder / name, content)

    def save_data(self, name: str, columns: Mapping[str, Sequence[Any]]) -> None:
        cells = ([f"{v:.10g}" if isinstance(v, float) else v for v in column] for column in columns.values())
        self.save(name, csv_table(list(columns), zip(*cells, strict=True)))

    def show(self, plot: "Plot", stem: str, alt: str) -> None:
        """Show a figure, and save it as `stem` in each format."""
        rendered = plot.render(self.formats if self.folder else (), self.dpi)
        for suffix, content in rendered.items():
            self.save(f"{stem}.{suffix}", content)
        show_image(rendered["png"], alt, round(plot.figure.get_figwidth() * _PIXELS_PER_INCH), Path(stem).name)

    def publish(self, name: str, spec: OutputSpec, plot: "Plot") -> None:
        """Show and save a figure with its caption and its plotted numbers."""
        self.show(plot, f"figures/{name}", spec.alt or spec.caption)
        self.save_data(f"data/{name}.csv", plot.data)
        self._caption(name, spec)

    def _caption(self, name: str, spec: OutputSpec, anchor: str = "") -> None:
        choices = f" *Our choices:* {for_markdown(spec.choices)}" if spec.choices else ""
        say(f"**{label_of(name).capitalize()}.** {for_markdown(spec.caption)}{choices}", anchor)
        # Snakemake's report reads a caption as a Jinja template of reStructuredText.
        plain = "".join(c if c.isalnum() or c == " " else f"\\{c}" for c in f"{spec.caption} {spec.choices}")
        self.save(f"captions/{name}.rst", plain.strip() + "\n")
