"""No command replaces a file that we did not write, or trips over one that the system left."""

import shutil

import pytest

from hivrepro.errors import InputError
from hivrepro.inputs import project_checks
from hivrepro.inputs.folders import shipped
from hivrepro.inputs.project import Project

CLAIM = {"x": {"of": "base", "formula": "R0", "printed": "1"}}
TWINS = {
    "scenarios.lowb": {"scenarios": {"base": {}, "lowB": {}, "lowb": {}}},
    "tables.FIG1": {"figures": {"fig1": {"runs": "base"}}, "tables": {"FIG1": {"runs": "base"}}},
}


@pytest.mark.parametrize(
    "content", [b"My notes", b"%PDF-1.7\n\xff\xfe", b"# A numerical check of my own\n\nBy me.\n", b"\n"]
)
def test_a_report_replaces_no_file_of_the_users(papers, tmp_path, content):
    notes = tmp_path / "notes.md"
    notes.write_bytes(content)
    check = papers.run("--report", notes, numbers=CLAIM)
    assert check.status == 2
    assert "notes.md: --report: exists, and is not a report of ours" in check.err
    assert notes.read_bytes() == content


def test_a_report_replaces_an_empty_file_and_an_earlier_report_but_no_folder(papers, tmp_path):
    report = tmp_path / "report.md"
    report.touch()
    for label in ("First", "Second"):
        assert papers.run("--report", report, numbers=CLAIM, label=label).status == 0
        assert report.read_text("utf-8").startswith(f"# A numerical check of {label}")
    assert "--report: is a folder" in papers.run("--report", ".", numbers=CLAIM).err


@pytest.mark.parametrize("key", TWINS)
def test_names_that_differ_in_case_get_a_note_and_are_refused_where_they_would_be_one_file(papers, config, key):
    check = papers.run(numbers=CLAIM, **TWINS[key])
    assert check.status == 0
    assert f"{key}: differs from" in check.err

    shutil.copy(papers.write(numbers=CLAIM, **TWINS[key]), config / "papers")
    shutil.copy(papers.folder / "seir.yaml", config / "models")
    (config / "papers/paper.yaml").write_text((config / "papers/paper.yaml").read_text().replace("seir.yaml", "seir"))
    if not config.with_name("CONFIG").exists():
        config.with_name("CONFIG").symlink_to(config)  # As a Mac sees it.
    project = Project(config, ["paper"])
    with pytest.raises(InputError, match="only in case"):
        project_checks.check_project(project, project.settings())


def test_init_passes_over_the_files_that_macos_leaves(config, tmp_path, monkeypatch):
    for path in list(config.rglob("*.*")):
        path.with_name(f"._{path.name}").write_bytes(b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X")
    monkeypatch.setattr(shipped, "SHIPPED_CONFIG", config)
    assert shipped.set_up(tmp_path / "study")
    assert list((tmp_path / "study").rglob("._*")) == []
