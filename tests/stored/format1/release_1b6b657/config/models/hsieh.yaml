# Eqs (1)-(8) of Hsieh & Chen (2004), which Hsieh & Wang (2006) share. The printed values are in ../papers.
#
# Capital letters are susceptible and small letters infected; "bar" marks a rate of the infected. Group 1 has the
# lower activity (indirect sex work), group 2 the higher (direct, brothel-based sex work).
#
# The infected move by G2, as in 2006. The 2004 text has G1 there, with which a population without HIV would not
# stay without it.
title: Hsieh model of direct and indirect sex work
example: hsieh2006/fig02

groups:
  f1: {label: indirect sex workers, side: sex workers, colour: '#E69F00'}
  f2: {label: direct sex workers, side: sex workers, colour: '#882255'}
  m1: {label: low-activity clients, side: clients, colour: '#56B4E9'}
  m2: {label: high-activity clients, side: clients, colour: '#004488'}

states:
  F1: {label: Susceptible indirect sex workers, group: f1, panel: Susceptible sex workers}
  F2: {label: Susceptible direct sex workers, group: f2, panel: Susceptible sex workers}
  M1: {label: Susceptible low-activity clients, group: m1, panel: Susceptible clients}
  M2: {label: Susceptible high-activity clients, group: m2, panel: Susceptible clients}
  f1: {label: Infected indirect sex workers, infected: true, group: f1, panel: Infected sex workers}
  f2: {label: Infected direct sex workers, infected: true, group: f2, panel: Infected sex workers}
  m1: {label: Infected low-activity clients, infected: true, group: m1, panel: Infected clients}
  m2: {label: Infected high-activity clients, infected: true, group: m2, panel: Infected clients}

parameters:
  c_f1: {meaning: Contact rate of susceptible indirect sex workers, unit: per year}
  cbar_f1: {meaning: Contact rate of infected indirect sex workers, unit: per year, symbol: '\bar{c}_{f1}'}
  c_f2: {meaning: Contact rate of susceptible direct sex workers, unit: per year}
  cbar_f2: {meaning: Contact rate of infected direct sex workers, unit: per year, symbol: '\bar{c}_{f2}'}
  c_m1: {meaning: Contact rate of susceptible low-activity clients, unit: per year}
  cbar_m1: {meaning: Contact rate of infected low-activity clients, unit: per year, symbol: '\bar{c}_{m1}'}
  c_m2: {meaning: Contact rate of susceptible high-activity clients, unit: per year}
  cbar_m2: {meaning: Contact rate of infected high-activity clients, unit: per year, symbol: '\bar{c}_{m2}'}
  beta_f11: {meaning: Transmission per contact from indirect sex workers to low-activity clients, unit: probability, transmission: true}
  beta_f12: {meaning: Transmission per contact from indirect sex workers to high-activity clients, unit: probability, transmission: true}
  beta_f21: {meaning: Transmission per contact from direct sex workers to low-activity clients, unit: probability, transmission: true}
  beta_f22: {meaning: Transmission per contact from direct sex workers to high-activity clients, unit: probability, transmission: true}
  beta_m11: {meaning: Transmission per contact from low-activity clients to indirect sex workers, unit: probability, transmission: true}
  beta_m12: {meaning: Transmission per contact from low-activity clients to direct sex workers, unit: probability, transmission: true}
  beta_m21: {meaning: Transmission per contact from high-activity clients to indirect sex workers, unit: probability, transmission: true}
  beta_m22: {meaning: Transmission per contact from high-activity clients to direct sex workers, unit: probability, transmission: true}
  mu_f: {meaning: Removal rate of susceptible sex workers, unit: per year}
  mubar_f: {meaning: Removal rate of infected sex workers, unit: per year, symbol: '\bar{\mu}_{f}'}
  mu_m: {meaning: Removal rate of susceptible clients, unit: per year}
  mubar_m: {meaning: Removal rate of infected clients, unit: per year, symbol: '\bar{\mu}_{m}'}
  gamma_f: {meaning: Rate of change of group of susceptible sex workers, unit: per year}
  gammabar_f: {meaning: Rate of change of group of infected sex workers, unit: per year, symbol: '\bar{\gamma}_{f}'}
  gamma_m: {meaning: Rate of change of group of susceptible clients, unit: per year}
  gammabar_m: {meaning: Rate of change of group of infected clients, unit: per year, symbol: '\bar{\gamma}_{m}'}
  alpha: {meaning: Sex workers recruited per contact that clients seek, unit: fraction}
  delta: {meaning: Recruitment of clients, unit: persons per year}
  theta: {meaning: Share of new sex workers who work indirectly, unit: fraction}
  phi: {meaning: Share of new clients with low activity, unit: fraction}
  p11: {meaning: Preference of low-activity clients for indirect sex workers, unit: probability}
  p12: {meaning: Preference of low-activity clients for direct sex workers, unit: probability}
  p21: {meaning: Preference of high-activity clients for indirect sex workers, unit: probability}
  p22: {meaning: Preference of high-activity clients for direct sex workers, unit: probability}
  rho_f1: {value: 0, meaning: Retirement rate of susceptible indirect sex workers, unit: per year}
  rhobar_f1: {value: 0, meaning: Retirement rate of infected indirect sex workers, unit: per year, symbol: '\bar{\rho}_{f1}'}
  rho_f2: {value: 0, meaning: Retirement rate of susceptible direct sex workers, unit: per year}
  rhobar_f2: {value: 0, meaning: Retirement rate of infected direct sex workers, unit: per year, symbol: '\bar{\rho}_{f2}'}
  sigma_1: {value: 0, meaning: Pairing rate of susceptible low-activity clients, unit: per year}
  sigmabar_1: {value: 0, meaning: Pairing rate of infected low-activity clients, unit: per year, symbol: '\bar{\sigma}_{1}'}
  sigma_2: {value: 0, meaning: Pairing rate of susceptible high-activity clients, unit: per year}
  sigmabar_2: {value: 0, meaning: Pairing rate of infected high-activity clients, unit: per year, symbol: '\bar{\sigma}_{2}'}

