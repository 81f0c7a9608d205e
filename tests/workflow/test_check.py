"""That the check can fail, and says why."""


def test_a_wrong_parameter_fails_the_check(checkout, edit):
    edit(checkout.root / "config/papers/kaur2014.yaml", "mu: 0.0743", "mu: 0.0744")
    printed = checkout.snakemake("check", succeeds=False)
    assert "kaur2014/number/fig02_R0: expected reproduced at 0.939145, computed 0.937" in printed
    assert "kaur2014/fig02: column S_m: expected" in printed
    assert not (checkout.results / "check.txt").exists()


def test_a_wrong_equation_fails_the_check(checkout, edit):
    edit(checkout.root / "workflow/hivrepro/models/hsieh.py", "s.gamma_m * s.M2 * P", "s.gamma_m * s.M2 * P**2")
    printed = checkout.snakemake("check", succeeds=False)
    assert "hsieh2006/number/table2_fig02_N: expected approximate at 2235664, computed" in printed


def test_strict_also_fails_on_the_known_mismatches(checkout):
    printed = checkout.snakemake("--config", "strict=true", succeeds=False)
    assert "hsieh2004/number/fig10_R0: not_reproduced (printed 5.9697, computed 5.7475" in printed
    assert "kaur2014/number/fig03_R0" not in printed
    assert checkout.planned() == {"check"}


def test_a_figure_off_its_snapshot_fails_until_the_snapshots_are_renewed(checkout, edit):
    snapshot = checkout.root / "config/snapshots/kaur2014.json"
    edit(snapshot, '"S_m": [800.0', '"S_m": [800.1')
    printed = checkout.snakemake("check", succeeds=False)
    assert "kaur2014/fig02: column S_m: expected 800.1, computed 800" in printed
    assert "renew_snapshots" in printed
    checkout.snakemake("renew_snapshots")
    checkout.snakemake("check")
