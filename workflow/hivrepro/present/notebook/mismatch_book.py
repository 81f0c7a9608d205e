"""The book of the search for causes."""

from collections.abc import Sequence

from hivrepro.audit.causes import Causes
from hivrepro.audit.departures import Departure
from hivrepro.audit.search import CHANCE_LIMIT, Target, Tried
from hivrepro.audit.slips import REACH
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.plugins import offered
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say, say_table
from hivrepro.text import for_markdown, label_of

_HITS_SHOWN = 3


class MismatchBook(Book):
    chance_limit = CHANCE_LIMIT

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("evidence", settings)
        self.refuse_unknown(["reach"])
        self.papers, self._causes = self.project.papers, dict[str, Causes]()

    def causes(self, paper: str) -> Causes:
        if paper not in self._causes:
            self._causes[paper] = Causes(self.project, paper, to_number(self.settings.get("reach", REACH)))
        return self._causes[paper]

    def examine(self, paper: str) -> None:
        """Search for the causes of a paper's mismatches, and show each with its evidence."""
        causes = self.causes(paper)
        (accepted, tried), numbers = causes.outcome, causes.published.numbers
        say(
            f"## {for_markdown(self.project.paper(paper).label)}\n\n"
            f"Mismatches: {len(causes.targets)} of {len(numbers)} printed numbers.",
            paper,
        )

        def named(key: str) -> str:
            claim = numbers[key]
            return for_markdown(f"{claim.quantity} ({', '.join(map(label_of, claim.at)) or claim.section or key})")

        for cause in dict.fromkeys(accepted.values()):
            say(
                f"### Consistent with {for_markdown(causes.description(cause.slip))}\n\n"
                f"Hits this good expected by chance: **{cause.chance:.2g}**."
            )
            rows = [
                (
                    named(key),
                    target.printed,
                    target.printed.like(causes.ours(numbers[key]), 1),
                    target.printed.like(causes.value(numbers[key], cause.slip), 2),
                    "evidence" if key in cause.evidence else "follows",
                )
                for key, target in causes.targets.items()
                if accepted.get(key) == cause
            ]
            say_table(["Quantity", "Printed", "From the printed parameters", "With the slip", "Role"], rows)
        for key, target in causes.targets.items():
            if key not in accepted and not numbers[key].same_as:
                ours = target.printed.like(causes.ours(numbers[key]))
                say(f"### No cause found: {named(key)}\n\nThe paper prints {target.printed}, and we get {ours}.")
                _say_tried(tried[key])
        if further := offered(paper, "slips", "further"):
            further(self)

    def search_alone(self, paper: str, target: Target, given: Departure) -> None:
        start = f", starting from {for_markdown(str(given))}" * bool(str(given))
        say(f"**Search for {target.printed} as `{target.measure}`{start}:**")
        _say_tried([each._replace(given=Departure()) for each in self.causes(paper).search.try_alone(target, given)])

    def record(self) -> None:
        self.save("mismatches.json", {paper: self.causes(paper).record() for paper in self.papers})


def _say_tried(tried: Sequence[Tried]) -> None:
    def examples(each: Tried) -> str:
        more = len(each.hits) - _HITS_SHOWN
        return for_markdown("; ".join(map(str, each.hits[:_HITS_SHOWN]))) + f"; {more} more" * (more > 0)

    rows = [
        (
            for_markdown(t.kind + f", over {t.given}" * bool(str(t.given))),
            f"{t.slips:,}",
            len(t.hits),
            f"{t.expected:.2g}",
            examples(t),
        )
        for t in tried
    ]
    say_table(["Kind of slip", "Tried", "Hits", "Expected by chance", "Which"], rows)
