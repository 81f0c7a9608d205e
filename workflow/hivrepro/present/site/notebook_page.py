"""An executed notebook as a page of the site."""

import re
from pathlib import Path
from typing import Any

from markupsafe import Markup
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from hivrepro.present.site.markup import fill, html_of

_TITLES = {"parameters": "Parameters, with their defaults", "injected-parameters": "Parameters of this run"}


def render_notebook(notebook: dict[str, Any], place: Path) -> str:
    """`notebook` is as its file has it, and `place` is its path within results/."""
    formatter = HtmlFormatter(cssclass="code", style="xcode")  # All its colours stand out enough from white.
    blocks: list[dict[str, Any]] = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            blocks.append({"html": html_of(source), "anchors": [], "is_text": True})
        elif cell["cell_type"] == "code":
            code = Markup(highlight(source, PythonLexer(), formatter))
            title = _TITLES.get(next(iter(cell["metadata"].get("tags", [])), ""), "Code")
            code = Markup('<details class="cell"><summary>{}</summary>{}</details>').format(title, code)
            blocks.append({"html": code, "anchors": [], "is_text": False})
            # A link to a cell's first figure lands on the text that introduces the cell.
            start = blocks[-2] if len(blocks) > 1 and blocks[-2]["is_text"] else blocks[-1]
            for position, output in enumerate(cell["outputs"]):
                blocks.append({"html": _output(output), "anchors": [], "is_text": False})
                if anchor := output.get("metadata", {}).get("anchor"):
                    (blocks[-1] if position else start)["anchors"].append(anchor)
    contents = _number_headings(blocks)
    heading = next((found[1] for block in blocks if (found := re.search("<h1>(.*?)</h1>", block["html"]))), place.stem)
    return fill(
        "notebook.html",
        title=Markup(heading).striptags(),
        root="../" * (len(place.parts) - 1),
        file=place.name,
        blocks=blocks,
        contents=contents,
        code_style=Markup(formatter.get_style_defs(".code")),
    )


def _number_headings(blocks: list[dict[str, Any]]) -> list[tuple[str, str, Markup]]:
    """Give each heading an id, and list them: level, id and text."""
    contents: list[tuple[str, str, Markup]] = []

    def numbered(heading: re.Match[str]) -> str:
        contents.append((heading[1], f"section-{len(contents) + 1}", Markup(re.sub("</?a( [^>]*)?>", "", heading[2]))))
        return f'<h{heading[1]} id="{contents[-1][1]}">{heading[2]}</h{heading[1]}>'

    for block in blocks:
        block["html"] = Markup(re.sub(r"<h([23])>(.*?)</h\1>", numbered, str(block["html"])))
    return contents


def _output(output: dict[str, Any]) -> Markup:
    data = {kind: "".join(content) for kind, content in output.get("data", {}).items()}
    if "image/png" in data:
        about = output["metadata"].get("image/png", {})
        image = Markup('<img alt="{}" width="{}" src="data:image/png;base64,{}">')
        return image.format(about.get("alt", "A figure"), about.get("width", 700), data["image/png"].strip())
    if "text/markdown" in data:
        return html_of(data["text/markdown"])
    return Markup("<pre>{}</pre>").format("".join(output.get("text", ())) or data.get("text/plain", ""))
