"""A paper's file, which may also hold what the paper prints; and the claims as the rest of the package takes them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hivrepro.errors import InputError, suggest
from hivrepro.inputs.formats.yaml_file import read_yaml
from hivrepro.inputs.paper_files.claim_kinds import ClaimSpec, NumberSpec, PublishedSpec
from hivrepro.inputs.paper_files.paper_schema import PaperSpec
from hivrepro.inputs.schema import validate

_OF_THE_PAPER = PaperSpec.model_fields.keys()
_OF_THE_CLAIMS = PublishedSpec.model_fields.keys() - _OF_THE_PAPER


def read_paper(path: Path) -> tuple[PaperSpec, PublishedSpec | None]:
    """The paper and its claims. The claims are None where they have a file of their own, in published/."""
    of_the_paper = {"label": path.stem}
    of_the_claims = {}
    for key, value in read_yaml(path).items():
        if key in _OF_THE_CLAIMS:
            of_the_claims[key] = value
        elif key not in _OF_THE_PAPER:
            known = [*_OF_THE_PAPER, *sorted(_OF_THE_CLAIMS)]
            raise InputError(path, key, f"unknown key; {suggest(key, known)}")
        elif value is not None:
            of_the_paper[key] = value

    if isinstance(of_the_paper.get("model"), dict):  # This very file is then the model's.
        of_the_paper["model"] = path.name
    paper = validate(PaperSpec, of_the_paper, path)
    if not of_the_claims:
        return paper, None
    return paper, validate(PublishedSpec, of_the_claims, path)


def completed(published: PublishedSpec, cells: dict[str, NumberSpec], scenarios: list[str]) -> PublishedSpec:
    """A copy with the cells of pasted tables as numbers, and with the keys that a claim may leave out.

    An entry of `numbers` under a cell's key adds to that cell, as when a mismatch is recorded.
    """
    numbers = {key: claim for key, claim in published.numbers.items() if key not in cells}
    for key, cell in cells.items():
        if key in published.numbers:
            added = published.numbers[key].model_dump(exclude_unset=True)
            cell = cell.model_copy(update=added)
        numbers[key] = cell

    def filled(claims: Mapping[str, ClaimSpec]) -> dict[str, ClaimSpec]:
        return {key: _with_defaults(key, claim, scenarios) for key, claim in claims.items()}

    sections = {
        "numbers": filled(numbers),
        "outcomes": filled(published.outcomes),
        "statements": filled(published.statements),
    }
    return published.model_copy(update=sections)


def _with_defaults(key: str, claim: ClaimSpec, scenarios: list[str]) -> ClaimSpec:
    """A claim without a `quantity` is named by what it computes. In a paper of one scenario it needs no `of`."""
    defaults: dict[str, Any] = {}
    if not claim.quantity:
        defaults["quantity"] = claim.written or key
    if not claim.of and claim.written and len(scenarios) == 1:
        defaults["of"] = scenarios[0]
    return claim.model_copy(update=defaults) if defaults else claim
