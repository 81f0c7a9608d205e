"""The rules for verdicts, the surprises that fail a build, and the snapshots of figures."""

from dataclasses import replace

import pytest

from hivrepro import files
from hivrepro.analysis.solution import Solution
from hivrepro.audit import snapshots
from hivrepro.audit.computed import Computed
from hivrepro.audit.scaled_runs import calibrated
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper_files.claim_kinds import NumberSpec
from hivrepro.inputs.project import Project
from hivrepro.model.model import scaled
from hivrepro.present.ledger.rows import Row
from hivrepro.present.words import verdicts

# Factors on parameters. For each claim of the paper, one of them must change what is computed enough to fail it.
HSIEH_SPOILERS = [
    {"delta": 1.1, "phi": 0.5, "beta_f22": 9, "beta_m22": 9, "beta_f11": 2},
    {"phi": 1.24, "mu_m": 0.1},
    {"mubar_f": 100},
    {"mubar_f": 0.01, "theta": 0.1},
    {"beta_f22": 0.01, "beta_f21": 0.01, "c_f2": 0.2},
    {"beta_m21": 30, "beta_f12": 10, "beta_f11": 0.01},
]
SPOILERS = {"hsieh2004": HSIEH_SPOILERS, "hsieh2006": HSIEH_SPOILERS, "kaur2014": [{"mu": 0.5}, {"mu": 9}]}


@pytest.mark.parametrize(
    ("printed", "approximate", "computed", "has_cause", "verdict"),
    [
        ("0.900", False, 0.90049, False, "reproduced"),
        ("0.900", False, 0.90051, False, "not_reproduced"),
        ("0.9", False, 0.94, True, "reproduced"),
        ("0.900", False, 0.95, True, "explained"),
        ("2,001", True, 2019, False, "approximate"),
        ("2,001", True, 2022, False, "not_reproduced"),
        ("2,000", False, 2049, False, "reproduced"),
        ("2,000", False, 2051, False, "not_reproduced"),
        ("2,000", True, 2499, False, "reproduced"),
        ("2000.", False, 2001, False, "not_reproduced"),
        ("50%", True, 0.509, False, "approximate"),
        ("50%", True, 0.52, False, "not_reproduced"),
        ("<0.001", False, 0.0004, False, "reproduced"),
        ("<0.001", False, 0.0014, False, "not_reproduced"),
    ],
)
def test_verdict_of_a_number(printed, approximate, computed, has_cause, verdict):
    claim = NumberSpec(quantity="x", of="a.R0", printed=printed, approximate=approximate)
    assert verdicts.of_value(claim, computed, has_cause) == verdict


def test_a_percentage_may_be_one_point_off():
    claim = NumberSpec(quantity="x", of="a.change.f1", printed="-33.4", approximate=True)
    assert verdicts.of_value(claim, -34.3, False) == "approximate"
    assert verdicts.of_value(claim, -34.5, False) == "not_reproduced"


@pytest.mark.parametrize("sign", [1, -1])
def test_digits_may_be_rounded_once_or_twice_or_cut_off(sign):
    printed = Printed(str(sign * 2.5))
    for value in (2.446, 2.5, 2.599):
        assert printed.could_show(sign * value)
    for value in (2.444, 2.601):
        assert not printed.could_show(sign * value)


def test_each_of_our_mismatches_has_a_finding(project):
    for paper in project.papers:
        published = project.paper(paper).published
        claims = published.numbers | published.outcomes | published.statements
        for key, claim in claims.items():
            assert claim.expect == "reproduced" or claim.finding, key


def spoilt(scenario, factors):
    """The scenario and its bases, with some parameters scaled."""
    if scenario is None:
        return None
    parameters = scenario.parameters
    for name, factor in factors.items():
        parameters = scaled(parameters, [name], factor)
    return replace(scenario, parameters=parameters, base=spoilt(scenario.base, factors))


class SpoiltPaper:
    """A paper with some parameters scaled in all its scenarios."""

    def __init__(self, project, paper, factors):
        read = project.paper(paper)
        self.computed = Computed(read, {name: spoilt(scenario, factors) for name, scenario in read.scenarios.items()})

    def is_surprised_by(self, kind, key, claim):
        value, _ = getattr(self.computed, kind)(key)
        if value is None:
            return False
        verdict = verdicts.of_value(claim, value, claim.expect == "explained")
        return Row(self.computed.paper.name, kind, key, claim, value, verdict).is_surprise


@pytest.mark.parametrize("paper", SPOILERS)
def test_the_check_of_every_number_and_outcome_can_fail(project, paper):
    published = project.paper(paper).published
    spoilt_papers = [SpoiltPaper(project, paper, factors) for factors in SPOILERS[paper]]
    for kind, claims in (("number", published.numbers), ("outcome", published.outcomes)):
        for key, claim in claims.items():
            if claim.of:
                assert any(one.is_surprised_by(kind, key, claim) for one in spoilt_papers), key


def test_a_known_mismatch_that_drifts_is_a_surprise(project):
    claim = project.paper("hsieh2004").published.numbers["fig10_R0"]
    row = Row("hsieh2004", "number", "fig10_R0", claim, 5.74752, "not_reproduced")
    assert not row.is_surprise
    assert replace(row, computed=5.7476).has_moved


def test_a_calibrated_run_has_the_printed_r0_in_each_phase(project):
    scenario = calibrated(project.paper("hsieh2004"), "fig11")
    assert Solution(replace(scenario, changes=())).r0 == pytest.approx(5.9697)
    assert Solution(scenario).r0 == pytest.approx(0.9626)
    assert Solution(scenario).outcome == "disease-free"
    assert Solution(project.scenario("hsieh2004/fig11")).outcome == "endemic"


def column_x(values):
    """The text of a CSV file with one column."""
    return "x\n" + "\n".join(map(str, values))


def test_a_fingerprint_sees_a_change_between_its_samples(tmp_path):
    def fingerprint(values):
        files.write(tmp_path / "f.csv", column_x(values))
        return snapshots.fingerprint(tmp_path / "f.csv")

    evenly_spaced = [0, 20, 40, 60, 80, 100]
    mean = 50
    assert fingerprint(range(101))["x"] == [*evenly_spaced, mean]
    assert fingerprint([0, 7, *range(2, 101)]) != fingerprint(range(101))


def test_a_snapshot_holds_a_figure_to_a_millionth(config, tmp_path):
    project = Project(config, ["kaur2014"])

    def drifts(factor):
        for name in project.paper("kaur2014").spec.figures:
            files.write(tmp_path / f"kaur2014/data/{name}.csv", column_x([factor, 2 * factor, 3 * factor]))
        return snapshots.drifts(Project(config, ["kaur2014"]), tmp_path)

    drifts(1.0)
    snapshots.renew(project, tmp_path)
    assert drifts(1 + 5e-7) == {}
    assert drifts(1 + 2e-6)["kaur2014/fig02"] == "column x: recorded 2, now 2.000004"


def test_an_undecided_statement_is_a_surprise_even_where_config_expects_it_to_fail(project):
    claim = project.paper("hsieh2004").published.statements["lemma_3"]
    assert not Row("hsieh2004", "statement", "lemma_3", claim, "refuted", "not_reproduced").is_surprise
    assert Row("hsieh2004", "statement", "lemma_3", claim, "undecided", "not_reproduced").is_surprise
