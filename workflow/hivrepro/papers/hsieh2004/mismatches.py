"""More on the two values of R0 for which the search finds no cause."""

import math

from hivrepro.audit.causes.printed_number import Quantity
from hivrepro.audit.causes.slip import NewValue, Slip
from hivrepro.model.formula import Formula
from hivrepro.present.notebook.display import say
from hivrepro.present.notebook.mismatch_book import MismatchBook
from hivrepro.present.words.slips import of_slip

_LEAD = Slip((NewValue("c_f2", 500), NewValue("cbar_f2", 1000), NewValue("mu_f", 0.15)))


def examine(book: MismatchBook) -> None:
    causes = book.causes("hsieh2004")
    open_numbers = {number.key: number for number in causes.search.open}
    first = open_numbers.get("fig10_R0")
    second = open_numbers.get("fig11_R0")
    if not first or not second:
        return
    say(
        f"### More on the two values of R0\n\n"
        f"For Fig 10, {of_slip(_LEAD)} gives {causes.search.value(first, _LEAD):.5f}. "
        "That changes three parameters and was found with hindsight, so it is a lead and no cause.\n\n"
        "The paper takes both examples to be in Region IV, so for Fig 11 we also search on that region's number, $R_4$."
    )
    as_r4 = Quantity("fig11", Formula("closed_form", value="R4"), "R4")
    our_r4 = causes.computed.scenario("fig11").number(as_r4.formula)
    book.search_alone("hsieh2004", second._replace(quantity=as_r4, ours=our_r4))

    before = causes.evaluator.scenario("fig10").final_parameters
    after = causes.evaluator.scenario("fig11").final_parameters
    factor = math.sqrt(before["beta_f22"] * before["beta_m22"] / (after["beta_f22"] * after["beta_m22"]))
    say(
        r"One more argument needs no search. $R_4$ is proportional to the root of $\beta_{f22} \beta_{m22}$, so the "
        f"intervention divides it by {factor:g} whatever the other parameters are. The printed values stand in the "
        f"ratio {first.printed.value / second.printed.value:.3f}, so no single set of parameters gives both as $R_4$."
    )