definitions:
  N_m:
    meaning: Contacts of all clients
    unit: persons per year
    value: c_m1 * M1 + cbar_m1 * m1 + c_m2 * M2 + cbar_m2 * m2
  N_f:
    meaning: Contacts of all sex workers
    unit: persons per year
    value: c_f1 * F1 + cbar_f1 * f1 + c_f2 * F2 + cbar_f2 * f2
  q:
    meaning: Share of contacts sought by low-activity clients
    unit: fraction
    value: (c_m1 * M1 + cbar_m1 * m1) / N_m
  P:
    meaning: Prevalence among sex workers
    unit: fraction
    value: (f1 + f2) / (F1 + F2 + f1 + f2)
  G1:
    meaning: Susceptible sex workers who may move
    unit: persons
    value: if(q >= theta, F2, -F1)
  G2:
    meaning: Infected sex workers who may move
    unit: persons
    value: if(q >= theta, f2, -f1)
  lambda_f1:
    meaning: Force of infection on indirect sex workers
    unit: per year
    value: c_f1 * (p11 * cbar_m1 * beta_m11 * m1 + p21 * cbar_m2 * beta_m21 * m2) / N_m
  lambda_m1:
    meaning: Force of infection on low-activity clients
    unit: per year
    value: c_m1 * (p11 * cbar_f1 * beta_f11 * f1 + p12 * cbar_f2 * beta_f21 * f2) / N_f
  lambda_f2:
    meaning: Force of infection on direct sex workers
    unit: per year
    value: c_f2 * (p12 * cbar_m1 * beta_m12 * m1 + p22 * cbar_m2 * beta_m22 * m2) / N_m
  lambda_m2:
    meaning: Force of infection on high-activity clients
    unit: per year
    value: c_m2 * (p21 * cbar_f1 * beta_f12 * f1 + p22 * cbar_f2 * beta_f22 * f2) / N_f

