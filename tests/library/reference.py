"""The papers' equations typed a second time, apart from the package, as an outside reference for it."""

from itertools import pairwise
from types import SimpleNamespace

import mpmath
import numpy as np
from scipy.integrate import solve_ivp

from hivrepro.analysis.sweeps.ranges import Ranges


def hsieh(y, parameters):
    """The derivatives in Hsieh's model. Capitals are the susceptible, and small letters the infected."""
    p = SimpleNamespace(**parameters)
    F1, F2, M1, M2, f1, f2, m1, m2 = y
    # All contacts of men, and of sex workers.
    Nm = p.c_m1 * M1 + p.c_m2 * M2 + p.cbar_m1 * m1 + p.cbar_m2 * m2
    Nf = p.c_f1 * F1 + p.c_f2 * F2 + p.cbar_f1 * f1 + p.cbar_f2 * f2
    # The force of infection on each group.
    lf1 = p.c_f1 * (p.p11 * p.cbar_m1 * p.beta_m11 * m1 + p.p21 * p.cbar_m2 * p.beta_m21 * m2) / Nm
    lf2 = p.c_f2 * (p.p12 * p.cbar_m1 * p.beta_m12 * m1 + p.p22 * p.cbar_m2 * p.beta_m22 * m2) / Nm
    lm1 = p.c_m1 * (p.p11 * p.cbar_f1 * p.beta_f11 * f1 + p.p12 * p.cbar_f2 * p.beta_f21 * f2) / Nf
    lm2 = p.c_m2 * (p.p21 * p.cbar_f1 * p.beta_f12 * f1 + p.p22 * p.cbar_f2 * p.beta_f22 * f2) / Nf
    # The gap between demand and supply decides which way sex workers change group.
    gap = (p.c_m1 * M1 + p.cbar_m1 * m1) / Nm - p.theta
    if gap >= 0:
        G1, G2 = F2, f2
    else:
        G1, G2 = -F1, -f1
    prevalence = (f1 + f2) / (F1 + F2 + f1 + f2)
    return [
        p.theta * p.alpha * Nm - (p.mu_f + p.rho_f1 + lf1) * F1 + p.gamma_f * G1 * gap**2,
        (1 - p.theta) * p.alpha * Nm - (p.mu_f + p.rho_f2 + lf2) * F2 - p.gamma_f * G1 * gap**2,
        p.phi * p.delta - (p.mu_m + p.sigma_1 + lm1) * M1 + p.gamma_m * M2 * prevalence,
        (1 - p.phi) * p.delta - (p.mu_m + p.sigma_2 + lm2) * M2 - p.gamma_m * M2 * prevalence,
        -(p.mubar_f + p.rhobar_f1) * f1 + lf1 * F1 + p.gammabar_f * G2 * gap**2,
        -(p.mubar_f + p.rhobar_f2) * f2 + lf2 * F2 - p.gammabar_f * G2 * gap**2,
        lm1 * M1 - (p.mubar_m + p.sigmabar_1) * m1 + p.gammabar_m * m2 * prevalence,
        lm2 * M2 - (p.mubar_m + p.sigmabar_2) * m2 - p.gammabar_m * m2 * prevalence,
    ]


def kaur(y, parameters):
    """The derivatives in the model of Kaur, Ghosh and Bhatia."""
    p = SimpleNamespace(**parameters)
    Sm, Sf, Sfs, Im, If, Ifs, Am, Af, Afs = y
    return [
        p.Lambda1 - p.beta1 * Sm * If - p.beta2 * Sm * Ifs - p.mu * Sm,
        p.Lambda2 - p.beta3 * Sf * Im - p.mu * Sf,
        p.Lambda3 - p.beta4 * Sfs * Im - p.mu * Sfs,
        p.beta1 * Sm * If + p.beta2 * Sm * Ifs - (p.b1 + p.mu) * Im,
        p.beta3 * Sf * Im - (p.b2 + p.mu) * If,
        p.beta4 * Sfs * Im - (p.b3 + p.mu) * Ifs,
        p.b1 * Im - (p.mu + p.d) * Am,
        p.b2 * If - (p.mu + p.d) * Af,
        p.b3 * Ifs - (p.mu + p.d) * Afs,
    ]


EQUATIONS = {"hsieh": hsieh, "kaur": kaur}

# Laid over hsieh2006/fig03, these give a run that keeps oscillating.
OSCILLATING = {
    "c_f1": 50,
    "beta_f11": 0.5,
    "beta_m21": 0.08,
    "mu_f": 0.003,
    "mubar_m": 0.5,
    "gammabar_m": 0.2,
    "theta": 0.08,
}


def integrate(model, parameters, start, years, method="DOP853"):
    """The state after some years, by SciPy."""

    def derivatives(_, y):
        return EQUATIONS[model.name](y, parameters)

    solved = solve_ivp(derivatives, (0, years), start, method=method, rtol=1e-11, atol=1e-18)
    assert solved.success
    return solved.y[:, -1]


def random_sets(scenario, rng, count, restricted=False, per_group=False):
    """Sets of parameters with rates within a factor of 4 of the scenario's, and any fractions.

    `restricted` keeps the scenario's mixing. `per_group` adds retirement and pairing rates.
    """
    within_factor = {}
    between = {}
    one_minus = {}
    for parameter in scenario.model.parameters:
        is_rate = parameter.maximum > 1 or parameter.transmission
        if parameter.default is None and is_rate:
            within_factor[parameter.name] = 4

    if scenario.model.name == "hsieh":
        fractions = ["theta", "phi"]
        if not restricted:
            fractions += ["p11", "p22"]
        between = dict.fromkeys(fractions, (0.01, 0.99))
        one_minus = {"p12": "p11", "p21": "p22"}
        for parameter in scenario.model.parameters:
            if per_group and parameter.default is not None:
                between[parameter.name] = (0, 0.2)

    ranges = Ranges(scenario, within_factor, between, one_minus)
    sets = ranges.parameters_at(rng.random((count, len(ranges.names))))
    return {name: np.broadcast_to(value, count) for name, value in sets.items()}


def one_set(sets, index):
    return {name: float(values[index]) for name, values in sets.items()}


def _derivatives_of_logarithms(_, logs, equations, parameters):
    capped = np.minimum(logs, 100)  # A trial step may overshoot.
    if logs.min() < -300:
        sizes = [mpmath.exp(value) for value in capped]  # Their products are too small for a float.
    else:
        sizes = np.exp(capped)
    derivatives = equations(sizes, parameters)
    return [float(derivative / size) for derivative, size in zip(derivatives, sizes, strict=True)]


def in_logarithms(scenario):
    """The logarithm of each state at the end, however small the states get. All must start positive."""
    equations = EQUATIONS[scenario.model.name]
    logs = np.log(list(scenario.initial.values()))
    for start, end in pairwise([*scenario.phases, scenario.years]):
        solved = solve_ivp(
            _derivatives_of_logarithms,
            (start, end),
            logs,
            args=(equations, scenario.phases[start]),
            method="DOP853",
            rtol=1e-11,
            atol=1e-8,
            max_step=2,
        )
        assert solved.success
        logs = solved.y[:, -1]
    return logs
