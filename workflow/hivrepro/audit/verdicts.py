"""The rules that turn a printed and a computed value into a verdict."""

from typing import Any

from hivrepro.inputs.paper_files.claim_kinds import Claim, Consequence, NumberClaim, Verdict

OUR_LIMIT = "The limit is ours, and says nothing against the paper."
NOT_SEARCHED = "No cause was searched for; hivrepro check --search does that."

MEANINGS: dict[Verdict, str] = {
    "reproduced": "The printed equations and parameters give the printed digits, or the statement holds.",
    "explained": (
        "They do not, but a small named change gives the printed digits and is unlikely to by chance, "
        "or the statement holds once one symbol, sign, factor or term is corrected."
    ),
    "approximate": (
        "The paper calls the value approximate, and ours is within 1% (a percentage: one point, up to a tenth of it)."
    ),
    "not_reproduced": "None of these.",
    "no_data": "No verdict. The paper does not give what it takes, or we cannot compute it; the row says which.",
}
CONSEQUENCES: dict[Consequence, str] = {
    "reverses": "This changes the paper's conclusion.",
    "corrects": "The result is false as stated, and holds once amended.",
    "answers": "This answers a question that the authors left open, and is no error of theirs.",
    "as_stated": "The sentence is not right as stated, but that does not change the paper's conclusion.",
    "none": "This does not change the paper's conclusion.",
    "quibble": "This is a matter of wording alone.",
}
"""In the order in which findings are shown."""
LABELS: dict[Consequence, str] = {
    "reverses": "Changes a conclusion",
    "corrects": "Needs a correction",
    "answers": "New: an answer to the authors' conjecture",
    "as_stated": "A step or a sentence does not hold as worded",
    "none": "Changes no conclusion",
    "quibble": "Wording only",
}
OF_STATEMENT: dict[str, Verdict] = {
    "holds": "reproduced",
    "holds once corrected": "explained",
    "not checked": "no_data",
}


def is_close(claim: NumberClaim, computed: float) -> bool:
    """Whether the paper calls it approximate, and ours is within 1% of it.

    A percentage may be off by one point, but never by more than a tenth of itself.
    """
    printed = claim.as_printed()
    allowed = 0.01 * abs(printed.value)
    if printed.in_points or printed.is_percentage:
        one_point = 1.0 if printed.in_points else 0.01
        allowed = min(one_point, 0.1 * abs(printed.value))
    return claim.approximate and abs(computed - printed.value) <= allowed


def of_value(claim: Claim, computed: Any, has_cause: bool) -> Verdict:
    """For a number or an outcome."""
    agrees = claim.as_printed().matches(computed) if isinstance(claim, NumberClaim) else computed == claim.printed
    if agrees:
        return "reproduced"
    if has_cause:
        return "explained"
    if isinstance(claim, NumberClaim) and is_close(claim, computed):
        return "approximate"
    return "not_reproduced"
