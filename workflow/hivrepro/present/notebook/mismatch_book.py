"""The book of the search for causes."""

from collections.abc import Sequence

from hivrepro.audit.causes.hits import Tried
from hivrepro.audit.causes.kinds import KINDS, REACH
from hivrepro.audit.causes.numbers import Number
from hivrepro.audit.causes.report import Causes
from hivrepro.audit.causes.rule import CHANCE_LIMIT, Cause
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.plugins import offered
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say, say_table
from hivrepro.text import for_markdown, label_of, listing

_HITS_SHOWN = 3
_MOST_IN_FULL = 12


class MismatchBook(Book):
    chance_limit = CHANCE_LIMIT

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__("evidence", settings)
        self.refuse_unknown(["reach"])
        self.papers = self.project.papers
        self._causes: dict[str, Causes] = {}

    def causes(self, paper: str) -> Causes:
        if paper not in self._causes:
            self._causes[paper] = Causes(self.project, paper, to_number(self.settings.get("reach", REACH)))
        return self._causes[paper]

    def examine(self, paper: str) -> None:
        """Search for the causes of a paper's mismatches, and show each answer before its evidence."""
        causes = self.causes(paper)
        search = causes.search
        summary = f"Mismatches: {len(search.mismatches)} of {len(causes.numbers)} printed numbers."
        if search.mismatches:
            summary += f" With a cause: {len(search.causes)}."
        say(f"## {for_markdown(self.project.paper(paper).label)}\n\n{summary}", paper)
        for cause in dict.fromkeys(search.causes.values()):
            self._say_cause(causes, cause)
        open_numbers = [number for number in search.open if not causes.published.numbers[number.key].same_as]
        for number in open_numbers[:_MOST_IN_FULL]:
            self._say_open(causes, number)
        if len(open_numbers) > _MOST_IN_FULL:
            say(f"[The ledger](../ledger.html) has the other {len(open_numbers) - _MOST_IN_FULL}.")
        if further := offered(paper, "slips", "further"):
            further(self)

    def search_alone(self, paper: str, number: Number, given: Slip = NO_SLIP) -> None:
        """Every kind on one number, whatever is found."""
        start = f", starting from {for_markdown(str(given))}" if given != NO_SLIP else ""
        say(f"**Search for {number.printed} as `{number.quantity.closed_form}`{start}:**")
        tried = (self.causes(paper).search.tally(kind, number, given) for kind in KINDS)
        _say_tried([each._replace(given=NO_SLIP) for each in tried if each.slips])

    def record(self) -> None:
        self.save("mismatches.json", {paper: self.causes(paper).record() for paper in self.papers})

    def _say_cause(self, causes: Causes, cause: Cause) -> None:
        text = f"Hits this good expected by chance: **{cause.chance:.2g}**."
        if cause.breaks:
            broken = listing(_named(causes, key) for key in cause.breaks)
            text += f" Made throughout, it would break these reproduced numbers, which counts against it: {broken}."
        say(f"### Consistent with {for_markdown(causes.words_for(cause))}\n\n{text}")
        rows = [
            (
                _named(causes, number.key),
                number.printed,
                number.printed.like(number.ours, 1),
                number.printed.like(causes.search.value(number, cause.slip), 2),
                "evidence" if number.key in cause.gives else "follows",
            )
            for number in causes.search.mismatches
            if causes.search.causes.get(number.key) == cause
        ]
        say_table(["Quantity", "Printed", "From the printed parameters", "With the slip", "Role"], rows)

    def _say_open(self, causes: Causes, number: Number) -> None:
        readings = " ".join(causes.innocent(causes.search).of(number).values())
        answer = "No slip is needed" if readings else "No cause found"
        values = f"The paper prints {number.printed}, and we get {number.printed.like(number.ours, 1)}."
        say(f"### {answer}: {_named(causes, number.key)}")
        say(f"{values} {for_markdown(readings)} No slip below is accepted.")
        _say_tried(causes.search.tried[number.key])


def _named(causes: Causes, key: str) -> str:
    claim = causes.published.numbers[key]
    place = ", ".join(map(label_of, claim.at)) or claim.section or label_of(claim.scenario)
    return for_markdown(f"{claim.quantity} ({place})")


def _say_tried(tried: Sequence[Tried]) -> None:
    rows = []
    for each in tried:
        kind = each.kind if each.given == NO_SLIP else f"{each.kind}, on top of {each.given}"
        examples = [str(slip) for slip in each.hits[:_HITS_SHOWN]]
        if len(each.hits) > _HITS_SHOWN:
            examples.append(f"{len(each.hits) - _HITS_SHOWN} more")
        rows.append(
            (
                for_markdown(kind),
                f"{each.slips:,}",
                len(each.hits),
                f"{each.expected:.2g}",
                for_markdown("; ".join(examples)),
            )
        )
    say_table(["Kind of slip", "Tried", "Hits", "Expected by chance", "Which"], rows)
