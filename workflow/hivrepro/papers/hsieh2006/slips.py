"""More on the numbers infected and the percentages that the accepted runs do not give."""

from hivrepro.audit.causes.numbers import Quantity
from hivrepro.audit.causes.report import Causes
from hivrepro.audit.causes.slip import NO_SLIP, Slip, parts_of
from hivrepro.present.notebook.display import say, say_table
from hivrepro.present.notebook.mismatch_book import MismatchBook
from hivrepro.text import label_of


def further(book: MismatchBook) -> None:
    causes = book.causes("hsieh2006")
    accepted = {cause.slip._replace(parts_rounded=False) for cause in causes.search.causes.values()}
    runs = sorted((slip for slip in accepted if slip.read_at), key=lambda slip: slip.read_at or 0)
    slips = {"Equilibrium": NO_SLIP} | {f"Year {slip.read_at:g}": slip for slip in runs}
    groups = causes.evaluator.scenario("fig02").model.infected

    say("### More on the numbers infected\n\nThe values that stay open, by group, in the runs that give the others.")
    rows = []
    for number in {own.quantity: own for own in causes.search.open if parts_of(own.quantity.formula)}.values():
        parts = [Quantity(number.quantity.scenario, part) for part in parts_of(number.quantity.formula)]
        for when, slip in slips.items():
            sizes = [round(size) for size in _values(causes, parts, slip)]
            rows.append(
                (
                    label_of(number.quantity.scenario),
                    number.printed,
                    when,
                    *(f"{size:,}" for size in (*sizes, sum(sizes))),
                )
            )
    say_table(["Run", "Printed", "When", *groups, "Sum"], rows)

    say("For Fig 12 the paper names $m_1$ as the group that falls most. These are the changes against Fig 2.")
    vocabulary = causes.computed.formulas.vocabulary("fig12")
    changes = [Quantity("fig12", vocabulary.measure(f"change.{group}")) for group in groups]
    say_table(
        ["When", *groups],
        ((when, *(f"{own:+.2f}%" for own in _values(causes, changes, slip))) for when, slip in slips.items()),
    )


def _values(causes: Causes, quantities: list[Quantity], slip: Slip) -> list[float]:
    return causes.evaluator.under_slips(quantities, [0] * len(quantities), [slip])[:, 0].tolist()
