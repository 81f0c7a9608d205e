"""Seeded random models, against long runs of the same equations written in Python and solved by SciPy's Radau."""

import json
from dataclasses import dataclass

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hivrepro
from hivrepro.analysis.solution import Solution

STATES = ("S", "E", "I", "R", "V", "Sv", "Iv")
INFECTED = [1, 2, 6]
START = np.array([900.0, 0, 100, 0, 0, 2000, 0])
FEATURES = ("open", "vaccination", "relapse", "reinfection", "vectors", "waning", "campaign")


@dataclass
class Case:
    rates: dict
    """A feature that the model lacks has a rate of 0, and no flow."""
    campaign: bool

    @classmethod
    def drawn(cls, seed):
        rng = np.random.default_rng(seed)
        has = dict(zip(FEATURES, (rng.random(len(FEATURES)) < 0.5).tolist(), strict=True))
        rates = {name: round(rng.uniform(0.05, 0.5), 3) for name in ("b", "k", "g", "mu", "v", "r", "q", "a", "w")}
        rates["b"] *= 3
        for name, feature in (
            ("mu", "open"),
            ("v", "vaccination"),
            ("r", "relapse"),
            ("q", "reinfection"),
            ("a", "vectors"),
            ("w", "waning"),
        ):
            rates[name] *= has[feature]
        return cls(rates | {"mu": rates["mu"] / 5, "r": rates["r"] / 10}, has["campaign"])

    def flows(self, force):
        """Each with the rate that it needs."""
        every = {
            "b": [("S", "E", f"S * ({force})")],
            "k": [("E", "I", "k * E")],
            "g": [("I", "R", "g * I")],
            "mu": [(None, "S", "1000 * mu"), *[(state, None, f"mu * {state}") for state in STATES[:5]]],
            "v": [("S", "V", "v * S"), ("V", "S", "0.2 * V")],
            "r": [("R", "I", "r * R")],
            "q": [("R", "E", f"q * R * ({force})")],
            "a": [("Sv", "Iv", "a * Sv * I / 1000"), ("Iv", "Sv", "0.5 * Iv")],
            "w": [("R", "S", "w * R")],
        }
        return [flow for name, flows in every.items() if self.rates[name] for flow in flows]

    def scenario(self, folder, force="(b * I + a * Iv) / 1000", reverse=False):
        infected = {"E", "I", "Iv"} | ({"R"} if self.rates["r"] else set())
        states = [
            (name, {"initial": size, "infected": name in infected}) for name, size in zip(STATES, START, strict=True)
        ]
        flows = [
            (f"f{n}", {"from": source, "to": target, "rate": rate})
            for n, (source, target, rate) in enumerate(self.flows(force))
        ]
        if reverse:
            states, flows = states[::-1], flows[::-1]
        (folder / "m.yaml").write_text(
            json.dumps({"states": dict(states), "parameters": self.rates, "flows": dict(flows)})
        )
        campaign = {"at": 5, "scale": {"b": 0.7}, "add": {"S": "-0.4 * S", "V": "0.4 * S"}}
        return hivrepro.load_scenario(model=folder / "m.yaml", years=20, changes=[campaign] if self.campaign else [])

    def slopes(self, _, x, factor):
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

    def run(self, x, years, factor):
        return solve_ivp(self.slopes, (0, years), x, "Radau", args=(factor,), rtol=1e-9, atol=1e-12).y[:, -1]

    def long_run(self, x):
        if self.campaign:
            x = self.run(x, 5, 1)
            x[[0, 4]] += 0.4 * x[0] * np.array([-1, 1])
        return self.run(x, 1e6, self.final_factor)

    @property
    def final_factor(self):
        return 0.7 if self.campaign else 1

    def growth_of_a_trace(self, free):
        rows = INFECTED + ([3] if self.rates["r"] else [])
        columns = [np.array(self.slopes(0, free + 1e-7 * np.eye(7)[row], self.final_factor)) / 1e-7 for row in rows]
        return np.linalg.eigvals(np.array(columns)[:, rows]).real.max()


@pytest.mark.parametrize("seed", range(24))
def test_the_equilibria_and_r0_agree_with_long_runs(seed, tmp_path):
    case = Case.drawn(seed)
    found = Solution(case.scenario(tmp_path)).summary()
    free = case.long_run(np.array([1000.0, 0, 0, 0, 0, 2000, 0]))
    assert list(found["equilibrium"].values()) == pytest.approx(case.long_run(START.copy()), rel=1e-5, abs=1e-5)
    assert list(found["disease_free"].values()) == pytest.approx(free, rel=1e-6, abs=1e-6)
    if found["R0"] is None:
        assert not case.rates["mu"] and not case.rates["w"] and case.rates["r"]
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
    plain = Solution(case.scenario(tmp_path)).summary()
    (tmp_path / "other").mkdir()
    other = Solution(case.scenario(tmp_path / "other", force, reverse=True)).summary()
    for key in ("R0", "R0_start", "disease_free", "equilibrium", "final"):
        assert other[key] == (plain[key] and pytest.approx(plain[key], rel=1e-6, abs=1e-6)), key
