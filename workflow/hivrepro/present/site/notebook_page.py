"""An executed notebook as a page of the site."""

import re
from pathlib import Path
from typing import Any

from markupsafe import Markup
from pygments.formatters.html import HtmlFormatter

from hivrepro.present.site.markup import CODE_STYLE, fill, highlighted, html_of
from hivrepro.present.site.notebook_parts import Code, Part, Picture, Printout, Prose, parts_of

_TITLES = {"parameters": "Parameters that you can set", "injected-parameters": "Parameters of this run"}
_TO_A_NOTEBOOK = re.compile(r'href="(\w+\.html)')
_FOLD = Markup('<details class="cell"><summary>{}</summary>{}</details>')


def render_notebook(notebook: dict[str, Any], place: Path, has_article: bool = False) -> str:
    """`notebook` is as its file has it, and `place` is its path within results/."""
    parts = parts_of(notebook)
    blocks = [_as_html(part) for part in parts]
    contents = _number_headings(blocks)
    depth = len(place.parts) - 1
    if place.parts[0] == "what_ifs":  # Its text was written for a page beside the other notebooks.
        blocks = [Markup(_TO_A_NOTEBOOK.sub(r'href="../../notebooks/\1', str(block))) for block in blocks]
    return fill(
        "notebook.html",
        page="notebooks",
        has_article=has_article,
        title=Markup(_main_heading(blocks) or place.stem).striptags(),
        root="../" * depth,
        file=place.name,
        blocks=[(part.anchors, block) for part, block in zip(parts, blocks, strict=True)],
        contents=contents,
        code_style=Markup(HtmlFormatter(style=CODE_STYLE).get_style_defs(".code")),
    )


def _as_html(part: Part) -> Markup:
    """The cells that work something out stand open. Those that only call the book are folded."""
    match part:
        case Code(source, tags) if {"worked", "agrees", "confirms"} & set(tags):
            return highlighted(source)
        case Code(source, tags):
            return _FOLD.format(_TITLES.get(tags[0], "Code") if tags else "Code", highlighted(source))
        case Prose(markdown, title) if title:
            return _FOLD.format(title, html_of(markdown))
        case Prose(markdown):
            return html_of(markdown)
        case Picture(base64, alt, width):
            return Markup('<img alt="{}" width="{}" src="data:image/png;base64,{}">').format(alt, width, base64)
    assert isinstance(part, Printout)
    return Markup("<pre>{}</pre>").format(part.text)


def _main_heading(blocks: list[Markup]) -> str:
    for block in blocks:
        heading = re.search("<h1>(.*?)</h1>", block)
        if heading:
            return heading[1]
    return ""


def _number_headings(blocks: list[Markup]) -> list[tuple[str, str, Markup]]:
    """Give each heading an id, and list them: level, id and text."""
    contents: list[tuple[str, str, Markup]] = []

    def numbered(heading: re.Match[str]) -> str:
        level, text = heading.groups()
        identifier = f"section-{len(contents) + 1}"
        without_links = re.sub("</?a( [^>]*)?>", "", text)
        contents.append((level, identifier, Markup(without_links)))
        return f'<h{level} id="{identifier}">{text}</h{level}>'

    for position, block in enumerate(blocks):
        blocks[position] = Markup(re.sub(r"<h([23])>(.*?)</h\1>", numbered, str(block)))
    return contents
