"""That the manual agrees with the build."""

import re

from hivrepro.audit import ledger
from hivrepro.paths import ROOT
from hivrepro.present.site.pages import generated_docs

LOCAL_LINK = re.compile(r"\]\((?!https:)([^)#]+)")


def test_the_generated_pages_are_not_stale(built, project):
    for name, text in generated_docs(project, built.results).items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, f"docs/{name} is stale: run `make docs`"


def test_the_readme_has_the_ledgers_counts(built, project):
    rows = ledger.compile_ledger(project, built.results)
    readme = (ROOT / "README.md").read_text("utf-8")
    for kind, label in ledger.KINDS.items():
        counts = ledger.count(rows, kind).values()
        cells = " | ".join(str(count) for count in counts)
        assert f"| {sum(counts)} {label} | {cells} |" in readme


def test_links_between_documents_lead_somewhere():
    readmes = [ROOT / "README.md", ROOT / "config/README.md", ROOT / "results/README.md"]
    for page in [*readmes, *ROOT.glob("docs/*.md")]:
        for target in LOCAL_LINK.findall(page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
