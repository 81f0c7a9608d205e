"""The theorems notebook's list of statements, tried one after another."""

from dataclasses import asdict

from hivrepro.audit.evidence import Trial
from hivrepro.present.notebook.book import Book
from hivrepro.present.notebook.display import say
from hivrepro.text import for_markdown

_MARKS = {"holds": "✓ Holds", "refuted": "✗ Does not hold", "undecided": "? Undecided"}


class TheoremBook(Book):
    def __init__(self, config_dir: str | None, results_dir: str | None, seed: int, samples: int, starts: int) -> None:
        super().__init__("evidence", config_dir, results_dir)
        self._trial = Trial(self.project, seed, samples, starts)
        self._results: dict[str, dict[str, str]] = {}

    def check(self, paper: str, *keys: str) -> None:
        for key in keys:
            claim, result = self.project.published(paper).statements[key], self._trial.check(paper, key)
            self._results[f"{paper}/{key}"] = asdict(result)
            statement = f"{for_markdown(claim.quantity)} ({claim.section})"
            say(f"**{_MARKS[result.outcome]}:** {statement}.\n\n> {for_markdown(result.evidence)}", f"{paper}-{key}")

    def record(self) -> None:
        """Try any statement in config that the notebook has not, and save all results."""
        for paper in self.project.paper_files:
            self.check(
                paper,
                *(key for key in self.project.published(paper).statements if f"{paper}/{key}" not in self._results),
            )
        self.save("theorems.json", self._results)
