"""The article: that its numbers are those of the build, and that there is none where its prose might be untrue."""

import json
import re
import subprocess

import pytest

from hivrepro.inputs import article_plan
from hivrepro.inputs.project import Project
from hivrepro.paths import ARTICLE, ROOT
from hivrepro.present.article.typesetting import checksum_in, typeset, write_article


def text_of(pdf):
    return " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())


def write_again(checkout):
    project = Project(checkout.root / "config")
    write_article(project, checkout.results, "pdf", project.settings().robustness.model_dump())


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_the_prose_was_read_against_the_shipped_papers(project, paper):
    present = article_plan.checksum_of(project, paper)
    assert article_plan.written_for()["papers"][paper] == present, f"reread article.typ, and record {present}"


def test_the_copy_in_docs_is_not_stale_and_is_small(built):
    copy = ROOT / "docs/article.pdf"
    assert checksum_in(copy) == checksum_in(built.results / "article.pdf") != "", "run `make docs`"
    assert copy.stat().st_size < 2e6


def test_it_has_8_to_12_pages_and_gives_the_same_bytes_twice(built):
    pdf = (built.results / "article.pdf").read_bytes()
    assert 8 <= len(re.findall(rb"/Type ?/Page\b", pdf)) <= 12
    assert typeset(Project(built.root / "config"), built.results, "pdf") == pdf


def test_its_text_types_no_result(built):
    source = (ARTICLE / "article.typ").read_text("utf-8")
    for paper in json.loads(built.result_text("article.json"))["papers"].values():
        results = [*paper["quoted"].values(), *(number["ours"] for number in paper["numbers"].values())]
        assert [value for value in results if len(value) > 3 and value in source] == []


@pytest.mark.needs("pdftotext")
def test_a_changed_result_changes_its_number(checkout, edit):
    article = checkout.results / "article.pdf"
    assert "of 5.7475 where 5.9697 is printed" in text_of(article)
    values = checkout.results / "hsieh2004/values.json"
    values.write_text(values.read_text("utf-8").replace("5.747", "5.847"), "utf-8")
    write_again(checkout)
    assert "of 5.8475 where 5.9697 is printed" in text_of(article)
    assert "5.7475" not in text_of(article)
    assert checksum_in(article) != checksum_in(ROOT / "docs/article.pdf")


@pytest.mark.needs("pdftotext")
def test_its_appendix_has_every_printed_number_and_text_from_config_stays_text(checkout, edit, rows_of):
    code = "#panic() $x$ *y* @z"
    edit(checkout.root / "config/papers/kaur2014.yaml", "label: Kaur, Ghosh & Bhatia 2014", f"label: '{code}'")
    write_again(checkout)
    appendix = text_of(checkout.results / "article.pdf").partition("Appendix:")[2]
    assert code in appendix
    numbers = [row["published"] for row in rows_of(checkout.results / "claims.csv") if "/number/" in row["id"]]
    assert len(numbers) == 71
    assert [number for number in numbers if number not in appendix.replace(",", "").replace("−", "-")] == []


def test_a_build_without_the_three_papers_has_none_and_says_so(built_tiny):
    assert "There is no article, since the build lacks hsieh2004, hsieh2006 and kaur2014." in built_tiny.first_run
    assert not (built_tiny.results / "article.pdf").exists()
    assert "article.pdf" not in built_tiny.result_text("index.html")


@pytest.mark.slow
def test_an_edited_run_leaves_none_and_edited_wording_does_not_count(checkout, edit):
    paper = checkout.root / "config/papers/kaur2014.yaml"
    edit(paper, "Phase portrait of men", "Phase portrait of the men")
    assert "write_article" in checkout.planned()
    edit(paper, "years: 150", "years: 160")
    assert "write_article" not in checkout.planned()
    checkout.snakemake("results/dag.svg")
    assert not (checkout.results / "article.pdf").exists()


def test_none_stands_beside_a_failed_check(checkout):
    assert 'href="article.pdf"' in checkout.result_text("index.html")
    checkout.snakemake("--config", "strict=true", succeeds=False)
    assert not (checkout.results / "article.pdf").exists()
