"""The search for causes, and the measurement of how often it is wrong."""

import pytest

from hivrepro.audit import calibration, slips
from hivrepro.audit.causes import Causes
from hivrepro.audit.departures import Departure
from hivrepro.audit.search import CHANCE_LIMIT
from hivrepro.inputs.project import Project


def test_round_values():
    assert slips.round_values(850, reach=2) == [500, 600, 700, 800, 900, 1000, 1500]
    assert slips.round_values(0) == []


def test_the_search_finds_kaurs_recruitment_rates(project):
    (cause,) = Causes(project, "kaur2014").outcome[0].values()
    assert dict(cause.slip.set) == {"Lambda1": 50, "Lambda2": 100}
    assert 0 < cause.chance < 0.01


def test_a_hit_that_chance_explains_is_rejected(project):
    accepted, tried = Causes(project, "hsieh2004").outcome
    assert "fig10_R0" not in accepted
    assert tried["fig10_R0"][-1].hits
    assert tried["fig10_R0"][-1].expected > CHANCE_LIMIT
    assert {each.kind for each in tried["fig10_R0"]} >= {slips.READ_EARLY, slips.BORROWED, slips.HELD, slips.BOTH}


def test_the_unsettled_runs_are_found_with_no_variant_in_config(config):
    """The values are those of equations typed apart from the project's."""
    printed = {"fig09": 2054701, "fig11": 1421657, "table3_m2": 1791484, "table3_f2": 587380}
    lines = [f"  {name}: {{quantity: N, of: {name}.infected, printed: {n}}}" for name, n in printed.items()]
    lines += ["  fall: {quantity: change, of: fig09.change.f1, printed: -33.4}"]
    (config / "published/hsieh2006.yaml").write_text("\n".join(["numbers:", *lines]))
    causes = Causes(Project(config), "hsieh2006")
    values = [causes.record()[f"number/{name}"]["value"] for name in (*printed, "fall")]
    assert values == pytest.approx([2054701.17, 1421656.94, 1791484.95, 587379.54, -33.43], abs=0.006)
    assert causes.outcome[0]["table3_f2"].slip == Departure(read_at=300, start="hsieh2004/fig10", hold=False)


def test_a_variant_in_config_explains_nothing_by_being_there(config, edit):
    edit(config / "published/kaur2014.yaml", "printed: 1.460919", "printed: 1.234567")
    edit(config / "published/kaur2014.yaml", "{Lambda1: 50, Lambda2: 100}", "{Lambda1: 31.282546}")
    found = Causes(Project(config), "kaur2014").record()
    assert found["number/fig03_R0"]["value"] == pytest.approx(1.234567, abs=1e-5)
    assert "chance" not in found["number/fig03_R0"]


def test_a_variant_that_misses_its_evidence_is_reported(config, edit):
    edit(config / "published/kaur2014.yaml", "Lambda2: 100}", "Lambda2: 90}")
    assert (
        "variants.lower_recruitment.evidence: it gives 1.44" in Causes(Project(config), "kaur2014").record()["unmet"][0]
    )


def test_calibration_is_seeded_and_uses_the_ledgers_rule(monkeypatch):
    def measured(seed=1):
        return calibration.calibrate(Project(papers=["kaur2014"]), seed, false_values=40, planted=12, reach=5)

    found = measured()
    assert found == measured() != measured(seed=2)
    assert (
        found["false_trials"],
        found["planted_trials"],
        sum(own["trials"] for own in found["false_by_digits"].values()),
    ) == (40, 12, 40)
    assert found["planted_found"] >= 0.9 > 0.1 > found["false_explained"]
    assert found["planted_explained"] > 0
    monkeypatch.setattr("hivrepro.audit.search.CHANCE_LIMIT", 0)
    assert measured()["planted_explained"] == 0
