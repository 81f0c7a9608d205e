from dataclasses import replace

import pytest

from hivrepro.analysis.solution import Solution
from hivrepro.audit import snapshots, verdicts
from hivrepro.audit.causes import Causes
from hivrepro.audit.ledger import Row
from hivrepro.audit.scaled_runs import calibrated
from hivrepro.audit.search import chance_of, round_values, search
from hivrepro.audit.variants import Departure
from hivrepro.inputs.printed import Printed
from hivrepro.inputs.schema import ClaimSpec


@pytest.mark.parametrize(
    ("printed", "approximate", "computed", "variant", "chance", "verdict"),
    [
        ("0.900", False, 0.90049, None, None, "reproduced"),
        ("0.900", False, 0.90051, None, None, "not_reproduced"),
        ("0.9", False, 0.94, None, None, "reproduced"),
        ("0.900", False, 0.95, 0.9009, 0.01, "explained"),
        ("0.900", False, 0.95, 0.9011, 0.01, "not_reproduced"),
        ("0.900", False, 0.9006, 0.9009, 0.01, "not_reproduced"),
        ("0.900", False, 0.95, 0.9, 0.2, "not_reproduced"),
        ("0.900", False, 0.95, 0.9, None, "not_reproduced"),
        ("2,000", True, 2019, None, None, "approximate"),
        ("2,000", True, 2021, None, None, "not_reproduced"),
        ("2,000", False, 2001, None, None, "not_reproduced"),
    ],
)
def test_verdict_of_a_number(printed, approximate, computed, variant, chance, verdict):
    claim = ClaimSpec(quantity="x", of="a.R0", printed=printed, approximate=approximate)
    assert verdicts.of_number(claim, computed, variant, chance) == verdict


def test_a_percentage_may_be_one_point_off():
    claim = ClaimSpec(quantity="x", of="a.change.f1", printed="-33.4", approximate=True)
    assert [verdicts.of_number(claim, x, None, None) for x in (-34.3, -34.5)] == ["approximate", "not_reproduced"]


def test_a_known_mismatch_that_drifts_is_a_surprise(project):
    claim = project.published("hsieh2004").numbers["fig10_R0"]
    row = Row("hsieh2004", "number", "fig10_R0", claim, 5.74752, "not_reproduced")
    assert row.surprise == ""
    assert "expected not_reproduced at 5.7475, computed 5.7476" in replace(row, computed=5.7476).surprise


def test_the_search_finds_kaurs_recruitment_rates_unaided(project):
    families = search([Causes(project).target("kaur2014", "fig03_R0")])
    assert [hit.set for family in families for hit in family.hits] == [{"Lambda1": 50, "Lambda2": 100}]
    assert 0 < chance_of(Departure({"Lambda1": 50, "Lambda2": 100}), families) < 0.01
    assert chance_of(Departure({"Lambda1": 60}), families) is None


def test_a_hit_that_chance_explains_is_rejected(project):
    families = search([Causes(project).target("hsieh2004", "fig10_R0")])
    hits = [hit for family in families for hit in family.hits]
    assert hits
    assert all(chance_of(hit, families) > verdicts.CHANCE_LIMIT for hit in hits)


def test_made_up_numbers_are_hit_about_as_often_as_the_search_expects(project, rng):
    target, hits, expected = Causes(project).target("kaur2014", "fig03_R0"), 0, 0.0
    for value in rng.uniform(1.2, 2.5, 40):
        families = search([replace(target, printed=Printed(f"{value:.3f}"))])
        hits, expected = hits + sum(f.distinct for f in families), expected + sum(f.expected for f in families)
    assert hits > 40
    assert hits == pytest.approx(expected, rel=0.3)


def test_round_values():
    assert round_values(850, reach=2) == [500, 600, 700, 800, 900, 1000, 1500]
    assert round_values(0) == []


def test_a_calibrated_run_has_the_printed_r0_in_each_phase(project):
    scenario = calibrated(project, "hsieh2004", "fig11")
    assert Solution(replace(scenario, changes=())).r0 == pytest.approx(5.9697)
    assert Solution(scenario).r0 == pytest.approx(0.9626)
    assert Solution(scenario).outcome == "disease-free"
    assert Solution(project.scenario("hsieh2004/fig11")).outcome == "endemic"


def test_a_fingerprint_sees_a_change_between_its_samples(tmp_path):
    def fingerprint(values):
        (tmp_path / "f.csv").write_text("x\n" + "\n".join(map(str, values)))
        return snapshots.fingerprint(tmp_path / "f.csv")

    assert fingerprint(range(101))["x"] == [0, 20, 40, 60, 80, 100, 50]
    assert fingerprint([0, 7, *range(2, 101)]) != fingerprint(range(101))
