"""The other quantities that the field calls R0."""

from hivrepro.audit.conventions import Convention, Meaning
from hivrepro.text import listing


def if_r0_is(convention: Convention) -> str:
    words = {
        Meaning.SQUARE: "the square of ours",
        Meaning.SQUARE_ROOT: "the square root of ours",
        Meaning.AMONG_INITIAL_SUSCEPTIBLES: "the number among the initial susceptibles",
        Meaning.OF_SHARES: "the threshold for the shares of a growing population",
        Meaning.OF_A_PATCH: f"that of one patch, {listing(convention.states)}",
    }
    return f"if the paper's R0 is {words[convention.meaning]}"
