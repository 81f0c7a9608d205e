"""A user's folder under a later release. tests/workflow/test_stored_folder.py builds one."""

import json
import shutil
from pathlib import Path

import pytest

from hivrepro.inputs import project
from hivrepro.inputs.folders import folder, shipped
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.pipeline.planning.plan import open_project

STORED = Path(__file__).parents[1] / "stored" / "format1" / "folder" / "config"


@pytest.fixture
def package(tmp_path, monkeypatch):
    """The installed package's config, free to be changed as a later release would."""
    later = shutil.copytree(SHIPPED_CONFIG, tmp_path / "package")
    for module in (folder, project, shipped):
        monkeypatch.setattr(module, "SHIPPED_CONFIG", later)
    return later


@pytest.fixture(params=["the first release", "this release"])
def own(request, tmp_path, package):
    if request.param == "the first release":
        return shutil.copytree(STORED, tmp_path / "config")
    assert shipped.set_up(tmp_path / "config")
    return tmp_path / "config"


def test_the_manifest_of_the_first_release_is_that_of_the_stored_folder():
    stored = json.loads(Path(shipped.__file__).with_name("first_release.json").read_text())
    assert stored == shipped.manifest_of(STORED)


def test_a_new_folder_has_nothing_to_be_told(tmp_path, edit):
    shipped.set_up(tmp_path)
    edit(tmp_path / "papers/kaur2014.yaml", "Lambda1: 200", "Lambda1: 800")
    opened, _ = open_project(tmp_path, {})
    assert opened.files.copies.notice() == ""


def contents_of(config):
    return {path: path.read_bytes() for path in config.rglob("*.*")}


def test_an_unedited_file_yields_and_an_edited_one_stays(own, package, edit):
    # Saving a file on Windows is no edit.
    for name in ("papers/kaur2014.yaml", "config.yaml", "data/hsieh2004_fig03.csv"):
        text = (own / name).read_text("utf-8")
        (own / name).write_text(text, "utf-8-sig", newline="\r\n")
    edit(own / "papers/hsieh2004.yaml", "mu_f: 0.16", "mu_f: 0.17")

    # A later release changes each kind of file.
    edit(package / "papers/hsieh2004.yaml", "mu_f: 0.16", "mu_f: 0.18")
    edit(package / "papers/kaur2014.yaml", "Lambda1: 200", "Lambda1: 201")
    edit(package / "config.yaml", "dpi: 200", "dpi: 300")
    edit(package / "data/hsieh2004_fig03.csv", "21.6", "21.7")
    edit(package / "snapshots/kaur2014.json", '"S_m": [800.0', '"S_m": [801.0')
    before = contents_of(own)

    opened, settings = open_project(own, {})
    points = opened.paper("hsieh2004").series("fig03")
    assert opened.scenario("hsieh2004/fig05").parameters["mu_f"] == 0.17
    assert opened.scenario("kaur2014/fig03").parameters["Lambda1"] == 201
    assert settings.figures.dpi == 300
    assert points[2].value == 21.7
    assert opened.paper("kaur2014").snapshot()["fig02"]["S_m"][0] == 801

    notice = opened.files.copies.notice()
    yielded, kept = notice.split("; ")
    assert "\n" not in notice
    assert "papers/kaur2014.yaml" in yielded
    assert "never edited" in yielded
    assert kept == "papers/hsieh2004.yaml (edited): yours stays in force."

    assert not shipped.set_up(own)
    assert contents_of(own) == before


def test_a_deleted_paper_is_not_built_but_can_still_be_a_base(own):
    (own / "papers/hsieh2004.yaml").unlink()
    opened, _ = open_project(own, {})
    assert opened.papers == ["hsieh2006", "kaur2014"]
    assert opened.scenario("example").parameters["mu_f"] == 0.16


def test_the_notice_names_the_claims_that_an_edited_copy_misses(tmp_path, package, edit):
    own = tmp_path / "config"
    shipped.set_up(own)
    edit(own / "published/kaur2014.yaml", "numbers:", "# Mine.\nnumbers:")
    newer = "newer: {quantity: R0, at: Fig 3, of: fig03.R0, printed: 1.5}"
    edit(package / "published/kaur2014.yaml", "numbers:", f"numbers:\n  {newer}")

    opened, _ = open_project(own, {})
    assert "so they are not checked: newer." in opened.files.copies.notice()
