"""The book of the papers' statements, tried one after another."""

from collections import Counter
from dataclasses import asdict

from hivrepro.audit.computed import Computed
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.trials import try_statement
from hivrepro.plugins import offered
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say
from hivrepro.text import for_markdown, label_of, listing

_MARKS = {
    "holds": "✓ Holds",
    "holds once corrected": "↺ Holds once corrected",
    "refuted": "✗ Does not hold",
    "undecided": "? Undecided",
    "not checked": "∅ No verdict",
}
_SIZES = {"seed": 2004, "samples": 5000, "starts": 100}


class TheoremBook(Book):
    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("evidence", settings)
        self.refuse_unknown(_SIZES)
        self.papers = self.project.papers
        self._results: dict[str, dict[str, str]] = {}

    def examine(self, paper: str) -> None:
        """Try each of the paper's statements. Show the count of answers first, and then the assumptions."""
        statements = self.project.published(paper).statements
        if not statements:
            return
        trial = Trial(self.project, paper, *(int(self.settings.get(name, size)) for name, size in _SIZES.items()))
        computed = Computed(self.project, paper)
        results = {key: try_statement(trial, key, computed) for key in statements}
        self._results |= {f"{paper}/{key}": asdict(result) for key, result in results.items()}
        counts = Counter(result.outcome for result in results.values())
        tally = ". ".join(f"{mark}: {counts[outcome]}" for outcome, mark in _MARKS.items() if counts[outcome])
        say(f"## {for_markdown(self.project.paper(paper).label)}\n\n{tally}.")
        self._assumptions(trial)
        sections = offered(paper, "statements", "SECTIONS", {})
        before = {key: f"### {heading}\n\n{text}" for heading, (text, key) in sections.items()}
        for key, claim in statements.items():
            if key in before:
                say(before[key])
            statement = f"{claim.quantity} ({claim.section})" if claim.section else claim.quantity
            answer = f"**{_MARKS[results[key].outcome]}:** {for_markdown(statement)}."
            say(f"{answer}\n\n> {for_markdown(results[key].evidence)}", f"{paper}-{key}")

    def record(self) -> None:
        self.save("theorems.json", self._results)

    def _assumptions(self, trial: Trial) -> None:
        assumed = offered(trial.paper, "assumptions", "ASSUMED", ())
        scenarios = self.project.paper(trial.paper).scenarios if assumed else {}
        broken = {name: trial.broken(trial.parameters(name)) for name in scenarios}
        items = ""
        for text in assumed:
            runs = [label_of(name) for name in scenarios if text in broken[name]]
            note = f" **Broken by these runs of the paper: {listing(runs)}.**" if runs else ""
            items += f"- `{text}`{note}\n"
        if items:
            say(
                f"The paper's assumptions, which every counterexample must meet:\n\n{items}",
                f"{trial.paper}-assumptions",
            )
