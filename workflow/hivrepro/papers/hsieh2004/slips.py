"""More on the two values of R0 for which the search finds no cause."""

from dataclasses import replace

import numpy as np

from hivrepro.audit.departures import Departure
from hivrepro.present.notebook.display import say
from hivrepro.present.notebook.mismatch_book import MismatchBook


def further(book: MismatchBook) -> None:
    causes = book.causes("hsieh2004")
    first, second = (causes.targets.get(key) for key in ("fig10_R0", "fig11_R0"))
    if not first or not second:
        return
    found = dict.fromkeys(Departure(cause.slip.set) for cause in causes.outcome[0].values() if cause.slip.set)
    say(
        "### More on the two values of R0\n\nWe also search from each value that was accepted above. The paper takes "
        "both examples to be in Region IV, so for Fig 11 we search on that region's number, $R_4$."
    )
    for start in found:
        book.search_alone("hsieh2004", first, start)
    for start in (Departure(), *found):
        book.search_alone("hsieh2004", replace(second, of="fig11.R4"), start)
    before, after = first.scenario.final_parameters, second.scenario.final_parameters
    factor = np.sqrt(before["beta_f22"] * before["beta_m22"] / (after["beta_f22"] * after["beta_m22"]))
    say(
        r"One more argument needs no search. $R_4$ is proportional to the root of $\beta_{f22} \beta_{m22}$, so the "
        f"intervention divides it by {factor:g} whatever the other parameters are. The printed values stand in the "
        f"ratio {first.printed.value / second.printed.value:.3f}, so no single set of parameters gives both as $R_4$."
    )
