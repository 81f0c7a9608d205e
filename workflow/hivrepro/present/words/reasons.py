"""Why a value is missing, as the end of a sentence."""

from hivrepro.analysis.reasons import Reason, Why
from hivrepro.errors import shorten
from hivrepro.text import listing

_WORDS = {
    Why.STILL_CHANGING: "the rates still change with time at the end of the run",
    Why.KEEPS_GROWING: "the size of {names} keeps growing",
    Why.KEEPS_OSCILLATING: "the run keeps oscillating, as far as it was followed, to {unit} {time:.3g}",
    Why.NOT_SETTLED: "the run has not settled, as far as it was followed, to {unit} {time:.3g}",
    Why.DIES_OUT: "the population dies out",
    Why.COMES_FROM_OUTSIDE: "infection comes in from outside: {names} feeds it while nobody is infected",
    Why.SOLVER_FAILED: "{message}",
    Why.CONTINUATION_FAILED: "the solver failed on its continuation ({message})",
    Why.NO_INFECTED_STATE: "no state is infected",
    Why.NEW_INFECTIONS_UNNAMED: "no flow leads from an uninfected to an infected state",
    Why.RATE_JUMPS: "the rate of {names} jumps as soon as anyone is infected, so a trace has no rate of growth",
    Why.NO_SLOPE_AT_ZERO: "a rate in the equation of {names} has no slope at the disease-free state, as with 0/0",
    Why.RUNS_BACKWARDS: "a flow of new infections runs backwards at the disease-free state",
    Why.NEVER_LEAVE: "infectious persons never leave, so one of them causes infections without end",
    Why.UNMARKED_GROWTH: "infection grows by a flow that is not marked as a new infection",
    Why.NOT_IN_PROPORTION: (
        "new infections are not in proportion to the infected: the fewer they are, the more each one causes"
    ),
    Why.DEPENDS_ON_SHARING: "what a trace of infection does depends on how it is shared among the infected states",
    Why.NO_R0_ALONE: "these states have no R0 by themselves",
    Why.NO_NEW_INFECTIONS: "no flow of the model counts as a new infection",
    Why.SIZE_UNKNOWN: "the susceptible are no state of this model, so its size is unknown",
    Why.ABOVE_POPULATION: "the infected come to more than the model's 'population'",
    Why.ENDLESS_COUNT: "it holds a count that has no size at rest",
    Why.NO_ENDEMIC_ROOT: "no endemic root of the equations was found",
    Why.NO_SINGLE_SLOPE: "the quantity has no single slope in {names} here, as at a threshold or a switch",
    Why.ZERO_HAS_NO_ELASTICITY: "the quantity is 0, so it has no elasticity",
    Why.NO_CROSSING: "R0 was not found to cross 1 for any value of {names} in its range",
    Why.FEWER_EIGENVALUES: (
        "the Jacobian has fewer eigenvalues than that, beside the zeros of conserved totals, or has no value"
    ),
    Why.UNDEFINED: "the formula has no value here, as with a division by zero or the root of a negative number",
    Why.NEAR_A_TIE: "the run is too near a tie to tell",
    Why.SETTLES_SLOWLY: "its run settles too slowly to tell",
}
_AT_A_STATE = {"R0": "Rt", "R0_start": "Rt", "R0_of": "Rt_of(…)", "growth_rate": "eigenvalue(1)"}
"""The counterpart at one state of each quantity of the threshold."""


_ADVICE = {
    Why.NO_INFECTED_STATE: "; mark those that are with 'infected: true'",
    Why.NEW_INFECTIONS_UNNAMED: (
        ", so the new infections must be named, with 'new_infection: true' on a flow or a list under 'new_infections'"
    ),
    Why.UNMARKED_GROWTH: "; mark it with 'new_infection: true'",
    Why.SIZE_UNKNOWN: "; give it as 'population'",
    Why.ABOVE_POPULATION: "; list the states to count under 'persons'",
}
"""For whoever typed the model."""


def in_words(reason: Reason, with_advice: bool = True) -> str:
    if reason.why is Why.SAME_THROUGHOUT:
        words = _on_needless_word(*reason.names, with_advice=with_advice)
    else:
        words = _WORDS[reason.why].format(**vars(reason) | {"names": listing(reason.names)})
    if with_advice:
        words += _ADVICE.get(reason.why, "")
    if with_advice and reason.why is Why.NEW_INFECTIONS_UNNAMED and reason.names:
        words += f". Flows into infected states: {shorten(', '.join(reason.names), 300)}"
    if reason.without_infection:
        words = f"without infection {words}"
    if reason.r0_of_shares is not None:
        words += f". For the shares of the population, the threshold is {reason.r0_of_shares:.5g}"
    if reason.has_shares:
        words += "; only a ratio of states has a value"
    return f"in the base, {words}" if reason.in_base else words


def _on_needless_word(outer: str, inner: str, *, with_advice: bool) -> str:
    shown = inner if inner in ("R0", "R0_start", "growth_rate", "endemic_count") else f"{inner}(…)"
    words = f"{shown} has one value for the whole scenario, so {outer}(…) around it would change nothing"
    if with_advice and inner in _AT_A_STATE:
        words += f"; for its counterpart at that state, write {outer}({_AT_A_STATE[inner]})"
    return words
