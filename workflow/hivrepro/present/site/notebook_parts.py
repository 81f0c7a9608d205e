"""An executed notebook as a list of parts, from which its page and its Markdown are written."""

import html
import re
from dataclasses import dataclass, field
from typing import Any

from hivrepro.text import for_markdown, markdown_table

SHOWS = "shows-"
"""A text cell with the tag shows-NAME leads the calculation behind the finding of that name."""
_FOLDED = re.compile(r"<details><summary>(.*?)</summary>(.*)</details>", re.DOTALL)


@dataclass
class Part:
    """`anchors` are the ids by which links reach it."""

    anchors: list[str] = field(default_factory=list, kw_only=True)


@dataclass
class Prose(Part):
    """A text cell, or Markdown that a cell gave. With a `title`, it is folded behind that."""

    markdown: str
    title: str = ""
    is_cell: bool = False


@dataclass
class Code(Part):
    source: str
    tags: list[str]


@dataclass
class Picture(Part):
    base64: str
    alt: str
    width: int
    name: str
    """Empty for a cell's own plot."""


@dataclass
class Printout(Part):
    text: str


def parts_of(notebook: dict[str, Any]) -> list[Part]:
    """`notebook` is as its file has it."""
    parts: list[Part] = []
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        tags = cell["metadata"].get("tags", [])
        if cell["cell_type"] == "markdown":
            parts.append(Prose(source, is_cell=True, anchors=[tag for tag in tags if tag.startswith(SHOWS)]))
        elif cell["cell_type"] == "code":
            _add_code_cell(parts, Code(source, tags), cell)
    return parts


def _add_code_cell(parts: list[Part], code: Code, cell: dict[str, Any]) -> None:
    # A link to a cell's first output lands on the text that introduces the cell.
    start: Part = code
    if parts and isinstance(parts[-1], Prose) and parts[-1].is_cell:
        start = parts[-1]
    parts.append(code)

    for position, output in enumerate(cell["outputs"]):
        part = _of_output(output, cell["metadata"].get("alt", "A figure that the code above draws"))
        parts.append(part)
        anchor = output.get("metadata", {}).get("anchor")
        if anchor:
            target = start if position == 0 else part
            target.anchors += anchor.split()


def _of_output(output: dict[str, Any], alt: str) -> Part:
    data = {kind: "".join(lines) for kind, lines in output.get("data", {}).items()}
    metadata = output.get("metadata", {})
    if "image/png" in data:
        of_image = metadata.get("image/png", {})
        width = of_image.get("width", 620)
        return Picture(data["image/png"].strip(), of_image.get("alt", alt), width, metadata.get("anchor", ""))

    folded = metadata.get("folded") and _FOLDED.fullmatch(data["text/markdown"])
    if folded:
        return Prose(folded[2].strip(), title=html.unescape(folded[1]))
    if "text/markdown" in data:
        return Prose(data["text/markdown"])
    if 'class="dataframe"' in data.get("text/html", "") and "span=" not in data["text/html"]:
        return Prose(_data_frame(data["text/html"]))
    return Printout("".join(output.get("text", ())) or data.get("text/plain", ""))


def _data_frame(table: str) -> str:
    """The HTML that pandas gives, as Markdown. Only its text is kept. The index's name has a header row of its own."""
    head, _, body = table.partition("<tbody>")
    header, *index_names = _rows_in(head)
    header[0] = index_names[0][0] if index_names else header[0] or "Row"
    return markdown_table(header, _rows_in(body))


def _rows_in(markup: str) -> list[list[str]]:
    rows = []
    for row in re.findall(r"<tr.*?</tr>", markup, re.DOTALL):
        cells = re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row, re.DOTALL)
        rows.append([for_markdown(html.unescape(cell)) for cell in cells])
    return rows
