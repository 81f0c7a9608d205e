"""Markdown and TeX to HTML and MathML at build time, and the templates that pages are filled into."""

import html
import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from markupsafe import Markup, escape

from hivrepro.errors import Problem
from hivrepro.text import SUBSCRIPT, count, for_markdown, label_of, with_minus

MARKS = {"reproduced": "✓", "explained": "↺", "approximate": "≈", "not_reproduced": "✗", "no_data": "∅"}
"""A sign for each verdict, so that none rests on colour alone."""
CODE_STYLE = "xcode"
"""Of Pygments. All its colours stand out enough from white."""
_BAR = re.compile(r"<mover[^>]*><mrow>(<mi>[^<]*</mi>)</mrow><mo[^>]*>&#x000AF;</mo></mover>")
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")
_BEFORE_A_DOI = re.compile(r"^(https?://(dx\.)?doi\.org/|doi: ?)", re.IGNORECASE)


def mathml(tex: str, display: str = "inline") -> str:
    from latex2mathml.converter import convert

    markup = convert(tex, display=display)
    unknown = re.search(r"\\[a-zA-Z]+", markup)
    if unknown:
        raise Problem(f"the TeX command {unknown[0]} in ${tex}$ cannot be rendered")
    # Without a maths font a browser misplaces accents, and c̄ would read as c. A border needs no font.
    return _BAR.sub(r'<mrow class="overbar">\1</mrow>', markup)


def highlighted(code: str, language: str = "python") -> Markup:
    from pygments import highlight
    from pygments.formatters.html import HtmlFormatter
    from pygments.lexers.python import PythonLexer

    markup = Markup('<div class="code"><pre>{}</pre></div>').format(code.rstrip())
    if language == "python":
        markup = Markup(highlight(code, PythonLexer(), HtmlFormatter(cssclass="code", style=CODE_STYLE)))
    return markup.replace(Markup('<div class="code">'), Markup('<div class="code" tabindex="0">'), 1)


@cache
def _markdown() -> Any:
    import mistune

    class Renderer(mistune.HTMLRenderer):
        def text(self, text: str) -> str:
            """A character reference stands for its character, as CommonMark says, and never for markup."""
            return str(with_subscripts(html.unescape(text)))

        def block_code(self, code: str, info: str | None = None) -> str:
            return str(highlighted(code, info or ""))

    parser = mistune.create_markdown(renderer=Renderer(escape=True), plugins=["table", "math"])
    assert parser.renderer
    parser.renderer.register("inline_math", lambda _, tex: mathml(tex))
    parser.renderer.register("block_math", lambda _, tex: _scrolling(mathml(tex, "block")))
    parser.renderer.register("table", lambda _, rows: _scrolling(f"<table>\n{rows}</table>"))
    return parser


def _scrolling(content: str) -> str:
    """Wrap wide content in a box that scrolls, and that the keyboard can reach."""
    return f'<div class="scroll" tabindex="0">{content}</div>\n'


def _doi_link(doi: str) -> str:
    bare = _BEFORE_A_DOI.sub("", doi)
    return f"https://doi.org/{quote(bare)}"


def html_of(markdown: str) -> Markup:
    return Markup(_markdown()(markdown))


def with_subscripts(text: str) -> Markup:
    """Plain text in which β_f12 gets its subscript."""
    escaped = str(escape(text))
    return Markup(SUBSCRIPT.sub(r"\1<sub>\2</sub>", escaped))


@cache
def _environment() -> jinja2.Environment:
    site = Path(__file__).parent
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([site / "templates", site.parent / "explorer"]),
        autoescape=jinja2.select_autoescape(["html", "svg"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "prose": with_subscripts,
        "label": label_of,
        "url": quote,
        "count": count,
        "markdown": html_of,
        "as_text": for_markdown,
        "minus": with_minus,
        "doi_link": _doi_link,
    }
    environment.globals["MARKS"] = MARKS
    return environment


class Once:
    """Leaves out of a text each sentence that the page has had before."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def __call__(self, text: str) -> str:
        new = [sentence for sentence in _END_OF_SENTENCE.split(text) if sentence not in self._said]
        self._said.update(new)
        return " ".join(new)


def fill(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(once=Once(), **values)
