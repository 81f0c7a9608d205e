"""The generated pages of docs/: the results, the parameters, and each notebook as Markdown with its pictures."""

import base64
import html
import io
import re
from pathlib import Path
from typing import Any

import click
from PIL import Image

from hivrepro import files, outputs
from hivrepro.errors import InputError
from hivrepro.inputs import guides
from hivrepro.inputs.project import Project
from hivrepro.model.scenario import Scenario
from hivrepro.pipeline.jobs import Job
from hivrepro.present.article.typesetting import checksum_in
from hivrepro.present.site import pages
from hivrepro.present.site.markup import fill
from hivrepro.present.site.notebook_parts import Code, Part, Picture, Printout, Prose, parts_of
from hivrepro.text import code_block, folded, for_markdown

_MARK = "<!-- Written by `make docs`"
_ARTICLE = "article.pdf"
_WIDEST_PICTURE = 1200
_COLOURS = 128
_LINK = re.compile(r"\[([^\]]*)\]\(([^)#]*)\.html(#[^)]*)?\)")
_ON_THE_EXPLORER = re.compile(r" ?(In the explorer: .*\)|\[Change it in the explorer\]\(.*\))\.")
_PAGES_IN_DOCS = {"../mismatches": "../results"}


@click.command()
@click.pass_obj
def main(job: Job) -> None:
    """Rewrite the generated pages and figures in docs/."""
    write_docs(job.project(), job.results, Path("docs"))


def generated_docs(project: Project, results: Path) -> dict[str, str]:
    """The text of each page, by its path within docs/."""
    scenarios: list[Scenario] = []
    for paper in project.papers:
        scenarios += project.paper(paper).scenarios.values()
    models = dict.fromkeys(scenario.model for scenario in scenarios)

    texts = {
        "results.md": fill("results.md", **pages.content(project, results, has_robustness=True)),
        "parameters.md": fill("parameters.md", models=models, scenarios=scenarios),
    }
    for name, notebook in _notebooks(project, results).items():
        texts[f"notebooks/{name}.md"] = _as_markdown(name, notebook)
    return texts


def write_docs(project: Project, results: Path, docs: Path) -> None:
    """Replace what an earlier run wrote. Any other file stays, and nothing is written if one is in the way."""
    contents: dict[Path, str | bytes] = {docs / name: text for name, text in generated_docs(project, results).items()}
    for name, notebook in _notebooks(project, results).items():
        for file, picture in _pictures(name, parts_of(notebook)):
            contents[docs / "notebooks" / file] = _made_small(picture)
    if (results / _ARTICLE).exists():
        contents[docs / _ARTICLE] = (results / _ARTICLE).read_bytes()

    ours = _written_before(docs)
    for path in contents:
        if path.exists() and path not in ours:
            raise InputError(path, "", "was not written by `make docs`, which would replace it; move it away")
    for path in ours - contents.keys():
        path.unlink(missing_ok=True)
    for path, content in contents.items():
        files.write(path, content)


def _written_before(docs: Path) -> set[Path]:
    """The pages that start with our mark, and the pictures in the folder of each that it shows; and the article."""
    written = set()
    for page in [docs / "results.md", docs / "parameters.md", *docs.glob("notebooks/*.md")]:
        text = page.read_text("utf-8", errors="replace") if page.is_file() else ""
        if text.startswith(_MARK):
            pictures = re.findall(rf"\]\(({re.escape(page.stem)}/[^/)]+\.png)\)$", text, re.MULTILINE)
            written |= {page, *(page.parent / picture for picture in pictures)}
    if (docs / _ARTICLE).is_file() and checksum_in(docs / _ARTICLE):
        written.add(docs / _ARTICLE)
    return written


def _notebooks(project: Project, results: Path) -> dict[str, Any]:
    jobs = {name: name for name in (*project.papers, *outputs.TOPICS, "robustness", *guides.of(project))}
    jobs |= {f"scenario_{name}": f"scenarios/{name}" for name in project.scenarios}
    return {name: files.read_json(results / outputs.notebook_of(job)) for name, job in jobs.items()}


def _pictures(name: str, parts: list[Part]) -> list[tuple[str, Picture]]:
    """Each with its file: that of a paper's figure has the figure's name, and the others are numbered."""
    found = []
    plots = 0
    for picture in parts:
        if not isinstance(picture, Picture):
            continue
        if not picture.name:
            plots += 1
        found.append((f"{name}/{picture.name or f'plot{plots}'}.png", picture))
    return found


def _as_markdown(name: str, notebook: dict[str, Any]) -> str:
    parts = parts_of(notebook)
    file_of = {id(picture): file for file, picture in _pictures(name, parts)}
    blocks = [f"{_MARK} from the executed notebook. Its source is in notebooks/. -->"]
    for part in parts:
        blocks += [f'<a id="{html.escape(anchor)}"></a>' for anchor in part.anchors]
        match part:
            case Code(_, tags) if "injected-parameters" in tags:
                continue
            case Code(source, tags) if "parameters" in tags:
                blocks.append(folded("Parameters that you can set", code_block(source, "python")))
            case Code(source):
                blocks.append(code_block(source, "python"))
            case Prose(markdown, title) if title:
                blocks.append(folded(title, markdown))
            case Prose(markdown):
                blocks.append(_with_safe_maths(_with_links_in_docs(markdown)).strip())
            case Picture(_, alt):
                blocks.append(f"![{for_markdown(alt)}]({file_of[id(part)]})")
            case Printout(text):
                blocks.append(code_block(text, "text"))
    return "\n\n".join(blocks) + "\n"


def _with_links_in_docs(markdown: str) -> str:
    """A link to a page that only the site has becomes plain text."""

    def in_docs(link: re.Match[str]) -> str:
        text, page, anchor = link.groups(default="")
        page = _PAGES_IN_DOCS.get(page, page)
        is_in_docs = "/" not in page or page in _PAGES_IN_DOCS.values()
        return f"[{text}]({page}.md{anchor})" if is_in_docs else text

    return _LINK.sub(in_docs, _ON_THE_EXPLORER.sub("", markdown))


def _with_safe_maths(markdown: str) -> str:
    """A git host reads Markdown first: it would take these backslashes as escapes, and }_{ as emphasis."""
    for tex, same in {r"\, ": " ", r" \\ ": r" \cr ", "}_{": "} _ {"}.items():
        markdown = markdown.replace(tex, same)
    return markdown


def _made_small(picture: Picture) -> bytes:
    """Narrow enough for a page, and with a palette, since these files stay in the repository's history."""
    image = Image.open(io.BytesIO(base64.b64decode(picture.base64))).convert("RGB")
    width = min(round(1.5 * picture.width), _WIDEST_PICTURE)
    image.thumbnail((width, 10 * width), Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    image.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "png", optimize=True)
    return buffer.getvalue()
