"""That the checks of theorems can fail. The build tests hold each to its expected verdict."""

import numpy as np
import pytest
import sympy

from hivrepro.audit import evidence
from hivrepro.papers.hsieh2004 import formulas as hsieh2004
from hivrepro.papers.hsieh2006 import formulas as hsieh2006
from hivrepro.papers.kaur2014 import formulas as kaur2014


@pytest.fixture
def trial(project):
    return evidence.Trial(project, seed=1, samples=300, starts=10)


def test_only_an_identity_vanishes():
    x, y = sympy.symbols("x y")
    assert evidence.vanishes(1 / x + 1 / y - (x + y) / (x * y))
    assert not evidence.vanishes(1 / x + 1 / y - 1 / (x + y))
    assert not evidence.vanishes(1 / x)


def test_a_failing_sample_is_shown():
    result = evidence.tested(np.array([True, False]), {"a": np.array([1.0, 2.5])}, "unused")
    assert result.outcome == "refuted"
    assert "1 of 2 seeded samples fail. The first is a = 2.5" in result.evidence


@pytest.mark.parametrize(
    ("paper", "key", "module", "name", "spoil"),
    [
        ("hsieh2004", "equation_28", hsieh2004, "equation_28", lambda value: 2 * value),
        ("hsieh2004", "lemma_4", hsieh2004, "restricted_squares", lambda squares: squares[::-1]),
        ("hsieh2006", "equation_9_case_ii", hsieh2006, "terms", lambda t: t._replace(m=t.n)),
        ("hsieh2006", "corollary_3_2", hsieh2006, "terms", lambda t: t._replace(y=2 * t.y)),
        ("kaur2014", "d3", kaur2014, "quadratic", lambda d: (d[0], d[1], -d[2])),
        ("kaur2014", "routh_hurwitz", kaur2014, "r0_squared", lambda value: 2 * value),
    ],
)
def test_a_wrong_formula_does_not_hold(trial, monkeypatch, paper, key, module, name, spoil):
    assert trial.check(paper, key).outcome == "holds"
    right = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: spoil(right(*arguments)))
    assert trial.check(paper, key).outcome != "holds"


def test_samples_follow_the_seed(trial):
    assert trial.check("hsieh2006", "theorem_3_1") == trial.check("hsieh2006", "theorem_3_1")
