"""No order of edits, restores and builds leaves a pass, or a ledger, that the files do not give."""

import json
import os
import random
import shutil

import pytest

from hivrepro.cli import main

PAPER = "config/papers/tiny.yaml"
# Snakemake reads a user's rules after it has planned ours, so this one edits a file at the worst moment.
EDIT_AFTER_PLANNING = """
import os
if os.path.exists("next.yaml"):
    os.replace("next.yaml", "config/papers/tiny.yaml")
"""
VERSIONS = {
    "holds": ("mu: 0.0743", "mu: 0.0743"),
    "fails": ("mu: 0.0743", "mu: 0.0744"),
    "holds, with another ledger": ("printed: 0.939145", "printed: 0.93915"),
}


class Editor:
    """Puts a version of the tiny paper in place, always with the same old date, as `cp -p` and `mv` would."""

    def __init__(self, tiny):
        self.root = tiny.root
        self.original = (tiny.root / PAPER).read_text("utf-8")
        (tiny.root / "config/rules").mkdir()
        (tiny.root / "config/rules/edit.smk").write_text(EDIT_AFTER_PLANNING)

    def restore(self, version, to=PAPER):
        path = self.root / to
        path.write_text(self.original.replace(*VERSIONS[version]), "utf-8")
        os.utime(path, (1e9, 1e9))

    def edit_during_next_build(self, version):
        self.restore(version, to="next.yaml")


def test_a_paper_that_held_only_while_a_build_ran_fails_once_it_is_restored(tiny):
    editor = Editor(tiny)
    editor.restore("fails")
    editor.edit_during_next_build("holds")
    assert "files changed while the build ran" in tiny.snakemake("check", succeeds=False)

    editor.restore("fails")
    assert "fig02_R0: printed 0.939145, recorded 0.939145, now 0.93" in tiny.snakemake("check", succeeds=False)


def test_a_job_fails_if_its_file_was_changed_and_put_back_while_it_ran(tiny, edit):
    there_and_back = f"[__import__('os').rename(*names) for names in [('{PAPER}', 'x'), ('x', '{PAPER}')]]"
    edit(tiny.root / "notebooks/paper.ipynb", "book.what_if()", there_and_back)
    assert "files changed while the build ran" in tiny.snakemake("rebuild_tiny", succeeds=False)
    assert not (tiny.results / "evidence/tiny.provenance.json").exists()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_each_pass_is_what_a_fresh_check_gives(tiny, rows_of, capsys, monkeypatch, seed):
    monkeypatch.chdir(tiny.root)
    editor = Editor(tiny)
    choose = random.Random(seed).choice

    def build_and_compare():
        tiny.snakemake("check", succeeds=None)
        status = main(["check", "tiny", "--json"])
        fresh = [(row["published"], str(row["computed"])) for row in json.loads(capsys.readouterr().out)]
        if tiny.has_verdict():
            assert status == 0
            assert [(row["published"], row["computed"]) for row in rows_of(tiny.results / "claims.csv")] == fresh
        return status == 0

    for _ in range(3):
        backup = choose(list(VERSIONS))
        editor.restore(backup)
        editor.edit_during_next_build(choose([version for version in VERSIONS if version != backup]))
        tiny.snakemake("check", succeeds=None)  # With nothing to do, it ends before it could see the edit.

        editor.restore(choose([backup, backup, *VERSIONS]))
        if choose([True, False]):
            shutil.rmtree(tiny.root / ".snakemake/metadata", ignore_errors=True)
            build_and_compare()  # Without its records Snakemake may need a second run.
        assert build_and_compare() == tiny.has_verdict()
