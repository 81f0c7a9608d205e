"""How often a verdict on a textbook statement is wrong. docs/method.md gives the figures; `pytest -s` prints them."""

import json
import re
import sys
from pathlib import Path

import pytest
import yaml

CORPUS = yaml.safe_load((Path(__file__).parent / "corpus" / "statements.yaml").read_text("utf-8"))
BLAMED = ("not_reproduced", "explained")


def paper_of(entry, time=1.0, persons=1.0, is_disguised=False):
    """With rates multiplied by `time` and counts by `persons`. A disguise renames and reverses all that it can."""
    if "persons" not in entry:  # Its states are shares by definition.
        persons = 1.0
    parameters = {}
    for name, written in entry["parameters"].items():
        keys = written if isinstance(written, dict) else {"value": written}
        factor = time ** (name in entry["per_time"]) * persons ** entry.get("persons", {}).get(name, 0)
        parameters[name] = keys | {"value": repr(float(keys["value"]) * factor)}
    states = {name: size if isinstance(size, str) else size * persons for name, size in entry["states"].items()}

    statements = {}
    for label in ("right", "wrong"):
        for count, line in enumerate(entry[label]):
            given, holds, _reason = map(str.strip, line.split(";"))
            statements[f"{label}_{count}"] = {"given": given, "holds": holds}

    model = {"states": states, "parameters": parameters, "equations": entry["equations"]}
    if is_disguised:
        model = {part: dict(reversed(entries.items())) for part, entries in model.items()}
        statements = {f"theorem_{key}": statement for key, statement in reversed(statements.items())}
    if "new_infections" in entry:
        model["new_infections"] = entry["new_infections"]
    paper = {
        "model": model | {"infected": entry["infected"], "definitions": entry.get("helpers", {})},
        "scenarios": {"base": {"years": entry["length"] / time}},
        "definitions": entry.get("definitions", {}),
        "statements": statements,
    }
    text = json.dumps(paper)
    for count, name in enumerate(parameters if is_disguised else []):
        text = re.sub(rf"\b{name}\b", f"par{count}", text)
    return text


@pytest.fixture
def verdicts(command, tmp_path):
    def of_corpus(**changes):
        found = {}
        for name, entry in CORPUS.items():
            path = tmp_path / f"{name}.yaml"
            path.write_text(paper_of(entry, **changes))
            check = command("check", path, "--json")
            assert check.status == 0, check.err
            for row in json.loads(check.out):
                found[name, row["id"].split("/")[-1].removeprefix("theorem_")] = row
        return found

    return of_corpus


@pytest.mark.slow
def test_no_truth_is_blamed_and_few_falsehoods_pass(verdicts, capsys):
    rows = verdicts()
    true = {key: row for key, row in rows.items() if key[1].startswith("right")}
    false = {key: row for key, row in rows.items() if key not in true}
    blamed = {key: row["note"] for key, row in true.items() if row["verdict"] in BLAMED}
    passed = {key: row["note"] for key, row in false.items() if row["verdict"] == "reproduced"}
    unsettled = {key: row["note"] for key, row in rows.items() if row["verdict"] == "no_data"}
    if "-s" in sys.argv:
        with capsys.disabled():
            print(f"{len(true)} true, {len(false)} false\n{blamed=}\n{passed=}\n{unsettled=}")

    assert min(len(true), len(false)) >= 100
    assert blamed == {}
    assert len(passed) <= 0.02 * len(false), passed
    assert len(unsettled) <= 0.05 * len(rows), unsettled


@pytest.mark.slow
@pytest.mark.parametrize("name", CORPUS)
def test_each_counterexample_of_a_report_runs_as_given_and_fails_again(name, command, tmp_path):
    path, report = tmp_path / "paper.yaml", tmp_path / "report.md"
    paper = json.loads(paper_of(CORPUS[name]))
    path.write_text(json.dumps(paper))
    rows = json.loads(command("check", path, "--json", "--report", report).out)
    cases = re.findall(r"### \d+\. (\w+) (\d+)\n.*?```yaml\n(.*?)```", report.read_text("utf-8"), re.DOTALL)
    assert len(cases) == sum(row["verdict"] in BLAMED for row in rows) > 0

    again = paper | {"scenarios": {}, "statements": {}}
    for label, count, text in cases:
        key = f"{label.lower()}_{count}"
        (tmp_path / "case.yaml").write_text(text)
        assert command("solve", tmp_path / "case.yaml").status == 0
        again["scenarios"][key] = yaml.safe_load(text)
        again["statements"][key] = paper["statements"][key] | {"of": key, "vary": {}}
    path.write_text(yaml.safe_dump(again, sort_keys=False))
    rows = json.loads(command("check", path, "--json").out)
    assert {row["id"]: row["note"] for row in rows if row["verdict"] not in BLAMED} == {}


@pytest.mark.slow
def test_no_verdict_changes_with_names_order_or_units(verdicts):
    as_written = verdicts()
    for changes in ({"is_disguised": True}, {"time": 365, "persons": 1e-3}, {"time": 1 / 52, "persons": 1e3}):
        rows = verdicts(**changes)
        changed = {key: row["note"] for key, row in rows.items() if row["verdict"] != as_written[key]["verdict"]}
        assert changed == {}, changes
