"""Scenario files as people save them, and the errors that bad ones get."""

from itertools import pairwise
from pathlib import Path

import pytest

from hivrepro import InputError, load_scenario, r0
from hivrepro.cli import main
from hivrepro.inputs.formats.numbers import to_number

CLEAN = "base: hsieh2006/fig02\ntitle: Café\nset:\n  beta_m21: 0.00001\nscale:\n  beta_f22: 0.25\nyears: 80\n"
BASE = "base: hsieh2006/fig02\n"
# Each line repeats the one before it nine times.
BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n"
for before, name in pairwise("abcdefghij"):
    aliases = ", ".join([f"*{before}"] * 9)
    BOMB += f"{name}: &{name} [{aliases}]\n"
SAME = {
    "exponent": CLEAN.replace("0.00001", "1e-5").encode(),
    "fraction": CLEAN.replace("0.25", "1/4").encode(),
    "percent": CLEAN.replace("0.25", "25%").encode(),
    "decimal comma": CLEAN.replace("0.25", "0,25").encode(),
    "quoted": CLEAN.replace("0.25", "'0.25'").replace("80", '"80"').encode(),
    "leading zero": CLEAN.replace("80", "080").encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "no-break spaces": CLEAN.replace("  ", "\u00a0\u00a0").encode(),
    "empty keys and markers": f"---\n{CLEAN}initial:\nchanges:\n...\n".encode(),
}
REFUSED = [
    (BASE + "yeras: 5", "yeras: unknown key; did you mean 'years'?"),
    (BASE + "set: {thetaa: 0.5}", "set.thetaa: unknown parameter of the hsieh model; did you mean 'theta'?"),
    (BASE + "set: {f1: 5}", "set.f1: unknown parameter of the hsieh model; it is a state"),
    (BASE + "initial: {F3: 5}", "initial.F3: unknown state"),
    (BASE + "changes: [{at: 1, sacle: {theta: 1}}]", "changes.1.sacle: unknown key; did you mean 'scale'?"),
    (BASE + "set:\n  theta: 0.4\n  theta: 0.5", "set.theta: repeated key; keep one (line 4)"),
    ("base: hsieh2006/fig2", "base: unknown scenario 'hsieh2006/fig2'; did you mean 'hsieh2006/fig02'?"),
    ("years: 5", "base: is missing"),
    (BASE + "set: {mu_f: -0.1}", "set.mu_f: cannot be negative"),
    (BASE + "scale: {mu_f: -1}", "scale.mu_f: must be at least 0"),
    (BASE + "initial: {f1: -1}", "initial.f1: cannot be negative"),
    (BASE + "set: {beta_f11: 1.5}", "set.beta_f11: a probability cannot be above 1"),
    (BASE + "changes: [{at: 1, scale: {beta_f11: 30}}]", "changes.1.scale.beta_f11: a probability cannot be above 1"),
    (BASE + "set: {p11: 0.6}", "p11, p12: p11 + p12 is above 1"),
    (BASE + "set: {theta: .nan}", "set.theta: must be a finite number"),
    (BASE + "set: {theta: 1e999}", "set.theta: must be a finite number"),
    (BASE + "set: {theta: 1/0}", "set.theta: '1/0' divides by zero"),
    (BASE + "set: {theta: yes}", "set.theta: 'yes' is not a number"),
    (BASE + "set: {theta: }", "set.theta: has no value"),
    (BASE + "set: {theta:0.4}", "set.theta:0.4: needs a space after the colon"),
    (BASE + "years: 9\nchanges: [{at: 10, set: {theta: 0.4}}]", "changes.1.at: year 10 is after the last year"),
    ("base: hsieh2004/fig11\nyears: 5", "changes (of hsieh2004/fig11).at: year 10 is after the last year"),
    (BASE + "changes: [{at: 10}]", "changes.1: changes nothing"),
    (BASE + "set: {mubar_f: 0}", "mubar_f, rhobar_f1: no removal"),
    ("base: kaur2014/fig03\nset: {mu: 0}", "mu: no removal"),
    (BASE + "set: {c_m1: 0, c_m2: 0}", "c_m1, c_m2, phi: no contacts"),
    (BASE + "initial: {F1: 0, F2: 0, f1: 0, f2: 0}", "initial: F1, F2, f1, f2: no contacts"),
    (BASE + "set:\n  delta: 500,000", "set.delta: '500,000' is ambiguous: write 500000 or 500.000"),
    (BASE + "set: {delta: 500,000}", "set.000: ambiguous number"),
    (BASE + "changes: [{at: 2,5, set: {theta: 0.4}}]", "changes.1.5: ambiguous number"),
    (BASE + "set: {theta: 0.4", "broken YAML"),
    (BASE + "set:\n\ttheta: 0.4", "indent with spaces, not tabs"),
    (BASE + "---\nyears: 5", "more than one YAML document"),
    (BASE + "title: !!python/object/apply:os.getcwd []", "title: YAML tags are not read"),
    ("- a list", "must hold 'key: value' lines"),
    ('<?xml version="1.0"?><sbml/>', "name it under 'sbml' in a model file"),
    (BASE + "format: 2\nnew_key: 1", "format 2 needs a later release"),
    (BASE + "years: 0", "years: must be at least"),
    (BASE + "years: 1e6", "is above the limit of 100,000"),
    (BASE + "changes:\n" + "- {at: 1, scale: {theta: 1}}\n" * 201, "changes: has more than the limit of 200"),
    (BASE + "#" * 1_000_001, "larger than the limit"),
    (BASE + "set: " + "[" * 21 + "]" * 21, "set: nested deeper than the limit"),
    (BASE + "set: " + "[" * 100_000, "nest"),
    (BASE + "set: &a {x: *a}", "the alias *a follows no finished anchor"),
    (BOMB, "past the limit of 50,000 values"),
]


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_file_as_people_save_it_reads_like_the_clean_one(tmp_path, content):
    (tmp_path / "a.yaml").write_text(CLEAN, "utf-8")
    (tmp_path / "a.yml").write_bytes(content)
    clean = load_scenario(tmp_path / "a.yaml")
    saved = load_scenario(tmp_path / "a.yml")
    assert saved.title == "Café"
    assert saved.years == 80
    assert saved.parameters == clean.parameters
    assert saved.parameters["beta_m21"] == 1e-5
    assert saved.parameters["beta_f22"] == 0.00125


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_bad_input_gets_one_line_with_file_key_and_cause(tmp_path, capsys, text, message):
    path = tmp_path / "bad.yaml"
    path.write_text(text)
    assert main(["solve", str(path)]) == 2
    out, error = capsys.readouterr()
    assert error.startswith(f"hivrepro: {path}: ")
    assert message in error
    assert error.count("\n") == 1
    assert out == ""
    assert path.read_text() == text


def test_files_that_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        load_scenario(tmp_path / "absent.yaml")
    with pytest.raises(InputError, match="cannot be read"):
        load_scenario(tmp_path)

    start_of_a_spreadsheet = b"PK\x03\x04\0\0" + bytes(range(256))
    (tmp_path / "book.yaml").write_bytes(start_of_a_spreadsheet)
    with pytest.raises(InputError, match="not a text file"):
        load_scenario(tmp_path / "book.yaml")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4,000,000", 4e6),
        ("4.000.000", 4e6),
        ("500_000", 5e5),
        ("1 234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("0,125", 0.125),
    ],
)
def test_separators_with_one_reading(text, value):
    assert to_number(text) == value


def test_a_stored_scenario_of_format_1_opens_whole():
    scenario = load_scenario(Path(__file__).parents[1] / "stored/format1/scenario.yaml")
    assert scenario.title == "Every key of format 1"
    assert scenario.years == 80
    assert scenario.initial["f1"] == 100
    assert scenario.final_parameters["theta"] == 0.4
    assert scenario.final_parameters["beta_f22"] == 0.001
    assert scenario.final_parameters["beta_m22"] == 0.004
    assert 1 < r0(scenario) < r0(scenario.base)
