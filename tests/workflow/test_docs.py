"""That the manual agrees with the build."""

import json
import re
import shutil

import pytest

from hivrepro.errors import InputError
from hivrepro.inputs.project import Project
from hivrepro.paths import ROOT
from hivrepro.present.ledger import account, ledger
from write_docs import generated_docs, write_docs

LOCAL_LINK = re.compile(r"\]\((?!https:)([^)#]+)")


def test_the_generated_pages_are_not_stale(built, project):
    for name, text in generated_docs(project, built.results).items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, f"docs/{name} is stale: run `make docs`"


def test_the_notebooks_in_docs_are_those_of_the_build_with_their_pictures_and_are_small(built, project):
    folder = ROOT / "docs/notebooks"
    pages = {f"notebooks/{page.name}" for page in folder.glob("*.md")}
    assert pages == {name for name in generated_docs(project, built.results) if "/" in name}
    assert len(pages) == len(list(built.results.rglob("*.ipynb")))
    for figure in built.results.glob("*/figures/*.png"):
        assert (folder / figure.parents[1].name / figure.name).exists()
    assert sum(path.stat().st_size for path in folder.rglob("*.*")) < 6e6


def test_the_readme_starts_with_the_computed_account_and_links_the_notebooks(built, project):
    rows = ledger.compile_ledger(project, built.results)
    first_screen, _ = (ROOT / "README.md").read_text("utf-8").split("\n## ", 1)
    words = " ".join(first_screen.split())
    verdicts = account.own_verdicts(rows)
    assert list(verdicts) == project.papers
    for paper, verdict in verdicts.items():
        assert verdict in words
        assert f"(docs/notebooks/{paper}.md)" in words
    assert account.on_numbers(rows) in words
    assert "(docs/article.pdf)" in words

    one_suffices = json.loads(built.result_text("robustness/values.json"))["values"]["targets.one_suffices"]
    assert f"in {one_suffices:.0%} of our samples" in words


def test_links_between_documents_lead_somewhere():
    readmes = [ROOT / "README.md", ROOT / "config/README.md", ROOT / "results/README.md"]
    for page in [*readmes, *ROOT.glob("docs/**/*.md")]:
        for target in LOCAL_LINK.findall(page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


@pytest.mark.slow
def test_writing_the_docs_removes_only_what_it_wrote_before(built, tmp_path):
    project = Project(built.root / "config")
    docs = shutil.copytree(ROOT / "docs", tmp_path / "docs")
    mine = [docs / "notebooks/notes.md", docs / "notebooks/kaur2014/mine.png"]
    for path in mine:
        path.write_text("mine")
    outdated = shutil.copy(docs / "notebooks/scenario_example.md", docs / "notebooks/scenario_gone.md")

    write_docs(project, built.results, docs)
    assert [path.read_text() for path in mine] == ["mine", "mine"]
    assert not outdated.exists()

    (docs / "results.md").write_text("mine")
    with pytest.raises(InputError, match=r"results\.md: was not written by"):
        write_docs(project, built.results, docs)
