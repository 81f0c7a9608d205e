"""The article as a PDF, by Typst, from its text, its figures and one file of values."""

import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hivrepro import files, outputs
from hivrepro.errors import Problem
from hivrepro.inputs.article_plan import written_for
from hivrepro.inputs.project import Project
from hivrepro.paths import ARTICLE
from hivrepro.present.article.values import article_values

_KEYWORD = re.compile(rb"hivrepro-([0-9a-f]{40})")


def write_article(project: Project, results: Path, suffix: str, ranges: dict[str, Any]) -> None:
    """Write article.json and article.pdf. `suffix` is that of the figures to take."""
    values = article_values(project, results, ranges)
    files.write_json(results / "article.json", values)
    files.write(results / "article.pdf", typeset(project, results, suffix))


def typeset(project: Project, results: Path, suffix: str) -> bytes:
    """Typst reads nothing outside one folder, so all that it needs is copied into one."""
    import typst

    inputs = {"suffix": suffix, "keyword": f"hivrepro-{_checksum(project, results)}"}
    with TemporaryDirectory(prefix="hivrepro") as scratch:
        for path in [*_text(), results / "article.json"]:
            shutil.copyfile(path, Path(scratch, path.name))
        for figure in written_for()["figures"]:
            folder, name = figure.split("/")
            shutil.copyfile(
                results / folder / outputs.FIGURE.format(name=name, format=suffix),
                Path(scratch, f"{folder}_{name}.{suffix}"),
            )
        try:
            pdf = typst.compile(str(Path(scratch, "article.typ")), ignore_system_fonts=True, sys_inputs=inputs)
        except typst.TypstError as error:
            raise Problem(f"the article in {ARTICLE} cannot be typeset: {error}") from None
    assert isinstance(pdf, bytes)
    return pdf


def checksum_in(pdf: Path) -> str:
    """That of all it was made from; empty if it is not our article. Its bytes may differ between kinds of machine."""
    keyword = _KEYWORD.search(pdf.read_bytes())
    return keyword[1].decode() if keyword else ""


def _text() -> list[Path]:
    return sorted(ARTICLE.glob("[!.]*"))


def _checksum(project: Project, results: Path) -> str:
    """The snapshots stand for the figures, which the check has held to them."""
    snapshots = [project.paper(paper).snapshot_file for paper in written_for()["papers"]]
    return files.checksum(" ".join(map(files.checksum_of, [*_text(), results / "article.json", *snapshots])))
