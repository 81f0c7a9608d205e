"""Every number that the three papers print, and every outcome that they state, against what their models give.

    pytest tests/test_published.py      all of them; no build is needed
    pytest -k 5.9697                    one of them, by its printed text, its key or its paper

passed    We get the printed value, to its last digit.
xfailed   We do not, and we know it. The reason gives the printed value, ours, the gap and the finding.
FAILED    Something has changed: a value no longer reproduces, or a known mismatch has moved or gone.

The printed values, and ours where they differ, are in config/published. Each is computed from the paper's printed
equations and parameters, in config/models and config/papers.
"""

from functools import cache

import pytest

from hivrepro.audit.computed import Computed
from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.text import signed_percent

PAPERS = ["hsieh2004", "hsieh2006", "kaur2014"]
PROJECT = Project(SHIPPED_CONFIG, PAPERS)


class NotAsPrinted(AssertionError):
    """The one failure that a known mismatch is allowed."""


def claims(kind):
    """A test case for each claim that we can compute."""
    cases = []
    for paper in PAPERS:
        for claim in PROJECT.paper(paper).claims_of(kind):
            if claim.spec.of:
                cases.append(pytest.param(paper, claim, id=f"{paper}-{claim.key}-{claim.spec.printed}"))
    return cases


@cache
def computed(paper):
    return Computed(PROJECT.paper(paper))


def known_mismatch(paper, claim, values):
    """The mark of a test that must fail, and only because our value is not the printed one."""
    finding = PROJECT.paper(paper).published.findings[claim.spec.finding]
    return pytest.mark.xfail(reason=f"{values}: {finding.title}", raises=NotAsPrinted, strict=True)


@pytest.mark.parametrize(("paper", "claim"), claims("number"))
def test_number(paper, claim, request):
    ours, why_missing, *_ = computed(paper).value(claim)
    assert ours is not None, why_missing
    printed = claim.printed
    values = f"printed {printed}, ours {printed.like(ours)}, gap {signed_percent(printed.gap(ours))}"

    if claim.spec.expect != "reproduced":
        assert claim.spec.as_printed(claim.spec.ours).matches(ours), f"moved: recorded {claim.spec.ours}, now {ours}"
        request.applymarker(known_mismatch(paper, claim, values))
    if not printed.matches(ours):
        raise NotAsPrinted(values)


@pytest.mark.parametrize(("paper", "claim"), claims("outcome"))
def test_outcome(paper, claim, request):
    ours, why_missing, *_ = computed(paper).value(claim)
    assert ours is not None, why_missing
    values = f"stated {claim.spec.printed}, ours {ours}"

    if claim.spec.expect != "reproduced":
        assert ours == claim.spec.ours, f"moved: recorded {claim.spec.ours}, now {ours}"
        request.applymarker(known_mismatch(paper, claim, values))
    if ours != claim.spec.printed:
        raise NotAsPrinted(values)
