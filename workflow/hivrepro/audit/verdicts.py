"""The rules that turn a printed and a computed value into a verdict."""

from hivrepro.inputs.schema import ClaimSpec, Consequence, Verdict

MEANINGS: dict[Verdict, str] = {
    "reproduced": "The printed equations and parameters give the printed digits, or the statement holds.",
    "explained": (
        "They do not, but a small named change gives the printed digits and is unlikely to by chance, "
        "or the statement holds once one symbol or sign is corrected."
    ),
    "approximate": "The paper calls the value approximate, and ours is within 1% (a percentage: one point).",
    "not_reproduced": "None of these.",
    "no_data": "No verdict. The paper does not give what it takes, or we cannot compute it; the row says which.",
}
CONSEQUENCES: dict[Consequence, str] = {
    "reverses": "This changes the paper's conclusion.",
    "as_stated": "The sentence is not right as stated, but that does not change the paper's conclusion.",
    "none": "This does not change the paper's conclusion.",
}
"""From the gravest to the mildest."""
LABELS: dict[Consequence, str] = {
    "reverses": "Changes a conclusion",
    "as_stated": "Not right as worded",
    "none": "Changes no conclusion",
}
OF_STATEMENT: dict[str, Verdict] = {
    "holds": "reproduced",
    "holds once corrected": "explained",
    "not checked": "no_data",
}


def is_close(claim: ClaimSpec, computed: float) -> bool:
    """Whether the paper calls it approximate, and ours is within 1% of it; or within one point of a percentage."""
    printed = claim.as_printed()
    if printed.in_points:
        allowed = 1.0
    elif printed.is_percentage:
        allowed = 0.01
    else:
        allowed = 0.01 * abs(printed.value)
    return claim.approximate and abs(computed - printed.value) <= allowed


def of_number(claim: ClaimSpec, computed: float, has_cause: bool) -> Verdict:
    if claim.as_printed().matches(computed):
        return "reproduced"
    if has_cause:
        return "explained"
    if is_close(claim, computed):
        return "approximate"
    return "not_reproduced"


def of_outcome(claim: ClaimSpec, computed: str, has_cause: bool) -> Verdict:
    if computed == claim.printed:
        return "reproduced"
    if has_cause:
        return "explained"
    return "not_reproduced"
