"""The book of the papers' statements, tried one after another."""

from dataclasses import asdict

from hivrepro.audit.evidence import Trial
from hivrepro.plugins import offered
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say
from hivrepro.text import for_markdown, label_of, listing

_MARKS = {
    "holds": "✓ Holds",
    "holds once corrected": "↺ Holds once one symbol is corrected",
    "refuted": "✗ Does not hold",
    "undecided": "? Undecided",
    "not checked": "∅ Not checked",
}
_SIZES = {"seed": 2004, "samples": 5000, "starts": 100}


class TheoremBook(Book):
    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("evidence", settings)
        self.refuse_unknown(_SIZES)
        self.papers, self._results = self.project.papers, dict[str, dict[str, str]]()

    def examine(self, paper: str) -> None:
        """Show the paper's assumptions, and try each of its statements."""
        trial = Trial(self.project, paper, *(int(self.settings.get(name, size)) for name, size in _SIZES.items()))
        statements = self.project.published(paper).statements
        say(f"## {for_markdown(self.project.paper(paper).label)}" + "\n\nNo statement is listed." * (not statements))
        self._assumptions(trial)
        sections = {
            key: (heading, text) for heading, (text, key) in offered(paper, "statements", "SECTIONS", {}).items()
        }
        for key, claim in statements.items():
            if key in sections:
                say("### {}\n\n{}".format(*sections[key]))
            result = trial.check(key)
            self._results[f"{paper}/{key}"] = asdict(result)
            statement = for_markdown(claim.quantity + f" ({claim.section})" * bool(claim.section))
            say(f"**{_MARKS[result.outcome]}:** {statement}.\n\n> {for_markdown(result.evidence)}", f"{paper}-{key}")

    def record(self) -> None:
        self.save("theorems.json", self._results)

    def _assumptions(self, trial: Trial) -> None:
        if assumed := offered(trial.paper, "assumptions", "ASSUMED"):
            names = self.project.paper(trial.paper).scenarios
            broken = {name: trial.broken(trial.parameters(name)) for name in names}
            items = ""
            for text in assumed:
                runs = [label_of(name) for name in names if text in broken[name]]
                note = f" **Broken by these runs of the paper: {listing(runs)}.**" if runs else ""
                items += f"- `{text}`{note}\n"
            say(
                f"The paper's assumptions, which every counterexample must meet:\n\n{items}",
                f"{trial.paper}-assumptions",
            )
