"""The rules for verdicts, the surprises that fail a build, and the snapshots of figures."""

from dataclasses import replace

import pytest
import sympy

from hivrepro import files
from hivrepro.analysis.solution import Solution
from hivrepro.audit import snapshots
from hivrepro.audit.computed import Computed
from hivrepro.audit.judge import judge, verdict_of
from hivrepro.audit.scaled_runs import calibrated
from hivrepro.audit.statements.by_code import proved
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.paper_files.claim_kinds import NumberSpec
from hivrepro.inputs.project import Project
from hivrepro.model.model import scaled
from hivrepro.present.ledger import ledger
from hivrepro.present.ledger.records import records_of
from hivrepro.present.ledger.rows import Row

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
    ("printed", "approximate", "computed", "verdict"),
    [
        ("0.900", False, 0.90049, "reproduced"),
        ("0.900", False, 0.90051, "not_reproduced"),
        ("0.9", False, 0.94, "reproduced"),
        ("2,001", True, 2019, "approximate"),
        ("2,001", True, 2022, "not_reproduced"),
        ("2,000", False, 2049, "reproduced"),
        ("2,000", False, 2051, "not_reproduced"),
        ("2,000", True, 2499, "reproduced"),
        ("2000.", False, 2001, "not_reproduced"),
        ("50%", True, 0.509, "approximate"),
        ("50%", True, 0.52, "not_reproduced"),
        ("<0.001", False, 0.0004, "reproduced"),
        ("<0.001", False, 0.0014, "not_reproduced"),
    ],
)
def test_verdict_of_a_number(papers, printed, approximate, computed, verdict):
    claim = {"formula": repr(computed), "printed": printed, "approximate": approximate}
    assert papers.rows(numbers={"x": claim})["x"]["verdict"] == verdict


def test_a_percentage_may_be_one_point_off():
    printed = NumberSpec(quantity="x", of="a.change.f1", printed="-33.4").as_printed()
    assert printed.is_close(-34.3)
    assert not printed.is_close(-34.5)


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


def rows_with(paper, factors):
    """The rows of a paper with some parameters scaled in all its scenarios."""
    computed = Computed(paper, {name: spoilt(scenario, factors) for name, scenario in paper.scenarios.items()})
    return ledger.rows_of(paper, records_of(computed, judge(paper, computed=computed)), is_new=False)


@pytest.mark.parametrize("name", SPOILERS)
@pytest.mark.slow
def test_the_check_of_every_number_and_outcome_can_fail(project, name):
    paper = project.paper(name)
    rows = [row for factors in SPOILERS[name] for row in rows_with(paper, factors)]
    surprises = {row.claim for row in rows if row.is_surprise and row.computed != ""}
    assert surprises == {claim for claim in paper.claims_of("number", "outcome") if claim.spec.of}


def test_a_known_mismatch_that_drifts_is_a_surprise(project):
    claim = project.paper("hsieh2004").claims["number/fig10_R0"]
    row = Row("not_reproduced", 5.74752, paper="hsieh2004", claim=claim, spec=claim.spec)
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
    assert drifts(1 + 2e-6)["kaur2014/fig02"] == (2, 2.000004, "x")


def test_a_proof_of_ours_that_fails_is_no_verdict():
    x = sympy.Symbol("x")
    assert verdict_of(proved([x - x], "")) == "reproduced"
    assert verdict_of(proved([x - 1], "")) == "no_data"
