"""More on the numbers infected and the percentages that the accepted runs do not give."""

from hivrepro.audit.causes.printed_number import Quantity
from hivrepro.audit.causes.slip import NO_SLIP, Slip, parts_of
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.present.notebook.display import say, say_table
from hivrepro.present.notebook.mismatch_book import MismatchBook
from hivrepro.text import label_of


def examine(book: MismatchBook) -> None:
    causes = book.causes("hsieh2006")
    readings = _accepted_readings(causes)
    groups = causes.evaluator.scenario("fig02").model.infected

    say("### More on the numbers infected\n\nThe values that stay open, by group, in the runs that give the others.")
    say_table(["Run", "Printed", "When", *groups, "Sum"], _open_sums(causes, readings))

    say("For Fig 12 the paper names $m_1$ as the group that falls most. These are the changes against Fig 2.")
    vocabulary = causes.computed.paper.vocabularies["fig12"]
    changes = [Quantity("fig12", vocabulary.measures[f"change.{group}"]) for group in groups]
    rows = []
    for when, slip in readings.items():
        cells = [f"{change:+.2f}%" for change in _values(causes, changes, slip)]
        rows.append([when, *cells])
    say_table(["When", *groups], rows)


def _accepted_readings(causes: Causes) -> dict[str, Slip]:
    """The equilibrium, and then each accepted cause that reads a run early, by its label."""
    accepted = {cause.slip._replace(parts_rounded=False) for cause in causes.search.causes.values()}
    read_early = [slip for slip in accepted if slip.read_at]
    readings = {"Equilibrium": NO_SLIP}
    for slip in sorted(read_early, key=lambda slip: slip.read_at or 0):
        readings[f"Year {slip.read_at:g}"] = slip
    return readings


def _open_sums(causes: Causes, readings: dict[str, Slip]) -> list[list[object]]:
    """A row for each sum without a cause and each reading, with the parts of the sum."""
    sums = {number.quantity: number.printed for number in causes.search.open if parts_of(number.quantity.formula)}
    rows = []
    for quantity, printed in sums.items():
        parts = [Quantity(quantity.scenario, part) for part in parts_of(quantity.formula)]
        for when, slip in readings.items():
            sizes = [round(size) for size in _values(causes, parts, slip)]
            cells = [f"{size:,}" for size in (*sizes, sum(sizes))]
            rows.append([label_of(quantity.scenario), printed, when, *cells])
    return rows


def _values(causes: Causes, quantities: list[Quantity], slip: Slip) -> list[float]:
    decimals = [0] * len(quantities)
    values = causes.evaluator.under_slips(quantities, decimals, [slip])
    return values[:, 0].tolist()
