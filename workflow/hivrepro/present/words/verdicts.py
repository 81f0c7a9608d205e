"""What the verdicts and the consequences mean."""

from hivrepro.inputs.paper_files.claim_kinds import Consequence, Verdict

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
