"""More on the numbers infected and the percentages that the accepted runs do not give."""

from hivrepro.audit.departures import Departure
from hivrepro.present.notebook.display import say, say_table
from hivrepro.present.notebook.mismatch_book import MismatchBook
from hivrepro.text import for_markdown


def further(book: MismatchBook) -> None:
    causes = book.causes("hsieh2006")
    accepted, value = causes.outcome[0], causes.search.value
    runs = sorted({cause.slip for cause in accepted.values() if cause.slip.read_at}, key=lambda slip: slip.read_at or 0)
    slips = {"Equilibrium": Departure()} | {f"Year {slip.read_at:g}": slip for slip in runs}
    left = {t.of: t for key, t in causes.targets.items() if key not in accepted and t.measure == "infected"}
    say("### More on the numbers infected\n\nThe values that stay open, in the runs that give the others.")
    rows = [
        (for_markdown(t.scenario.title), t.printed, *(f"{value(t.scenario, of, slip):,.0f}" for slip in slips.values()))
        for of, t in left.items()
    ]
    say_table(["Scenario", "Printed", *slips], rows)
    say("For Fig 12 the paper names $m_1$ as the group that falls most. These are the changes against Fig 2.")
    lowered = book.project.scenario("hsieh2006/fig12")
    groups = lowered.model.infected
    rows = [
        (when, *(f"{value(lowered, f'fig12.change.{g}', slip):+.2f}%" for g in groups)) for when, slip in slips.items()
    ]
    say_table(["When", *groups], rows)
