"""A paper's file, which may also hold what the paper prints; and the claims as the rest of the package takes them."""

from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, suggest
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.schema import ClaimSpec, PaperSpec, PublishedSpec, validate

_OF_THE_PAPER = PaperSpec.model_fields.keys()
_OF_THE_CLAIMS = PublishedSpec.model_fields.keys() - _OF_THE_PAPER


def read_paper(path: Path) -> tuple[PaperSpec, PublishedSpec | None]:
    """The claims are None where they have a file of their own, in published/."""
    data = read_yaml(path)
    for key in data:
        if key not in _OF_THE_PAPER and key not in _OF_THE_CLAIMS:
            raise InputError(path, key, f"unknown key; {suggest(key, [*_OF_THE_PAPER, *sorted(_OF_THE_CLAIMS)])}")
    of_the_paper = {key: value for key, value in data.items() if key in _OF_THE_PAPER and value is not None}
    of_the_claims = {key: value for key, value in data.items() if key in _OF_THE_CLAIMS}
    paper = validate(PaperSpec, {"label": path.stem} | of_the_paper, path)
    return paper, validate(PublishedSpec, of_the_claims, path) if of_the_claims else None


def completed(published: PublishedSpec, cells: dict[str, ClaimSpec], scenarios: list[str]) -> PublishedSpec:
    """With the cells of pasted tables as numbers, and with the keys that a claim may leave out.

    An entry of `numbers` under a cell's key adds to that cell, as when a mismatch is recorded.
    """
    numbers = {key: claim for key, claim in published.numbers.items() if key not in cells}
    for key, cell in cells.items():
        written = published.numbers.get(key)
        numbers[key] = cell.model_copy(update=written.model_dump(exclude_unset=True)) if written else cell
    sections = {"numbers": numbers, "outcomes": published.outcomes, "statements": published.statements}
    filled = {
        section: {key: _with_defaults(key, claim, scenarios) for key, claim in claims.items()}
        for section, claims in sections.items()
    }
    return published.model_copy(update=filled)


def _with_defaults(key: str, claim: ClaimSpec, scenarios: list[str]) -> ClaimSpec:
    defaults: dict[str, Any] = {}
    if not claim.quantity:
        condition = f", given {claim.given}" if claim.given else ""
        defaults["quantity"] = claim.formula or (claim.holds + condition) or claim.of.partition(".")[2] or key
    if not claim.of and (claim.formula or claim.holds) and len(scenarios) == 1:
        defaults["of"] = scenarios[0]
    return claim.model_copy(update=defaults) if defaults else claim
