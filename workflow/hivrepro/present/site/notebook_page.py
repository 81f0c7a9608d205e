"""An executed notebook as a page of the site."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from markupsafe import Markup
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from hivrepro.present.site.markup import fill, html_of

_TITLES = {"parameters": "Parameters, with their defaults", "injected-parameters": "Parameters of this run"}


@dataclass
class _Block:
    """A text cell, a code cell or one output. `anchors` are the ids by which links reach it."""

    html: Markup
    is_text: bool = False
    anchors: list[str] = field(default_factory=list)


def render_notebook(notebook: dict[str, Any], place: Path) -> str:
    """`notebook` is as its file has it, and `place` is its path within results/."""
    formatter = HtmlFormatter(cssclass="code", style="xcode")  # All its colours stand out enough from white.
    blocks: list[_Block] = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            blocks.append(_Block(html_of("".join(cell["source"])), is_text=True))
        elif cell["cell_type"] == "code":
            _add_code_cell(blocks, cell, formatter)

    contents = _number_headings(blocks)
    depth = len(place.parts) - 1
    return fill(
        "notebook.html",
        title=Markup(_main_heading(blocks) or place.stem).striptags(),
        root="../" * depth,
        file=place.name,
        blocks=blocks,
        contents=contents,
        code_style=Markup(formatter.get_style_defs(".code")),
    )


def _add_code_cell(blocks: list[_Block], cell: dict[str, Any], formatter: HtmlFormatter) -> None:
    """Add its code, folded, and then its outputs."""
    tags = cell["metadata"].get("tags") or [""]
    title = _TITLES.get(tags[0], "Code")
    highlighted = Markup(highlight("".join(cell["source"]), PythonLexer(), formatter))
    code = _Block(Markup('<details class="cell"><summary>{}</summary>{}</details>').format(title, highlighted))

    # A link to a cell's first output lands on the text that introduces the cell.
    is_introduced = blocks and blocks[-1].is_text
    start = blocks[-1] if is_introduced else code
    blocks.append(code)

    for position, output in enumerate(cell["outputs"]):
        block = _Block(_output(output))
        blocks.append(block)
        anchor = output.get("metadata", {}).get("anchor")
        if anchor:
            target = start if position == 0 else block
            target.anchors.append(anchor)


def _main_heading(blocks: list[_Block]) -> str:
    for block in blocks:
        heading = re.search("<h1>(.*?)</h1>", block.html)
        if heading:
            return heading[1]
    return ""


def _number_headings(blocks: list[_Block]) -> list[tuple[str, str, Markup]]:
    """Give each heading an id, and list them: level, id and text."""
    contents: list[tuple[str, str, Markup]] = []

    def numbered(heading: re.Match[str]) -> str:
        level, text = heading.groups()
        identifier = f"section-{len(contents) + 1}"
        without_links = re.sub("</?a( [^>]*)?>", "", text)
        contents.append((level, identifier, Markup(without_links)))
        return f'<h{level} id="{identifier}">{text}</h{level}>'

    for block in blocks:
        block.html = Markup(re.sub(r"<h([23])>(.*?)</h\1>", numbered, str(block.html)))
    return contents


def _output(output: dict[str, Any]) -> Markup:
    """An image, Markdown, or else plain text."""
    data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    if "image/png" in data:
        metadata = output["metadata"].get("image/png", {})
        alt = metadata.get("alt", "A figure")
        width = metadata.get("width", 700)
        image = Markup('<img alt="{}" width="{}" src="data:image/png;base64,{}">')
        return image.format(alt, width, data["image/png"].strip())
    if "text/markdown" in data:
        return html_of(data["text/markdown"])
    printed = "".join(output.get("text", ()))
    return Markup("<pre>{}</pre>").format(printed or data.get("text/plain", ""))
