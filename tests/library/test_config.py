"""The whole of config/ is checked before anything runs."""

import pytest

from hivrepro import InputError
from hivrepro.pipeline.planning.plan import open_project

KAUR = "papers/kaur2014.yaml"
PUBLISHED = "published/kaur2014.yaml"


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("config.yaml", "strict:", "stirct:", "stirct: unknown key; did you mean 'strict'?"),
        ("config.yaml", "[png, pdf]", "[png, jpg]", "figures.formats.2"),
        ("config.yaml", "map_points", "map_pionts", "map_pionts: hsieh2004.ipynb has no such parameter; did you mean"),
        ("config.yaml", "starts: 100", "starts: 2.5", "notebooks.theorems.starts: must be a whole number"),
        ("config.yaml", "samples: 1024", "samples: 1000", "robustness.samples: must be a power of 2"),
        ("config.yaml", "beta_f11: 2", "beta_f11: 50", "within_factor.beta_f11: 0.001 to 2.5 is not a rising range"),
        ("config.yaml", "{p12: p11, p21: p22}", "{p21: p22}", "p11 + p12 is above 1"),
        (KAUR, "model: kaur", "model: kuar", "model: unknown model 'kuar'; did you mean 'kaur'?"),
        (KAUR, "      d: 0.123\n", "", "scenarios.fig02.set: lacks d"),
        (KAUR, "base: kaur2014/fig02", "base: kaur2014/fig04", "is its own base"),
        (KAUR, "runs: fig02", "runs: fig20", "figures.fig02.runs: unknown scenario"),
        (
            PUBLISHED,
            "printed: 0.939145",
            "printed: NaN",
            "numbers.fig02_R0.printed: 'NaN' is not a number as papers print one",
        ),
        (PUBLISHED, "expect: explained", "expect: explaind", "numbers.fig03_R0.expect"),
        (PUBLISHED, "    ours: 3.121609\n", "", "numbers.fig03_R0.ours: is missing"),
        (PUBLISHED, "variant: lower_recruitment", "variant: lower", "numbers.fig03_R0.variant: unknown variant"),
        (PUBLISHED, "{fig03_R0.ours}", "{fig3_R0.ours}", "verdict: unknown number"),
        (PUBLISHED, "of: fig02.R0", "of: fig02.RO", "numbers.fig02_R0.of: unknown measure 'RO'; did you mean 'R0'?"),
        (PUBLISHED, "of: fig02.R0", "of: fig02.outcome", "belongs under 'outcomes'"),
        (PUBLISHED, "of: fig02.stability", "of: fig02.stabel", "outcomes.fig02_stability.of: unknown measure"),
        (KAUR, "states: [S_m, I_m]", "states: [S_m]", "figures.fig04: a phase plane needs two 'states'"),
        (
            "config.yaml",
            "papers: []",
            "papers: [kaur2041]",
            "papers: unknown paper 'kaur2041'; did you mean 'kaur2014'?",
        ),
        ("models/kaur.yaml", "rate: b1 * I_m", "rate: b1 * Im", "flows.progression_I_m.rate: unknown name 'Im'"),
        ("data/hsieh2004_fig03.csv", "21.6", "216", "line 4, value"),
        ("scenarios/example.yaml", "years: 80", "years: -1", "years: must be at least"),
    ],
)
def test_a_fault_anywhere_in_config_is_found_up_front(config, edit, file, old, new, message):
    edit(config / file, old, new)
    with pytest.raises(InputError) as raised:
        open_project(config, {})
    assert raised.value.file == str(config / file)
    assert message in str(raised.value)


@pytest.mark.parametrize(("name", "message"), [("Example.yml", "same name as"), ("a{b}.yaml", "rename it")])
def test_scenario_names_that_cannot_be_folders(config, name, message):
    (config / "scenarios" / name).write_text("base: kaur2014/fig02")
    with pytest.raises(InputError, match=message):
        open_project(config, {})


def test_a_whole_config_saved_on_windows_reads_the_same(config, project):
    for path in list(config.rglob("*.yaml")):
        path.with_suffix(".yml").write_text(path.read_text("utf-8"), "utf-16", newline="\r\n")
        path.unlink()
    saved, settings = open_project(config, {})
    assert settings == project.settings()
    assert saved.paper("hsieh2006").published == project.paper("hsieh2006").published
    assert saved.paper("hsieh2006").published.numbers["table1_fig04_rho"].printed == "0.900"


def test_overrides_are_laid_over_the_file_and_checked(config):
    _, settings = open_project(config, {"strict": "true", "robustness": {"jobs": "4"}})
    assert settings.strict is True
    assert settings.robustness.jobs == 4
    assert settings.robustness.samples == 1024  # From the file.
    with pytest.raises(InputError, match="--config\\): strcit: unknown key; did you mean 'strict'"):
        open_project(config, {"strcit": True})
