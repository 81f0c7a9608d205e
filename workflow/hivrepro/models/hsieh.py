"""Eqs (1)-(8) of Hsieh & Chen (2004), which Hsieh & Wang (2006) share.

Capital letters are susceptible and small letters infected; a bar marks a rate of the infected. Group 1
has the lower activity (indirect sex work), group 2 the higher (direct, brothel-based sex work).

Eqs (5) and (6) use G2, as in 2006. The 2004 text has G1 there, with which the disease-free state would
be no equilibrium.
"""

from itertools import product
from typing import TYPE_CHECKING

from hivrepro.model.model import SUSCEPTIBLE, Constraint, Flow, Group, Model, Parameter, State, Unit, some_positive

if TYPE_CHECKING:
    from hivrepro.model.symbolic import Symbols

LEVELS = (1, 2)
GROUPS = {
    "f1": Group("indirect sex workers", "sex workers", "#E69F00"),
    "f2": Group("direct sex workers", "sex workers", "#882255"),
    "m1": Group("low-activity clients", "clients", "#56B4E9"),
    "m2": Group("high-activity clients", "clients", "#004488"),
}
SIDES = {"f": "sex workers", "m": "clients"}
PATHS = {(f"m{k}", f"f{j}"): (f"beta_m{k}{j}", f"beta_f{j}{k}") for k, j in product(LEVELS, LEVELS)}
"""The two β's, one for each direction, on the path between a group of clients and one of sex workers."""
GROUP_PATHS = {
    group: tuple(beta for ends, betas in PATHS.items() if group in ends for beta in betas) for group in GROUPS
}
"""The four β's on the two paths that meet a group."""


def flows(s: "Symbols") -> list[Flow]:
    N_m = s.define(
        "N_m", "N_m", "Contacts of all clients", Unit.PERSONS_PER_YEAR,
        s.c_m1 * s.M1 + s.cbar_m1 * s.m1 + s.c_m2 * s.M2 + s.cbar_m2 * s.m2,
    )  # fmt: skip
    N_f = s.define(
        "N_f", "N_f", "Contacts of all sex workers", Unit.PERSONS_PER_YEAR,
        s.c_f1 * s.F1 + s.cbar_f1 * s.f1 + s.c_f2 * s.F2 + s.cbar_f2 * s.f2,
    )  # fmt: skip
    q = s.define(
        "q", "q", "Share of contacts sought by low-activity clients", Unit.FRACTION,
        (s.c_m1 * s.M1 + s.cbar_m1 * s.m1) / N_m,
    )  # fmt: skip
    P = s.define("P", "P", "Prevalence among sex workers", Unit.FRACTION, (s.f1 + s.f2) / (s.F1 + s.F2 + s.f1 + s.f2))
    G1 = s.define("G1", "G_1", "Susceptible sex workers who may move", Unit.PERSONS, s.cases(q >= s.theta, s.F2, -s.F1))
    G2 = s.define("G2", "G_2", "Infected sex workers who may move", Unit.PERSONS, s.cases(q >= s.theta, s.f2, -s.f1))
    for k in LEVELS:
        from_clients = sum(s[f"p{j}{k}"] * s[f"cbar_m{j}"] * s[f"beta_m{j}{k}"] * s[f"m{j}"] for j in LEVELS)
        from_workers = sum(s[f"p{k}{j}"] * s[f"cbar_f{j}"] * s[f"beta_f{j}{k}"] * s[f"f{j}"] for j in LEVELS)
        for g, exposure in ((f"f{k}", from_clients / N_m), (f"m{k}", from_workers / N_f)):
            meaning = f"Force of infection on {GROUPS[g].label}"
            s.define(f"lambda_{g}", rf"\lambda_{{{g}}}", meaning, Unit.PER_YEAR, s[f"c_{g}"] * exposure)

    return [
        Flow("recruitment_F1", None, "F1", s.theta * s.alpha * N_m),
        Flow("recruitment_F2", None, "F2", (1 - s.theta) * s.alpha * N_m),
        Flow("recruitment_M1", None, "M1", s.phi * s.delta),
        Flow("recruitment_M2", None, "M2", (1 - s.phi) * s.delta),
        Flow("infection_F1", "F1", "f1", s.lambda_f1 * s.F1),
        Flow("infection_F2", "F2", "f2", s.lambda_f2 * s.F2),
        Flow("infection_M1", "M1", "m1", s.lambda_m1 * s.M1),
        Flow("infection_M2", "M2", "m2", s.lambda_m2 * s.M2),
        Flow("move_F2", "F2", "F1", s.gamma_f * G1 * (q - s.theta) ** 2, signed=True),
        Flow("move_f2", "f2", "f1", s.gammabar_f * G2 * (q - s.theta) ** 2, signed=True),
        Flow("move_M2", "M2", "M1", s.gamma_m * s.M2 * P),
        Flow("move_m2", "m2", "m1", s.gammabar_m * s.m2 * P),
        Flow("removal_F1", "F1", None, (s.mu_f + s.rho_f1) * s.F1),
        Flow("removal_F2", "F2", None, (s.mu_f + s.rho_f2) * s.F2),
        Flow("removal_M1", "M1", None, (s.mu_m + s.sigma_1) * s.M1),
        Flow("removal_M2", "M2", None, (s.mu_m + s.sigma_2) * s.M2),
        Flow("removal_f1", "f1", None, (s.mubar_f + s.rhobar_f1) * s.f1),
        Flow("removal_f2", "f2", None, (s.mubar_f + s.rhobar_f2) * s.f2),
        Flow("removal_m1", "m1", None, (s.mubar_m + s.sigmabar_1) * s.m1),
        Flow("removal_m2", "m2", None, (s.mubar_m + s.sigmabar_2) * s.m2),
    ]


