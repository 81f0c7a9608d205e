from dataclasses import replace

import pytest

from hivrepro import files
from hivrepro.analysis.solution import Solution
from hivrepro.audit import measures, snapshots, verdicts
from hivrepro.audit.rows import Row
from hivrepro.audit.scaled_runs import calibrated
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.project import Project
from hivrepro.inputs.schema import ClaimSpec
from hivrepro.model.model import scaled


@pytest.mark.parametrize(
    ("printed", "approximate", "computed", "has_cause", "verdict"),
    [
        ("0.900", False, 0.90049, False, "reproduced"),
        ("0.900", False, 0.90051, False, "not_reproduced"),
        ("0.9", False, 0.94, True, "reproduced"),
        ("0.900", False, 0.95, True, "explained"),
        ("2,000", True, 2019, False, "approximate"),
        ("2,000", True, 2021, False, "not_reproduced"),
        ("2,000", False, 2001, False, "not_reproduced"),
    ],
)
def test_verdict_of_a_number(printed, approximate, computed, has_cause, verdict):
    claim = ClaimSpec(quantity="x", of="a.R0", printed=printed, approximate=approximate)
    assert verdicts.of_number(claim, computed, has_cause) == verdict


def test_a_percentage_may_be_one_point_off():
    claim = ClaimSpec(quantity="x", of="a.change.f1", printed="-33.4", approximate=True)
    assert [verdicts.of_number(claim, x, False) for x in (-34.3, -34.5)] == ["approximate", "not_reproduced"]


@pytest.mark.parametrize("sign", [1, -1])
def test_digits_may_be_rounded_once_or_twice_or_cut_off(sign):
    shown = [bool(Printed(f"{sign * 2.5}").could_show(sign * x)) for x in (2.444, 2.446, 2.5, 2.599, 2.601)]
    assert shown == [False, True, True, True, False]


def test_each_of_our_mismatches_has_a_finding(project):
    for published in map(project.published, project.papers):
        claims = (published.numbers | published.outcomes | published.statements).items()
        assert [key for key, claim in claims if claim.expect != "reproduced" and not claim.finding] == []


@pytest.mark.parametrize("paper", ["hsieh2004", "hsieh2006", "kaur2014"])
def test_the_check_of_every_number_and_outcome_can_fail(project, paper):
    """For each row, one of a few changes to all the paper's scenarios gives what config does not expect."""
    spec, published = project.paper(paper), project.published(paper)
    claims = {(kind, k): c for kind in ("number", "outcome") for k, c in getattr(published, f"{kind}s").items() if c.of}
    if "hsieh" in paper:
        spoilers = [{"delta": 1.1, "phi": 0.5, "beta_f22": 9, "beta_m22": 9, "beta_f11": 2}, {"phi": 1.24, "mu_m": 0.1}]
        spoilers += [
            {"mubar_f": 100},
            {"mubar_f": 0.01, "theta": 0.1},
            {"beta_f22": 0.01, "beta_f21": 0.01, "c_f2": 0.2},
        ]
        spoilers += [{"beta_m21": 30, "beta_f12": 10, "beta_f11": 0.01}]
    else:
        spoilers = [{"mu": 0.5}, {"mu": 9}]

    def spoilt(scenario, factors):
        p = scenario.parameters
        for name, factor in factors.items():
            p = scaled(p, [name], factor)
        return replace(scenario, parameters=p, base=scenario.base and spoilt(scenario.base, factors))

    for factors in spoilers:
        runs = {name: Solution(spoilt(project.scenario(f"{paper}/{name}"), factors)) for name in spec.scenarios}
        found = {}
        for (kind, key), claim in list(claims.items()):
            name, _, measure = claim.of.partition(".")
            if name not in found:
                base = runs[name].scenario.base
                found[name] = measures.of_run(paper, runs[name], base and Solution(base))
                found[name] |= (
                    measures.of_figure([runs[run] for run in spec.figures[name].runs]) if name in spec.figures else {}
                )
            if (computed := found[name].get(measure)) is not None:
                rule = verdicts.of_number if kind == "number" else verdicts.of_outcome
                if Row(paper, kind, key, claim, computed, rule(claim, computed, claim.expect == "explained")).surprise:
                    del claims[kind, key]
    assert list(claims) == []


def test_a_known_mismatch_that_drifts_is_a_surprise(project):
    claim = project.published("hsieh2004").numbers["fig10_R0"]
    row = Row("hsieh2004", "number", "fig10_R0", claim, 5.74752, "not_reproduced")
    assert row.surprise == ""
    assert "expected not_reproduced at 5.7475, computed 5.7476" in replace(row, computed=5.7476).surprise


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


def test_a_snapshot_holds_a_figure_to_a_millionth(config, tmp_path):
    def drifts(factor):
        values = [f"{factor * value!r}" for value in (1.0, 2.0, 3.0)]
        for name in project.paper("kaur2014").figures:
            files.write(tmp_path / f"kaur2014/data/{name}.csv", "\n".join(["x", *values]))
        return snapshots.drifts(Project(config, ["kaur2014"]), tmp_path)

    project = Project(config, ["kaur2014"])
    drifts(1)
    snapshots.renew(project, tmp_path)
    assert drifts(1 + 5e-7) == []
    assert "column x: expected 2, computed 2.000004" in drifts(1 + 2e-6)[0]


def test_an_undecided_statement_is_a_surprise_even_where_config_expects_it_to_fail(project):
    claim = project.published("hsieh2004").statements["lemma_3"]
    assert Row("hsieh2004", "statement", "lemma_3", claim, "refuted", "not_reproduced").surprise == ""
    assert Row("hsieh2004", "statement", "lemma_3", claim, "undecided", "not_reproduced").surprise
