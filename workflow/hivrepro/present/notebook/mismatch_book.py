"""The book of the search for causes."""

from collections.abc import Sequence

from hivrepro.audit.causes.hits import Tried
from hivrepro.audit.causes.kinds import KINDS, REACH
from hivrepro.audit.causes.printed_number import Number
from hivrepro.audit.causes.rule import CHANCE_LIMIT, Cause
from hivrepro.audit.causes.slip import NO_SLIP, Slip
from hivrepro.audit.computed import Computed
from hivrepro.audit.judge import judge, looked_into
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.inputs.formats.numbers import to_number
from hivrepro.present.ledger import saved
from hivrepro.present.ledger.ledger import so_many
from hivrepro.present.ledger.records import Records, records_of
from hivrepro.present.notebook.book import Book, Settings
from hivrepro.present.notebook.display import say, say_folded, say_table
from hivrepro.present.notebook.own_pages import examine_further
from hivrepro.present.words.numbers import on_reading
from hivrepro.present.words.slips import of_cause, of_slip
from hivrepro.text import for_markdown, label_of, listing, markdown_table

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
            reach = to_number(self.settings.get("reach", REACH))
            self._causes[paper] = Causes(Computed(self.project.paper(paper)), reach)
        return self._causes[paper]

    def examine(self, paper: str) -> None:
        """Search for the causes of a paper's mismatches, and show each answer before its evidence."""
        if paper in self.project.studies:
            return
        causes = self.causes(paper)
        search = causes.search
        heading = for_markdown(self.project.paper(paper).spec.label)
        summary = f"We get other digits for {len(search.mismatches)} of its {so_many(len(causes.numbers), 'number')}"
        summary += f", and find a cause for {len(search.causes) or 'none'} of them." if search.mismatches else "."
        say(f"## {heading}\n\n{summary}", anchor=paper)

        for cause in dict.fromkeys(search.causes.values()):
            self._say_cause(causes, cause)

        claims = causes.paper.published.numbers
        without_cause = [number for number in search.open if not claims[number.key].same_as]
        for number in without_cause[:_MOST_IN_FULL]:
            self._say_open(causes, number)
        left_out = len(without_cause) - _MOST_IN_FULL
        if left_out > 0:
            say(f"[The ledger](../ledger.html) has the other {left_out}.")

        examine_further(self.project.paper(paper), "mismatches", self)

    def search_alone(self, paper: str, number: Number, given: Slip = NO_SLIP) -> None:
        """Try every kind of slip on one number, and show the counts whatever is found."""
        start = ""
        if given != NO_SLIP:
            start = f", starting from {of_slip(given)}"
        title = f"The search for {number.printed} as {number.quantity.closed_form}{start}"

        search = self.causes(paper).search
        tallies = []
        for kind in KINDS:
            tried = search.tally(kind, number, given)
            if tried.slips:
                tallies.append(tried._replace(given=NO_SLIP))  # The line above has named it.
        _say_tried(title, tallies)

    def record(self) -> None:
        self.save("mismatches.json", {paper: saved.of_mismatches(self._records(paper)) for paper in self.papers})

    def _records(self, paper: str) -> Records:
        causes = self.causes(paper)
        judged = looked_into(judge(causes.paper, ("number", "outcome"), causes.computed), causes)
        return records_of(causes.computed, judged, causes.unmet(), searched=True)

    def _say_cause(self, causes: Causes, cause: Cause) -> None:
        search = causes.search
        keys = [key for key, its_cause in search.causes.items() if its_cause == cause]
        say(f"### Consistent with {for_markdown(of_cause(causes.paper, cause))}", _anchors(causes, keys))

        rows = []
        for number in search.mismatches:
            if search.causes.get(number.key) != cause:
                continue
            printed = number.printed
            ours = printed.like(number.ours, 1)
            with_slip = printed.like(search.value(number, cause.slip), 2)
            role = "evidence" if number.key in cause.gives else "follows"
            rows.append((_named(causes, number.key), printed, ours, with_slip, role))
        say_table(["Quantity", "Printed", "From the printed parameters", "With the slip", "Role"], rows)

        text = f"Chance alone would give {cause.chance:.2g} hits as good as this one."
        if cause.breaks:
            broken = listing(_named(causes, key) for key in cause.breaks)
            text += f" Made throughout, it would break these reproduced numbers, which counts against it: {broken}."
        say_folded("Could it be chance?", text)

    def _say_open(self, causes: Causes, number: Number) -> None:
        readings = " ".join(on_reading(reading, number.printed) for reading in causes.innocent.of(number))
        answer = "No slip is needed" if readings else "No cause found"
        values = f"The paper prints {number.printed}, and we get {number.printed.like(number.ours, 1)}."
        say(f"### {answer}: {_named(causes, number.key)}", _anchors(causes, [number.key]))
        say(f"{values} {for_markdown(readings)}".strip())
        _say_tried("What was tried", causes.search.tried[number.key])


def _anchors(causes: Causes, keys: list[str]) -> str:
    """Of these numbers, and of the claims that only restate one of them and have no section of their own."""
    published = causes.paper.published
    anchors = [f"number/{key}" for key in keys]
    for kind in ("number", "outcome"):
        for key, claim in published.claims_of(kind).items():
            if claim.same_as in keys and key not in causes.search.causes:
                anchors.append(f"{kind}/{key}")
    return " ".join(f"{causes.computed.paper.name}/{anchor}" for anchor in anchors)


def _named(causes: Causes, key: str) -> str:
    """A claim's quantity, with the place where the paper prints it."""
    claim = causes.paper.published.numbers[key]
    figures_and_tables = ", ".join(map(label_of, claim.at))
    place = figures_and_tables or claim.section or label_of(claim.scenario)
    return for_markdown(f"{claim.quantity} ({place})")


def _say_tried(title: str, tallies: Sequence[Tried]) -> None:
    rows = []
    for tried in tallies:
        kind = tried.kind
        if tried.given != NO_SLIP:
            kind += f", on top of {of_slip(tried.given)}"

        examples = [of_slip(slip) for slip in tried.hits[:_HITS_SHOWN]]
        left_out = len(tried.hits) - _HITS_SHOWN
        if left_out > 0:
            examples.append(f"{left_out} more")
        which = for_markdown("; ".join(examples))

        rows.append((for_markdown(kind), f"{tried.slips:,}", len(tried.hits), f"{tried.expected:.2g}", which))
    say_folded(title, markdown_table(["Kind of slip", "Tried", "Hits", "Expected by chance", "Which"], rows))
