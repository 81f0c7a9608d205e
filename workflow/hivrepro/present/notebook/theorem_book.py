"""The book of the papers' statements, tried one after another."""

from collections import Counter
from typing import Any

from hivrepro.audit.judge import judge
from hivrepro.audit.statements.sampling import Sampling, broken_assumptions
from hivrepro.inputs.paper import Paper
from hivrepro.present.ledger import saved
from hivrepro.present.ledger.records import record_of
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say
from hivrepro.present.notebook.own_pages import own_sections
from hivrepro.present.words.verdicts import OUR_LIMIT
from hivrepro.text import for_markdown, joined, label_of, listing

_MARKS = {
    "reproduced": "✓ Holds",
    "explained": "↺ Holds once corrected",
    "not_reproduced": "✗ Does not hold",
    "no_data": "∅ No verdict",
}
_DEFAULTS = {"seed": 2004, "samples": 5000, "starts": 100}


class TheoremBook(Book):
    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("evidence", settings)
        self.refuse_unknown(_DEFAULTS)
        self.papers = self.project.papers
        self._sampling = Sampling(**{name: int(self.settings.get(name, value)) for name, value in _DEFAULTS.items()})
        self._saved: dict[str, Any] = {}

    def examine(self, paper: str) -> None:
        """Try each of the paper's statements. Show the count of answers first, and then the assumptions."""
        loaded = self.project.paper(paper)
        judged = judge(loaded, ["statement"], sampling=self._sampling)
        if not judged:
            return
        counts: Counter[str] = Counter(each.verdict for each in judged)
        tally = ". ".join(f"{mark}: {counts[verdict]}" for verdict, mark in _MARKS.items() if counts[verdict])
        say(f"## {for_markdown(loaded.spec.label)}\n\n{tally}.")
        _say_assumptions(loaded)

        openings = {key: f"### {heading}\n\n{text}" for heading, (text, key) in own_sections(loaded).items()}
        for each in judged:
            key, spec = each.claim.key, each.claim.spec
            record = record_of(loaded, each)
            self._saved[f"{paper}/{key}"] = saved.of_statement(record)
            if key in openings:
                say(openings[key])
            statement = f"{spec.quantity} ({spec.section})" if spec.section else spec.quantity
            on_limit = OUR_LIMIT if record.is_our_limit else ""
            evidence = joined(record.note, record.remark, record.advice, on_limit)
            answer = f"**{_MARKS[each.verdict]}:** {for_markdown(statement)}."
            say(f"{answer}\n\n> {for_markdown(evidence)}", anchor=f"{paper}-{key}")

    def record(self) -> None:
        self.save("theorems.json", self._saved)


def _say_assumptions(paper: Paper) -> None:
    """List what the paper assumes, with those of its own runs that break it."""
    if not paper.assumptions:
        return
    claimed = [claim.scenario for claim in paper.claims_of("number", "outcome")]
    runs = {name: scenario for name, scenario in paper.scenarios.items() if scenario in claimed}
    broken_in = {name: broken_assumptions(paper, scenario.final_parameters) for name, scenario in runs.items()}

    text = "The paper's assumptions, which every counterexample must meet:\n\n"
    for assumption in paper.assumptions:
        breaking = [label_of(name) for name in runs if assumption in broken_in[name]]
        on_runs = f" **Broken by these runs of the paper: {listing(breaking)}.**" if breaking else ""
        text += f"- `{assumption}`{on_runs}\n"
    say(text, anchor=f"{paper.name}-assumptions")
