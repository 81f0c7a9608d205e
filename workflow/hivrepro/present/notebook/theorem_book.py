"""The book of the papers' statements, tried one after another."""

from collections import Counter
from dataclasses import asdict

from hivrepro.audit.computed import Computed
from hivrepro.audit.statements.evidence import Trial
from hivrepro.audit.statements.trials import try_statements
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
_DEFAULTS = {"seed": 2004, "samples": 5000, "starts": 100}


class TheoremBook(Book):
    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("evidence", settings)
        self.refuse_unknown(_DEFAULTS)
        self.papers = self.project.papers
        self._results: dict[str, dict[str, str]] = {}

    def examine(self, paper: str) -> None:
        """Try each of the paper's statements. Show the count of answers first, and then the assumptions."""
        statements = self.project.published(paper).statements
        if not statements:
            return
        trial = Trial(
            self.project.read(paper), self._setting("seed"), self._setting("samples"), self._setting("starts")
        )
        results = try_statements(trial, Computed(trial.paper))
        for key, result in results.items():
            self._results[f"{paper}/{key}"] = asdict(result)

        counts = Counter(result.outcome for result in results.values())
        tally = ". ".join(f"{mark}: {counts[outcome]}" for outcome, mark in _MARKS.items() if counts[outcome])
        say(f"## {for_markdown(self.project.paper(paper).label)}\n\n{tally}.")
        self._assumptions(trial)

        introductions = _introductions(trial)
        for key, claim in statements.items():
            if key in introductions:
                say(introductions[key])
            statement = claim.quantity
            if claim.section:
                statement += f" ({claim.section})"
            result = results[key]
            answer = f"**{_MARKS[result.outcome]}:** {for_markdown(statement)}."
            say(f"{answer}\n\n> {for_markdown(result.evidence)}", anchor=f"{paper}-{key}")

    def record(self) -> None:
        self.save("theorems.json", self._results)

    def _setting(self, name: str) -> int:
        return int(self.settings.get(name, _DEFAULTS[name]))

    def _assumptions(self, trial: Trial) -> None:
        """List what the paper assumes, with those of its own runs that break it."""
        assumptions = trial.paper.code.assumed
        if not assumptions:
            return
        claims = [*trial.paper.published.numbers.values(), *trial.paper.published.outcomes.values()]
        scenarios = [name for name in trial.paper.scenarios if any(claim.scenario == name for claim in claims)]
        broken_in = {name: trial.broken(trial.parameters(name)) for name in scenarios}

        text = "The paper's assumptions, which every counterexample must meet:\n\n"
        for assumption in assumptions:
            runs = [label_of(name) for name in scenarios if assumption in broken_in[name]]
            text += f"- `{assumption}`"
            if runs:
                text += f" **Broken by these runs of the paper: {listing(runs)}.**"
            text += "\n"
        say(text, anchor=f"{trial.paper.name}-assumptions")


def _introductions(trial: Trial) -> dict[str, str]:
    """The heading and opening text of each section, by the key of the statement that it starts with."""
    sections = trial.paper.code.sections()
    return {first_key: f"### {heading}\n\n{text}" for heading, (text, first_key) in sections.items()}
