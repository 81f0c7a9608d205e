"""That the endemic roots are found, that the right one is taken, and that our own search blames nobody."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from numpy.polynomial import Polynomial

import hivrepro
from hivrepro.analysis.quantities import values
from hivrepro.analysis.solution import Solution
from hivrepro.audit.statements import counterexamples
from hivrepro.model.formula import Formula

CASES = Path(__file__).parent / "cases" / "papers"
HOLDS, REFUTED, OPEN = "reproduced", "not_reproduced", "no_data"
I = Polynomial([0, 1])  # noqa: E741 (the number infected)


def rows_of(paper):
    rows = hivrepro.check(paper)
    return rows.set_index(rows["id"].str.split("/").str[-1])


def changed(case, folder, **keys):
    """The rows of a case with these keys in place of its claims."""
    paper = yaml.safe_load((CASES / case / "paper.yaml").read_text())
    path = folder / "paper.yaml"
    path.write_text(json.dumps({key: paper[key] for key in ("model", "scenarios")} | keys))
    return rows_of(path)


@pytest.mark.parametrize(
    ("case", "false"),
    [
        ("which_root", []),
        ("root_near_threshold", []),
        ("missed_roots", ["falsehood"]),
        ("missed_boundary_roots", ["falsehood"]),
        ("off_simplex", []),
        ("deep_trough_equilibrium", []),
        ("sixty_sets", ["bound"]),
        ("initial_susceptibles_excuse", ["gas"]),
        ("immune_response_no_verdict", ["falsehood"]),
        ("exact_zero_rerun", ["sampled", "rerun"]),
    ],
)
def test_truths_hold_and_falsehoods_are_refuted(case, false):
    verdicts = rows_of(CASES / case / "paper.yaml")["verdict"]
    assert dict(verdicts) == {key: REFUTED if key in false else HOLDS for key in verdicts.index}


def test_the_scenarios_own_values_are_the_counterexample_where_they_serve():
    assert "the scenario's own values" in rows_of(CASES / "exact_zero_rerun/paper.yaml")["note"]["sampled"]


def test_a_correction_can_be_applied_as_worded():
    assert rows_of(CASES / "garbled_correction/paper.yaml")["variant"]["r0"] == "the term alpha left out of 1 + alpha"


def test_without_chooses_a_root_the_row_names_it_and_a_stored_number_stays_reproduced(tmp_path):
    numbers = {
        "full": {"formula": "endemic(H)", "printed": "0.375"},
        "alone": {"formula": "endemic(H)", "printed": "0.750", "without": ["C"]},
        "stored": {"formula": "endemic(H)", "printed": "0.750"},
        "counted": {"formula": "endemic_count", "printed": "1", "without": "C"},
    }
    statement = {"given": "b1 > 1", "holds": "endemic(S) == 1 / b1", "without": ["C"]}
    rows = changed("which_root", tmp_path, numbers=numbers, statements={"formula": statement})
    assert set(rows["verdict"]) == {HOLDS}
    assert "We find 2 endemic roots there, and take the one with S = 0.4, H = 0.375, C = 0.075" in rows["note"]["full"]
    assert "S = 0.25, H = 0.75, C = 0." in rows["note"]["alone"]
    assert "add without: [C]" in rows["note"]["stored"]

    for keys, cause in (
        ({"formula": "R0", "without": "C"}, "needs endemic"),
        ({"formula": "endemic(H)", "without": "D"}, "unknown state"),
    ):
        with pytest.raises(hivrepro.InputError, match=cause):
            changed("which_root", tmp_path, numbers={"x": keys | {"printed": "1"}})


def test_a_count_that_is_too_low_refutes_nothing_and_a_stored_refutation_gets_a_note(tmp_path):
    statements = {
        "more": {"holds": "endemic_count == 3", "vary": {}, "expect": REFUTED, "ours": "refuted"},
        "fewer": {"holds": "endemic_count <= 1"},
    }
    numbers = {
        "many": {"formula": "endemic_count", "printed": "3"},
        "one": {"formula": "endemic_count", "printed": "1"},
    }
    rows = changed("missed_roots", tmp_path, numbers=numbers, statements=statements)
    assert dict(rows["verdict"]) == {"many": OPEN, "one": REFUTED, "more": OPEN, "fewer": REFUTED}
    assert "that verdict was corrected" in rows["note"]["more"]
    assert rows.attrs["unexpected"] == []


def test_where_the_run_and_the_roots_disagree_there_is_no_verdict_and_no_advice_to_widen_a_range(tmp_path, monkeypatch):
    claims = {"numbers": {"x": {"formula": "equilibrium(H)", "printed": "0.375"}}}
    claims["statements"] = {"y": {"holds": "equilibrium(H) == 3 / b2", "vary": {}}}
    assert set(changed("which_root", tmp_path, **claims)["verdict"]) == {HOLDS}

    true_limit = Solution.limit.func
    monkeypatch.setattr(
        Solution, "limit", property(lambda run: true_limit(run)._replace(states=np.array([0.25, 0.75, 0])))
    )
    rows = changed("which_root", tmp_path, **claims)
    assert set(rows["verdict"]) == {OPEN}
    assert all("do not bear each other out" in note for note in rows["note"])


def test_a_failure_above_1_is_named_only_once_it_is_confirmed(papers, monkeypatch):
    papers.write_model("own", papers.model_text("sir").replace("N: 1000", "N: 1000, u: 0.6"))
    assert "fails only where u is above 1" in papers.statement("u <= 1", model="own")["note"]
    monkeypatch.setattr(counterexamples, "witnesses_agree", lambda *_: False)
    assert "above 1" not in papers.statement("u <= 1", model="own")["note"]


def positive_roots(polynomial, highest=np.inf):
    return [root.real for root in polynomial.roots() if abs(root.imag) < 1e-12 and 0 < root.real < highest]


def vaccination(draw, r0):
    mu, gamma, phi, theta, sigma = draw(0.02), draw(10), draw(0.3), draw(0.02), draw(0.08)
    beta = r0 * (mu + gamma) * (mu + theta + phi) / (mu + theta + sigma * phi)
    equations = {
        "S": f"{mu} - {beta}*S*I - {mu + phi}*S + {gamma}*I + {theta}*V",
        "V": f"{phi}*S - {sigma * beta}*V*I - {mu + theta}*V",
        "I": f"{beta}*S*I + {sigma * beta}*V*I - {mu + gamma}*I",
    }
    leaving = sigma * beta * I + mu + theta  # V is phi S / leaving, and S + V is 1 − I.
    return (
        equations,
        ["I"],
        positive_roots(beta * (1 - I) * (leaving + sigma * phi) - (mu + gamma) * (leaving + phi), 1),
    )


def saturated_treatment(draw, r0):
    A, d, gamma, r, alpha = draw(16), draw(0.1), draw(0.3), draw(2), draw(1)
    beta = r0 * d * (d + gamma + r) / A
    equations = {"S": f"{A} - {d}*S - {beta}*S*I", "I": f"{beta}*S*I - {d + gamma}*I - {r}*I/(1 + {alpha}*I)"}
    return (
        equations,
        ["I"],
        positive_roots(beta * A * (1 + alpha * I) - (d + beta * I) * ((d + gamma) * (1 + alpha * I) + r)),
    )


def two_strains(draw, r0):
    """J takes over hosts of I. Each can be there alone, and both where the linear equations allow it."""
    mu, a, b, k = draw(0.1), draw(1), draw(2), draw(8)
    beta, other = r0 * a, draw(1.2) * b
    equations = {
        "S": f"{mu} - {beta}*S*I - {other}*S*J - {mu}*S",
        "I": f"{beta}*S*I - {k}*I*J - {a}*I",
        "J": f"{other}*S*J + {k}*I*J - {b}*J",
    }
    roots = [mu * (r0 - 1) / beta] * bool(r0 > 1) + [0.0] * bool(other > b)
    S = mu / (mu + (beta * b - other * a) / k)
    if S > 0 and b > other * S and beta * S > a:
        roots.append((b - other * S) / k)
    return equations, ["I", "J"], roots


def immigration(draw, r0):
    A, d, leaving, p = draw(100), draw(0.02), draw(0.3), draw(1e-3)
    beta = r0 * d * leaving / A
    equations = {"S": f"{(1 - p) * A} - {beta}*S*I - {d}*S", "I": f"{p * A} + {beta}*S*I - {leaving}*I"}
    return equations, ["I"], positive_roots((p * A - leaving * I) * (d + beta * I) + beta * (1 - p) * A * I)


@pytest.mark.parametrize("family", [vaccination, saturated_treatment, two_strains, immigration])
def test_the_roots_are_those_of_the_polynomial(family, tmp_path, rng):
    counts = set()
    for trial, r0 in enumerate([0.5, 0.8, 0.9, 0.97, 0.999, 1.001, 1.03, 2, 4, 30] * 2):
        equations, infected, expected = family(lambda value: value * 3 ** rng.uniform(-1, 1), r0)
        states = dict.fromkeys(equations, 0.01) | {"S": 0.9}
        path = tmp_path / f"model{trial}.yaml"
        path.write_text(json.dumps({"states": states, "infected": infected, "equations": equations}))

        run = values.OneScenario(Solution(hivrepro.load_scenario(model=path)))
        row = run.system.row["I"]
        found = [root[row, 0] for root in run.roots(values.RootChoice())]
        assert sorted(found) == pytest.approx(sorted(expected), rel=1e-5), equations
        in_many_sets = run.over({})
        assert in_many_sets.value(Formula("endemic_count"))[0] == len(expected), equations
        counts.add(len(expected))
    assert max(counts) > 1 or family is immigration