def _rate_pair(letter: str, index: str, meaning: str, who: str, default: float | None = None) -> list[Parameter]:
    """A yearly rate of the susceptible, and its barred twin for the infected."""
    tex = letter if len(letter) == 1 else "\\" + letter
    return [
        Parameter(f"{letter}{bar}_{index}", f"{symbol}_{{{index}}}", f"{meaning} {stage} {who}", Unit.PER_YEAR, default)
        for bar, symbol, stage in (("", tex, "susceptible"), ("bar", rf"\bar{{{tex}}}", "infected"))
    ]


def _parameters() -> tuple[Parameter, ...]:
    listed = [p for key, group in GROUPS.items() for p in _rate_pair("c", key, "Contact rate of", group.label)]
    for (sex, other), j, k in product((("f", "m"), ("m", "f")), LEVELS, LEVELS):
        meaning = f"Transmission per contact from {GROUPS[f'{sex}{j}'].label} to {GROUPS[f'{other}{k}'].label}"
        index = f"{sex}{j}{k}"
        listed.append(Parameter(f"beta_{index}", rf"\beta_{{{index}}}", meaning, Unit.PROBABILITY, transmission=True))
    for sex, who in SIDES.items():
        listed += _rate_pair("mu", sex, "Removal rate of", who)
    for sex, who in SIDES.items():
        listed += _rate_pair("gamma", sex, "Rate of change of group of", who)
    listed += [
        Parameter("alpha", r"\alpha", "Sex workers recruited per contact that clients seek", Unit.FRACTION),
        Parameter("delta", r"\delta", "Recruitment of clients", Unit.PERSONS_PER_YEAR),
        Parameter("theta", r"\theta", "Share of new sex workers who work indirectly", Unit.FRACTION),
        Parameter("phi", r"\phi", "Share of new clients with low activity", Unit.FRACTION),
    ]
    for k, j in product(LEVELS, LEVELS):
        meaning = f"Preference of {GROUPS[f'm{k}'].label} for {GROUPS[f'f{j}'].label}"
        listed.append(Parameter(f"p{k}{j}", f"p_{{{k}{j}}}", meaning, Unit.PROBABILITY))
    for k in LEVELS:
        listed += _rate_pair("rho", f"f{k}", "Retirement rate of", GROUPS[f"f{k}"].label, default=0.0)
    for k in LEVELS:
        listed += _rate_pair("sigma", f"{k}", "Pairing rate of", GROUPS[f"m{k}"].label, default=0.0)
    return tuple(listed)


_ROUNDING = 1e-12
_NO_REMOVAL = "no removal: with both at 0 nobody leaves the group, and there is no equilibrium"
_NO_CONTACTS = "no contacts: the equations divide by the contacts of all {}, which would be 0"

# The papers' orderings (c_f1 < c_f2, the order of the β's) are no constraints: their own example breaks one.
HSIEH = Model(
    name="hsieh",
    title="Hsieh model of direct and indirect sex work",
    states=(
        *(State(key.upper(), f"{key[0].upper()}_{key[1]}", group, SUSCEPTIBLE) for key, group in GROUPS.items()),
        *(State(key, f"{key[0]}_{key[1]}", group, "infected {}") for key, group in GROUPS.items()),
    ),
    parameters=_parameters(),
    flows=flows,
    constraints=(
        Constraint(("p11", "p12"), lambda p: p["p11"] + p["p12"] <= 1 + _ROUNDING, "p11 + p12 is above 1"),
        Constraint(("p21", "p22"), lambda p: p["p21"] + p["p22"] <= 1 + _ROUNDING, "p21 + p22 is above 1"),
        *(
            some_positive((f"mu{bar}_{sex}", leaving.format(bar, k)), _NO_REMOVAL)
            for sex, leaving in (("f", "rho{}_f{}"), ("m", "sigma{}_{}"))
            for bar, k in product(("", "bar"), LEVELS)
        ),
        some_positive(("delta",), _NO_CONTACTS.format("clients")),
        some_positive(("alpha",), _NO_CONTACTS.format("sex workers")),
        Constraint(
            ("c_m1", "c_m2", "phi"),
            lambda p: p["c_m1"] * p["phi"] + p["c_m2"] * (1 - p["phi"]) > 0,
            _NO_CONTACTS.format("clients"),
        ),
        Constraint(
            ("c_f1", "c_f2", "theta"),
            lambda p: p["c_f1"] * p["theta"] + p["c_f2"] * (1 - p["theta"]) > 0,
            _NO_CONTACTS.format("sex workers"),
        ),
    ),
    initial_constraints=(
        Constraint(
            ("F1", "F2", "f1", "f2"),
            lambda v: sum(v[f"c_f{k}"] * v[f"F{k}"] + v[f"cbar_f{k}"] * v[f"f{k}"] for k in LEVELS) > 0,
            _NO_CONTACTS.format("sex workers"),
        ),
        Constraint(
            ("M1", "M2", "m1", "m2"),
            lambda v: sum(v[f"c_m{k}"] * v[f"M{k}"] + v[f"cbar_m{k}"] * v[f"m{k}"] for k in LEVELS) > 0,
            _NO_CONTACTS.format("clients"),
        ),
    ),
)
