"""What a folder made by an earlier release needs, once folders/shipped.py has chosen the copy of each file.

A user's edited copy of our claims stays in force. But it may hold a verdict of ours that we have since corrected, or
lack the formula of a statement that had code then. That is no fault of theirs, so our newer claim stands in.
"""

from typing import NamedTuple

from hivrepro.inputs.folders.shipped import Copies
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.paper_files.claim_kinds import PLACEHOLDER, ClaimSpec, Kind, PublishedSpec
from hivrepro.inputs.paper_files.reading import completed
from hivrepro.inputs.schema import validate
from hivrepro.paths import SHIPPED_CONFIG


class Newer(NamedTuple):
    """The package's claims for a paper, and the verdicts that the user's copy had when it was made."""

    published: PublishedSpec
    verdicts_as_copied: dict[str, str]

    def correction_of(self, paper: str, kind: Kind, key: str, claim: ClaimSpec) -> ClaimSpec | None:
        """Our newer claim, unless the user has changed the verdict that theirs expects."""
        as_copied = self.verdicts_as_copied.get(f"{paper}/{kind}/{key}", "reproduced")
        return self.published.claims_of(kind).get(key) if claim.expect == as_copied else None

    def with_formulas(self, theirs: PublishedSpec) -> PublishedSpec:
        """Their claims, with our formula for each statement that lacks one, and the values that our texts quote."""
        statements = dict(theirs.statements)
        for key, claim in statements.items():
            ours = self.published.statements.get(key)
            if ours and ours.holds and not claim.holds:
                formula = ours.model_dump(include={"of", "holds", "given", "vary", "starts"})
                statements[key] = claim.model_copy(update=formula)

        quoted = {}
        for key, value in self.published.quoted.items():
            needed = {name for name, _ in PLACEHOLDER.findall(value.formula)}
            if key not in theirs.numbers and needed <= theirs.numbers.keys():
                quoted[key] = value
        return theirs.model_copy(update={"statements": statements, "quoted": quoted | theirs.quoted})


def newer_claims(copies: Copies, paper: str) -> Newer | None:
    """None unless the user's edited copy is in force, and ours has changed since it was made."""
    name = f"published/{paper}.yaml"
    if name not in copies.kept:
        return None
    file = SHIPPED_CONFIG / name
    shipped = validate(PublishedSpec, read_yaml(file), file)
    return Newer(completed(shipped, {}, []), copies.manifest["verdicts"])
