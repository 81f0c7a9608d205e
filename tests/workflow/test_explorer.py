"""The explorer in Chromium, against Python."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hivrepro
from hivrepro.analysis.runs.simulation import integrate
from hivrepro.analysis.solution import Solution
from hivrepro.cli import main
from hivrepro.exchange.write import write_scenario
from hivrepro.inputs.project import Project
from hivrepro.paths import SHIPPED_CONFIG
from hivrepro.present.explorer.page import explorer_page

CASES = Path(__file__).parents[1] / "library" / "cases"
LABEL = "</script><img src=x onerror=alert(1)>"
HARD_CASES = sorted(path for path in CASES.glob("*.yaml") if not path.name.endswith(".model.yaml"))
KAUR_PROGRESSION = {"b1": 0.4, "b2": 0.3, "b3": 0.5}
MODELS = {
    "closed": f"""
        time: day
        states: {{S: N0 - I, I: {{label: '{LABEL}', infected: true, initial: 1e-4}}, R: 0}}
        parameters: {{N0: 1, lambda: {{value: 2.5 * gamma, meaning: '{LABEL}'}}, gamma: 0.2}}
        flows:
          infection: {{from: S, to: I, rate: lambda * (1 + 900 * (30 < t < 30.001)) * S * I / N0}}
          recovery: {{from: I, to: R, rate: gamma * I}}
    """,
    "lifelong": """
        states:
          S: 999
          A: {infected: true, initial: 1}
          B: {infected: true, initial: 0}
          C: {infected: true, initial: 0}
        parameters: {beta: 0.0002, a: 0.1, b: 0.2, c: 0.3}
        flows:
          infection: {from: S, to: A, rate: beta * S * A}
          a_to_b: {from: A, to: B, rate: a * A}
          a_to_c: {from: A, to: C, rate: b * A}
          b_to_a: {from: B, to: A, rate: c * B}
          c_to_a: {from: C, to: A, rate: a * C}
    """,
    "vectors": """
        states: {S: 99, I: {infected: true, initial: 1}, Iv: {infected: true, initial: 0}}
        persons: [S, I]
        parameters: {b: 0.01, c: 2, g: 0.5}
        equations: {S: g * I - b * S * Iv, I: b * S * Iv - g * I, Iv: c * I - Iv}
    """,
    "imported": "{sbml: model.sbml, infected: [f1, f2, m1, m2]}",
}


def dip(base, rates, high, years):
    """A scenario that all but clears the infection: the rates are high from year 10 to year 40."""
    changes = [{"at": 10, "set": dict.fromkeys(rates, high)}, {"at": 40, "set": rates}]
    return {"base": base, "years": years, "changes": changes}


SCENARIOS = {
    "closed": {"model": "closed", "title": LABEL},
    "vectors": {"model": "vectors"},
    "lifelong": {"model": "lifelong"},
    "imported": {"model": "imported", "years": 200},
    "cohort": {
        "model": "../../beside/m.yaml",
        "changes": [
            {"at": 5, "add": {"S": "-0.3 * S", "V": "0.3 * S"}},
            {"at": 20, "add": {"I": 50}, "scale": {"V": 0.5}},
        ],
    },
    "stiff": {"base": "kaur2014/fig03", "set": {"b2": 1e5, "d": 1e6}, "scale": {"beta1": 1e5}},
    "trough": dip("hsieh2006/fig02", {"mubar_f": 0.25, "mubar_m": 0.13}, high=12, years=300),
    "returns": dip("kaur2014/fig03", KAUR_PROGRESSION, high=6, years=260),
    "abyss": dip("kaur2014/fig03", KAUR_PROGRESSION, high=60, years=4000),
}
AFTER_TWO_FRAMES = """new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
    .then(() => JSON.stringify(explorer))"""
IS_IN_VIEW = """(part) => {
    const { left, top, width, height } = part.getBoundingClientRect();
    const shownAt = (share) => document.elementFromPoint(left + width / 2, top + share * height);
    return [0.1, 0.9].every((share) => part.contains(shownAt(share)));
}"""
ENTER_ADDRESS = """(hash) => new Promise((done) => {
    addEventListener("hashchange", () => done());
    location.hash = hash;
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds an explorer of the papers, of SCENARIOS and of the library's hard cases."""
    folder = tmp_path_factory.mktemp("explorer")
    config = shutil.copytree(SHIPPED_CONFIG, folder / "config")
    for name, text in MODELS.items():
        (config / "models" / f"{name}.yaml").write_text(text)
    for name, keys in SCENARIOS.items():
        (config / "scenarios" / f"{name}.yaml").write_text(json.dumps(keys))

    # The files that "imported" and "cohort" name.
    write_scenario(Project(), hivrepro.load_scenario("hsieh2004/fig11"), config / "models")
    (folder / "beside").mkdir()
    shutil.copy(CASES / "history.model.yaml", folder / "beside/m.yaml")

    shutil.copytree(CASES, config / "cases")
    for path in HARD_CASES:
        text = path.read_text().replace("model: ", "model: ../cases/")
        (config / "scenarios" / path.name).write_text(text)

    html = explorer_page(Project(config))
    (folder / "explorer.html").write_text(html, "utf-8")
    return folder


@pytest.fixture
def page(folder, phone):
    """The explorer, which must raise no error and ask nothing of the network."""
    errors = []
    requests = []
    phone.on("pageerror", lambda error: errors.append(error))
    phone.on("request", lambda request: requests.append(request.url))
    phone.goto((folder / "explorer.html").as_uri())
    yield phone
    assert errors == []
    for url in requests:
        assert url.startswith(("file:", "blob:", "data:"))


def state(page):
    """What the page has computed, once it has drawn."""
    return json.loads(page.evaluate(AFTER_TWO_FRAMES))


def enter_address(page, address):
    """Returns once the page has been told of it."""
    page.evaluate(ENTER_ADDRESS, address)


def states_of(rows):
    """The rows of a run, less their last two columns: the new infections so far, and the incidence."""
    return np.array(rows)[:, :-2]


def downloaded(page, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").press("Enter")
    download.value.save_as(folder / "explored.yaml")
    return hivrepro.load_scenario(folder / "explored.yaml")


def assert_agrees(found, scenario):
    run = found["run"]
    expected = integrate(scenario, np.array(found["times"]))
    states = states_of(run["rows"]).T
    is_infected = [state.infected for state in scenario.model.states]
    np.testing.assert_allclose(states[is_infected], expected.states[is_infected], rtol=1e-4)
    np.testing.assert_allclose(states, expected.states, rtol=1e-4, atol=1e-12 * expected.states.max())

    assert run["r0"]["value"] == pytest.approx(hivrepro.r0(scenario), rel=1e-6)
    assert run["r0Start"]["value"] == pytest.approx(hivrepro.r0(scenario, start=True), rel=1e-6)
    assert (scenario.base and scenario.base.name) == found["against"]
    assert (found["averted"] is None) == (scenario.base is None)
    if scenario.base:
        negligible = 1e-7 * expected.cumulative[-1]
        assert found["averted"] == pytest.approx(hivrepro.averted(scenario), rel=1e-4, abs=negligible)


def assert_same_r0(found, expected, name):
    if expected is None:
        assert found["value"] is None, name
    else:
        assert found["value"] == pytest.approx(expected, rel=1e-6), name


@pytest.mark.parametrize(
    ("name", "slid", "changed"),
    [
        ("hsieh2004/fig11", "theta", "beta_m11"),
        ("hsieh2006/fig03", "c_m2", "phi"),
        ("kaur2014/fig03", "beta2", "b1"),
        ("treatment", "eps", "tau"),
        ("imported", "gamma_m", "beta_f11"),
        ("closed", "gamma", "gamma"),
        ("cohort", "v", "I"),
        ("stiff", "mu", "Lambda1"),
        ("trough", "delta", "gamma_f"),
        ("returns", "beta4", "d"),
    ],
)
@pytest.mark.filterwarnings("ignore:R0 is 0")
def test_runs_and_r0_follow_the_sliders_and_the_downloaded_file_agrees(page, folder, name, slid, changed):
    page.select_option("#scenario", name)
    before = state(page)
    for _ in range(3):
        page.get_by_role("slider", name=slid, exact=True).press("ArrowRight")
    page.get_by_role("button", name="Add a change").press("Enter")
    page.get_by_label("Parameter of change 1").select_option(changed)
    page.get_by_role("slider", name="value of change 1").press("ArrowLeft")
    page.get_by_label("time of change 1, typed").fill("100/3")
    found = state(page)
    assert found["run"]["rows"][-1] != before["run"]["rows"][-1]
    assert_agrees(found, downloaded(page, folder))
    assert page.inner_text("#r0") == f"{found['run']['r0']['value']:.4f}"
    warns_of_a_trough = "less than one infected person" in page.inner_text("#notes")
    assert warns_of_a_trough == (name in ("trough", "returns"))


def test_every_scenario_of_the_papers_agrees(page, project):
    for paper in project.papers:
        for scenario in project.paper(paper).spec.scenarios:
            name = f"{paper}/{scenario}"
            page.select_option("#scenario", name)
            final_state = page.evaluate("explorer.run.rows.at(-1).slice(0, -2)")
            r0 = page.evaluate("explorer.run.r0.value")
            np.testing.assert_allclose(final_state, hivrepro.simulate(name).iloc[-1], rtol=1e-5, err_msg=name)
            np.testing.assert_allclose(r0, hivrepro.r0(name), rtol=1e-5, err_msg=name)


def test_every_hard_case_has_pythons_r0_and_final_state(page):
    for path in HARD_CASES:
        name = path.stem
        page.select_option("#scenario", name)
        run = state(page)["run"]
        assert run, f"{name}: {page.inner_text('#notes')}"

        expected = Solution(hivrepro.load_scenario(path))
        assert_same_r0(run["r0"], expected.r0, name)
        assert_same_r0(run["r0Start"], expected.r0_start, name)
        final_state = states_of(run["rows"])[-1]
        assert final_state == pytest.approx(list(expected.final.values()), rel=1e-4, abs=1e-6), name


def test_there_is_no_r0_where_nobody_ever_stops_being_infected(page):
    page.select_option("#scenario", "lifelong")
    assert state(page)["run"]["r0"]["value"] is None
    assert "There is no R0" in page.inner_text("#notes")


def test_an_intervention_is_compared_with_its_base_and_its_change_can_be_edited(page, folder):
    page.select_option("#scenario", "hsieh2004/fig11")
    assert state(page)["averted"] == pytest.approx(116_162_237, rel=1e-6)
    assert "% against Fig 10" in page.inner_text(".readings")
    assert "5.7475 at the start" in page.inner_text(".readings")

    page.get_by_label("time of built-in change 1, typed").fill("30")
    page.get_by_role("button", name="Remove built-in change 2").click()
    page.get_by_label("f1, typed", exact=True).fill("500")
    page.get_by_label("factor on all transmission, typed").fill("0.8")
    found = state(page)
    scenario = downloaded(page, folder)
    assert_agrees(found, scenario)
    (change,) = scenario.changes
    assert change.at == 30
    assert change.set == {"beta_m22": pytest.approx(0.0016)}
    assert page.input_value("[aria-label='value of built-in change 1, typed']") == "0.0016"
    assert found["averted"] is None
    assert "this run starts from another population" in page.inner_text("#notes")


@pytest.mark.parametrize("name", ["hsieh2004/fig10", "hsieh2006/fig02", "kaur2014/fig03"])
def test_a_run_whose_base_is_no_baseline_is_compared_with_itself_as_built(page, name):
    page.select_option("#scenario", name)
    assert state(page)["averted"] == 0
    assert "against the scenario unchanged" in page.inner_text(".readings")


def test_it_opens_on_an_intervention_that_can_be_seen_with_its_paper_and_its_printed_r0(page):
    assert state(page)["times"][-1] == 100
    assert page.locator("#scenario option:checked").inner_text().startswith("Hsieh & Chen 2004, Fig 11")
    for text in ("Averted in 100 years", "The paper prints 0.9626"):
        assert text in page.inner_text(".readings")
    sex_workers, clients = page.locator("#infected-by-side .keys").all_inner_texts()
    assert "clients" not in sex_workers
    assert "sex workers" not in clients

    page.focus("#scenario")
    for _ in range(3):
        page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "csv"


def test_no_legend_is_cut_on_a_phone(page):
    page.select_option("#scenario", "treatment")
    state(page)
    assert page.locator(".first").evaluate("(box) => box.scrollHeight <= box.clientHeight")


def test_a_route_of_2006_has_a_factor_and_any_state_can_be_pinned(page):
    page.select_option("#scenario", "hsieh2006/fig02")
    page.get_by_role("button", name="Pin as baseline").click()
    page.get_by_label("factor on low-activity clients and direct sex workers, typed").fill("1/5")
    found = state(page)
    assert found["run"]["r0"]["value"] == pytest.approx(hivrepro.r0("hsieh2006/fig11"))
    assert found["averted"] == pytest.approx(hivrepro.averted("hsieh2006/fig11"), rel=1e-4)


def test_no_slider_position_blanks_the_page(page, rng):
    page.select_option("#scenario", "hsieh2006/fig02")
    sliders = page.get_by_role("slider").all()
    for number in rng.choice(len(sliders), 40):
        key = rng.choice(["Home", "End", "PageUp", "PageDown"])
        sliders[number].press(str(key))
        assert state(page)["run"], page.inner_text("#notes")


def test_a_long_run_keeps_its_peak(page):
    enter_address(page, "scenario=hsieh2006/fig02&years=4000")
    states = states_of(state(page)["run"]["rows"])
    expected = hivrepro.simulate("hsieh2006/fig02")
    m2 = states[:, expected.columns.get_loc("m2")]
    assert m2.max() == pytest.approx(expected["m2"].max(), rel=1e-4)


def test_values_are_read_by_keyboard_and_saved_as_csv(page, folder):
    page.select_option("#scenario", "kaur2014/fig03")
    page.locator("#infected .plot").press("Home")
    assert "At year 0:All infected 240" in page.text_content("#infected .keys")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    saved = pd.read_csv(download.value.path()).query("run == 'run'")
    expected = hivrepro.simulate("kaur2014/fig03")
    assert saved["I_m"].iloc[-1] == pytest.approx(expected["I_m"].iloc[-1], rel=1e-6)


@pytest.mark.parametrize(("typed", "cause"), [("500,000", "write 500000 or 500.000"), ("", "Write a number")])
def test_what_is_no_number_is_refused_with_its_cause_and_stays_out_of_the_address(page, typed, cause):
    page.select_option("#scenario", "hsieh2006/fig02")
    box = page.get_by_label("delta, typed")
    before = box.input_value()
    box.fill(typed)
    assert state(page)["run"] is None
    assert cause in page.inner_text("#notes")
    box.blur()
    assert state(page)["run"]
    assert box.input_value() == before
    page.wait_for_timeout(400)
    assert page.url.endswith("fig02")


def test_the_address_keeps_the_state(page):
    page.select_option("#scenario", "kaur2014/fig03")
    page.get_by_label("beta2, typed").fill("0,0008")
    page.get_by_role("button", name="Add a change").click()
    found = state(page)
    page.wait_for_url("**/*change=*")
    page.reload()
    assert state(page)["run"] == found["run"]
    assert found["run"]["r0"]["value"] == pytest.approx(hivrepro.r0("kaur2014/beta2_double"))


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("scenario=abyss", "cannot be accurate here, so it draws nothing"),
        ("scenario=hsieh2006/fig02&set=p11:0.9", "p11 + p12 is above 1"),
        ("scenario=hsieh2006/fig02&set=theta:much", "theta must be a number"),
        ("scenario=hsieh2006/fig02&years=5&change=theta:0.3:9", "A change lies outside the run"),
    ],
)
def test_where_it_cannot_be_right_it_says_so_and_draws_nothing(page, address, message):
    enter_address(page, address)
    assert state(page)["run"] is None
    assert message in page.inner_text("#notes")
    assert page.inner_text("#r0") == "–"


def test_labels_stay_text_and_the_page_fits_a_phone(page):
    page.select_option("#scenario", "closed")
    assert page.inner_text("main").count(LABEL) >= 2
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert "no basis for health decisions" in page.inner_text("main")


def shown(page):
    """Every control and every reading."""
    state(page)
    controls = page.evaluate(
        "[...document.querySelectorAll('input[type=text], select')].map((control) => control.value)"
    )
    switches = page.is_checked("#logarithmic"), page.get_attribute("#states", "open")
    return controls, switches, page.text_content(".readings"), page.text_content("#notes")


def test_back_forward_and_reload_show_the_same_after_each_kind_of_control(page):
    actions = [
        lambda: page.get_by_label("factor on all transmission, typed").fill("0.5"),
        lambda: page.get_by_role("slider", name="theta", exact=True).press("ArrowLeft"),
        lambda: page.get_by_label("time of built-in change 1, typed").fill("20"),
        lambda: page.get_by_role("button", name="Remove built-in change 2").press("Enter"),
        lambda: page.get_by_role("button", name="Add a change").press("Enter"),
        lambda: page.get_by_label("Parameter of change 1").select_option("beta_m11"),
        lambda: page.get_by_label("value of change 1, typed").fill("0.003"),
        lambda: page.get_by_label("years, typed").fill("80"),
        lambda: page.get_by_role("button", name="Pin as baseline").press("Enter"),
        lambda: page.locator("#logarithmic").press("Space"),
        lambda: page.locator("#states summary").press("Enter"),
        lambda: page.get_by_role("button", name="Reset").press("Enter"),
        lambda: page.select_option("#scenario", "kaur2014/fig03"),
    ]
    for act in actions:
        before, address = shown(page), page.url
        act()
        page.wait_for_function("(address) => location.href !== address", arg=address)
        after = shown(page)
        assert after != before
        page.go_back()
        assert shown(page) == before
        page.go_forward()
        assert shown(page) == after
        page.reload()
        assert shown(page) == after


def test_random_controls_on_every_scenario_give_a_file_for_which_solve_says_the_same(page, folder, rng, capsys):
    of_papers = [name for name in page.evaluate("DATA.listed") if "/" in name]
    compared = 0
    for name in [*of_papers, "example", "treatment", "closed", "cohort"]:
        page.select_option("#scenario", name)
        if rng.random() < 0.5:
            page.get_by_role("button", name="Add a change").press("Enter")
            page.get_by_role("slider", name="value of change 1").press("ArrowLeft")
        for part in rng.choice(["factors", "changes", "parameters", "parameters", "length", "initial"], 3):
            sliders = page.locator(f"#{part} input[type=range]").all()
            if sliders:
                sliders[rng.integers(len(sliders))].press(str(rng.choice(["ArrowLeft", "ArrowRight", "PageUp"])))
        found = state(page)
        downloaded(page, folder)
        assert main(["solve", str(folder / "explored.yaml"), "--json"]) == 0
        solved = json.loads(capsys.readouterr().out)

        assert_same_r0(found["run"]["r0"], solved["R0"], name)
        final = list(solved["final"].values())
        assert list(states_of(found["run"]["rows"])[-1]) == pytest.approx(final, rel=1e-4, abs=1e-6), name
        if found["averted"] is None:
            assert "averted" not in solved, name
        else:
            compared += 1
            assert found["averted"] == pytest.approx(solved["averted"], rel=1e-4, abs=1e-6 * solved["infections"]), name
    assert compared > 15


def test_with_a_factor_on_each_box_shows_what_is_used(page, folder):
    page.select_option("#scenario", "hsieh2006/fig02")
    page.get_by_label("factor on all transmission, typed").fill("0.3")
    page.get_by_role("button", name="Add a change").press("Enter")
    page.get_by_label("Parameter of change 1").focus()
    page.keyboard.type("beta_m22")
    page.get_by_label("value of change 1, typed").fill("0.002")
    state(page)
    scenario = downloaded(page, folder)
    assert scenario.changes[0].set == {"beta_m22": 0.002}
    assert float(page.get_by_label("beta_m22, typed").input_value()) == scenario.parameters["beta_m22"] == 0.003


def test_a_new_change_does_nothing_its_time_follows_the_length_and_reset_goes_back_to_the_opening(page):
    opening = state(page)
    page.get_by_role("button", name="Add a change").press("Enter")
    page.get_by_label("Parameter of change 1").select_option("beta_m22")
    page.get_by_label("time of change 1, typed").fill("50")
    assert state(page)["run"] == opening["run"]

    page.get_by_label("years, typed").fill("300")
    state(page)
    assert page.get_by_role("slider", name="time of change 1").get_attribute("max") == "300"
    page.get_by_role("button", name="Reset").press("Enter")
    assert state(page)["run"] == opening["run"]


def test_a_pinned_run_of_another_model_is_not_compared(page):
    page.select_option("#scenario", "kaur2014/fig03")
    page.get_by_role("button", name="Pin as baseline").press("Enter")
    page.select_option("#scenario", "hsieh2006/fig02")
    assert state(page)["averted"] == 0
    assert "The pinned run is not compared, since it has another model" in page.inner_text("#notes")


def test_more_infections_and_the_outlook_are_said_in_words(page, project):
    enter_address(page, "scenario=kaur2014/fig03&set=beta2:0.0008")
    assert state(page)["averted"] < 0
    assert "More infections" in page.inner_text(".readings")
    assert "-" not in page.inner_text(".readings")

    words = {"endemic": "persists", "disease-free": "dies out"}
    for paper in project.papers:
        for scenario in project.paper(paper).scenarios.values():
            page.select_option("#scenario", scenario.name)
            run = Solution(scenario)
            expected = words[run.outcome] if run.is_ever_infected else "no infection"
            assert page.evaluate("explorer.run.outlook") == expected, scenario.name
    page.select_option("#scenario", "hsieh2004/persistence")
    assert "persists with R0 below 1" in page.inner_text("#notes")


def test_the_total_says_whom_it_leaves_out(page):
    page.select_option("#scenario", "vectors")
    assert "All infected (without Iv)" in page.text_content("#infected .keys")


@pytest.mark.parametrize(("width", "height"), [(375, 667), (320, 568), (740, 340), (568, 320)])
def test_on_a_phone_a_slider_and_its_effect_are_in_view_together(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    slider = page.get_by_role("slider", name="theta", exact=True)
    slider.evaluate("(slider) => slider.scrollIntoView({block: 'end'})")
    page.mouse.wheel(0, 20)
    state(page)
    for part in (slider, page.locator("#r0"), page.locator("#infected .plot")):
        assert part.evaluate(IS_IN_VIEW), part
    assert page.evaluate("document.documentElement.scrollWidth") <= width