flows:
  recruitment_F1: {to: F1, rate: theta * alpha * N_m}
  recruitment_F2: {to: F2, rate: (1 - theta) * alpha * N_m}
  recruitment_M1: {to: M1, rate: phi * delta}
  recruitment_M2: {to: M2, rate: (1 - phi) * delta}
  infection_F1: {from: F1, to: f1, rate: lambda_f1 * F1}
  infection_F2: {from: F2, to: f2, rate: lambda_f2 * F2}
  infection_M1: {from: M1, to: m1, rate: lambda_m1 * M1}
  infection_M2: {from: M2, to: m2, rate: lambda_m2 * M2}
  move_F2: {from: F2, to: F1, rate: gamma_f * G1 * (q - theta)^2, reversible: true}
  move_f2: {from: f2, to: f1, rate: gammabar_f * G2 * (q - theta)^2, reversible: true}
  move_M2: {from: M2, to: M1, rate: gamma_m * M2 * P}
  move_m2: {from: m2, to: m1, rate: gammabar_m * m2 * P}
  removal_F1: {from: F1, rate: (mu_f + rho_f1) * F1}
  removal_F2: {from: F2, rate: (mu_f + rho_f2) * F2}
  removal_M1: {from: M1, rate: (mu_m + sigma_1) * M1}
  removal_M2: {from: M2, rate: (mu_m + sigma_2) * M2}
  removal_f1: {from: f1, rate: (mubar_f + rhobar_f1) * f1}
  removal_f2: {from: f2, rate: (mubar_f + rhobar_f2) * f2}
  removal_m1: {from: m1, rate: (mubar_m + sigmabar_1) * m1}
  removal_m2: {from: m2, rate: (mubar_m + sigmabar_2) * m2}

# What the equations need to have a meaning. The papers' orderings of the c's and β's are no constraints here,
# because their own example breaks one.
constraints:
  preferences_m1: {holds: p11 + p12 <= 1 + 1e-12, cause: p11 + p12 is above 1}
  preferences_m2: {holds: p21 + p22 <= 1 + 1e-12, cause: p21 + p22 is above 1}
  removal_F1:
    holds: mu_f + rho_f1 > 0
    cause: &removal "no removal: with both at 0 nobody leaves the group, and there is no equilibrium"
  removal_F2: {holds: mu_f + rho_f2 > 0, cause: *removal}
  removal_f1: {holds: mubar_f + rhobar_f1 > 0, cause: *removal}
  removal_f2: {holds: mubar_f + rhobar_f2 > 0, cause: *removal}
  removal_M1: {holds: mu_m + sigma_1 > 0, cause: *removal}
  removal_M2: {holds: mu_m + sigma_2 > 0, cause: *removal}
  removal_m1: {holds: mubar_m + sigmabar_1 > 0, cause: *removal}
  removal_m2: {holds: mubar_m + sigmabar_2 > 0, cause: *removal}
  recruitment_of_clients:
    holds: delta > 0
    cause: &clients "no contacts: the equations divide by the contacts of all clients, which would be 0"
  recruitment_of_workers:
    holds: alpha > 0
    cause: &workers "no contacts: the equations divide by the contacts of all sex workers, which would be 0"
  contacts_of_clients: {holds: c_m1 * phi + c_m2 * (1 - phi) > 0, cause: *clients}
  contacts_of_workers: {holds: c_f1 * theta + c_f2 * (1 - theta) > 0, cause: *workers}
  workers_at_start: {holds: c_f1 * F1 + cbar_f1 * f1 + c_f2 * F2 + cbar_f2 * f2 > 0, cause: *workers}
  clients_at_start: {holds: c_m1 * M1 + cbar_m1 * m1 + c_m2 * M2 + cbar_m2 * m2 > 0, cause: *clients}
