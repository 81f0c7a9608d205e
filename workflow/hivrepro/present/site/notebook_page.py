"""An executed notebook as a page of the site."""

import re
from pathlib import Path
from typing import Any

from markupsafe import Markup
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from hivrepro.present.site.markup import fill, html_of


def render_notebook(notebook: Any, place: Path) -> str:
    """`place` is the notebook's path within results/."""
    formatter = HtmlFormatter(cssclass="code")
    blocks: list[dict[str, Any]] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            blocks.append({"html": html_of(cell.source), "anchors": [], "is_text": True})
        elif cell.cell_type == "code":
            code = Markup(highlight(cell.source, PythonLexer(), formatter))
            if title := _folded_as(cell):
                code = Markup("<details><summary>{}</summary>{}</details>").format(title, code)
            blocks.append({"html": code, "anchors": [], "is_text": False})
            # A link to a cell's first figure lands on the text that introduces the cell.
            start = blocks[-2] if len(blocks) > 1 and blocks[-2]["is_text"] else blocks[-1]
            for position, output in enumerate(cell.outputs):
                blocks.append({"html": _output(output), "anchors": [], "is_text": False})
                if anchor := output.get("metadata", {}).get("anchor"):
                    (blocks[-1] if position else start)["anchors"].append(anchor)
    heading = next((found[1] for block in blocks if (found := re.search("<h1>(.*?)</h1>", block["html"]))), place.stem)
    return fill(
        "notebook.html",
        title=Markup(heading).striptags(),
        root="../" * (len(place.parts) - 1),
        file=place.name,
        blocks=blocks,
        code_style=Markup(formatter.get_style_defs(".code")),
    )


def _folded_as(cell: Any) -> str:
    """The title under which a cell that readers can skip is folded away."""
    tags = cell.metadata.get("tags", [])
    if "parameters" in tags:
        return "Default parameters"
    if "injected-parameters" in tags:
        return "Parameters of this run"
    return "Imports and set-up" if cell.source.startswith(("import ", "from ")) else ""


def _output(output: Any) -> Markup:
    data = output.get("data", {})
    if "image/png" in data:
        about = output.metadata.get("image/png", {})
        image = Markup('<img alt="{}" width="{}" src="data:image/png;base64,{}">')
        return image.format(about.get("alt", "A figure"), about.get("width", 700), data["image/png"])
    if "text/markdown" in data:
        return html_of(data["text/markdown"])
    return Markup("<pre>{}</pre>").format(output.get("text") or data.get("text/plain", ""))
