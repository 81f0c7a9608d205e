"""Seeded random models, against long runs of the same equations written in Python and solved by SciPy's Radau."""

import json
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hivrepro
from hivrepro.analysis.solution import Solution
from hivrepro.present.summary import as_record

HOSTS = ("S", "E", "I", "R", "V")
STATES = (*HOSTS, "Sv", "Iv")
START = (900.0, 0.0, 100.0, 0.0, 0.0, 2000.0, 0.0)
START_WITHOUT_INFECTION = (1000.0, 0.0, 0.0, 0.0, 0.0, 2000.0, 0.0)
RATES = ("b", "k", "g", "mu", "v", "r", "q", "a", "w")
FEATURES = ("open", "vaccination", "relapse", "reinfection", "vectors", "waning", "campaign")
FEATURE_OF_RATE = {"mu": "open", "v": "vaccination", "r": "relapse", "q": "reinfection", "a": "vectors", "w": "waning"}


@dataclass
class Case:
    rates: dict
    """A feature that the model lacks has a rate of 0, and no flow."""
    campaign: bool

    @classmethod
    def drawn(cls, seed):
        rng = np.random.default_rng(seed)
        features = {feature for feature in FEATURES if rng.random() < 0.5}
        rates = {name: round(rng.uniform(0.05, 0.5), 3) for name in RATES}
        rates["b"] *= 3
        rates["mu"] /= 5
        rates["r"] /= 10
        for name, feature in FEATURE_OF_RATE.items():
            if feature not in features:
                rates[name] = 0.0
        return cls(rates, campaign="campaign" in features)

    @property
    def infected(self):
        """The recovered count as infected if they can relapse."""
        if self.rates["r"]:
            return ["E", "I", "R", "Iv"]
        return ["E", "I", "Iv"]

    def flows(self, force):
        """The flows whose rate is not 0, as a model file has them."""
        deaths = [(state, None, f"mu * {state}") for state in HOSTS]
        flows_of_rate = {
            "b": [("S", "E", f"S * ({force})")],
            "k": [("E", "I", "k * E")],
            "g": [("I", "R", "g * I")],
            "mu": [(None, "S", "1000 * mu"), *deaths],
            "v": [("S", "V", "v * S"), ("V", "S", "0.2 * V")],
            "r": [("R", "I", "r * R")],
            "q": [("R", "E", f"q * R * ({force})")],
            "a": [("Sv", "Iv", "a * Sv * I / 1000"), ("Iv", "Sv", "0.5 * Iv")],
            "w": [("R", "S", "w * R")],
        }
        flows = {}
        for name, own in flows_of_rate.items():
            if self.rates[name]:
                for source, target, rate in own:
                    flows[f"f{len(flows)}"] = {"from": source, "to": target, "rate": rate}
        return flows

    def scenario(self, folder, force="(b * I + a * Iv) / 1000", reverse=False):
        states = {}
        for name, size in zip(STATES, START, strict=True):
            states[name] = {"initial": size, "infected": name in self.infected}
        flows = self.flows(force)
        if reverse:
            states = dict(reversed(states.items()))
            flows = dict(reversed(flows.items()))
        model = {"states": states, "parameters": self.rates, "flows": flows}
        (folder / "m.yaml").write_text(json.dumps(model))

        changes = []
        if self.campaign:
            changes.append({"at": 5, "scale": {"b": 0.7}, "add": {"S": "-0.4 * S", "V": "0.4 * S"}})
        return hivrepro.load_scenario(model=folder / "m.yaml", years=20, changes=changes)

    def derivatives(self, _, x, factor):
        """`factor` scales transmission between hosts."""
        S, E, I, R, V, Sv, Iv = x  # noqa: E741
        b, k, g, mu, v, r, q, a, w = self.rates.values()
        force = (factor * b * I + a * Iv) / 1000
        vaccinated = v * S - 0.2 * V if v else 0
        bitten = a * Sv * I / 1000 - 0.5 * Iv
        return [
            1000 * mu - (force + mu) * S - vaccinated + w * R,
            force * (S + q * R) - (k + mu) * E,
            k * E + r * R - (g + mu) * I,
            g * I - (r + q * force + w + mu) * R,
            vaccinated - mu * V,
            -bitten,
            bitten,
        ]

    def run(self, start, years, factor):
        solved = solve_ivp(self.derivatives, (0, years), start, "Radau", args=(factor,), rtol=1e-9, atol=1e-12)
        return solved.y[:, -1]

    def long_run(self, start):
        if self.campaign:
            start = self.run(start, years=5, factor=1)
            vaccinated = 0.4 * start[STATES.index("S")]
            start[STATES.index("S")] -= vaccinated
            start[STATES.index("V")] += vaccinated
        return self.run(start, years=1e6, factor=self.final_factor)

    @property
    def final_factor(self):
        return 0.7 if self.campaign else 1

    def growth_of_a_trace(self, disease_free):
        """The leading eigenvalue of the Jacobian of the infected states, by finite differences."""
        rows = [STATES.index(name) for name in self.infected]
        columns = []
        for row in rows:
            with_a_trace = disease_free.copy()
            with_a_trace[row] += 1e-7
            derivatives = np.array(self.derivatives(0, with_a_trace, self.final_factor))
            columns.append(derivatives[rows] / 1e-7)
        return np.linalg.eigvals(np.column_stack(columns)).real.max()


@pytest.mark.parametrize("seed", range(24))
def test_the_equilibria_and_r0_agree_with_long_runs(seed, tmp_path):
    case = Case.drawn(seed)
    found = as_record(Solution(case.scenario(tmp_path)))
    equilibrium = case.long_run(START)
    free = case.long_run(START_WITHOUT_INFECTION)
    assert list(found["equilibrium"].values()) == pytest.approx(equilibrium, rel=1e-5, abs=1e-5)
    assert list(found["disease_free"].values()) == pytest.approx(free, rel=1e-6, abs=1e-6)
    if found["R0"] is None:
        # The infected relapse for ever, as they neither die nor lose their immunity.
        assert case.rates["r"] > 0
        assert case.rates["mu"] == case.rates["w"] == 0
        assert "never leave" in found["notes"][0]
    else:
        assert found["R0"] < 1e4
        assert (found["R0"] > 1) == (case.growth_of_a_trace(free) > 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "force",
    [
        "b * max(0, I) / 1000 + a * abs(Iv) / 1000",
        "if(I + Iv > 0, (a * Iv + I * b) * 1e-3, 0)",
        "log(exp((b * I + a * Iv) / 1000))",
    ],
)
def test_an_equivalent_spelling_gives_the_same_answers(seed, force, tmp_path):
    case = Case.drawn(seed)
    plain = as_record(Solution(case.scenario(tmp_path)))
    (tmp_path / "other").mkdir()
    other = as_record(Solution(case.scenario(tmp_path / "other", force, reverse=True)))
    for key in ("R0", "R0_start", "disease_free", "equilibrium", "final"):
        if plain[key] is None:
            assert other[key] is None, key
        else:
            assert other[key] == pytest.approx(plain[key], rel=1e-6, abs=1e-6), key
