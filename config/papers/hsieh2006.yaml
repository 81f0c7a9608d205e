label: Hsieh & Wang 2006
title: Basic reproduction number for HIV model incorporating commercial sex and behavior change
citation: Hsieh Y-H, Wang Y-S (2006). Bulletin of Mathematical Biology 68, 551–575.
doi: 10.1007/s11538-005-9050-z
model: hsieh
exact: true  # The parameters are inputs that the authors chose, not estimates that they rounded.

# The paper's "lowered by 1/5" means multiplied by 1/5; its tables bear this out. It gives no horizons: those are ours.
scenarios:
  fig02:
    title: θ = 0.5
    base: hsieh2004/fig10
    set: {p11: 0.5, p12: 0.5, p21: 0.1, p22: 0.9}
    initial: {F1: 155948, F2: 156552, M1: 4444444, M2: 1111111, f1: 10, f2: 10, m1: 10, m2: 10}
    years: 100
  fig03:
    title: θ = 0.5, all β × 1/5
    base: hsieh2006/fig02
    scale: &fifth
      beta_f11: 1/5
      beta_f12: 1/5
      beta_f21: 1/5
      beta_f22: 1/5
      beta_m11: 1/5
      beta_m12: 1/5
      beta_m21: 1/5
      beta_m22: 1/5
    years: 1500
  fig04:
    title: θ = 0.5, all β × 1/6
    base: hsieh2006/fig02
    scale: &sixth
      beta_f11: 1/6
      beta_f12: 1/6
      beta_f21: 1/6
      beta_f22: 1/6
      beta_m11: 1/6
      beta_m12: 1/6
      beta_m21: 1/6
      beta_m22: 1/6
    years: 400
  fig05:
    title: θ = 0.5, β_m21, β_f12 × 0.7
    base: hsieh2006/fig02
    scale: {beta_m21: 0.7, beta_f12: 0.7}
  fig06:
    title: θ = 0.4
    base: hsieh2006/fig02
    set: {theta: 0.4}
    initial: {F1: 125234, F2: 187266}
  fig07:
    title: θ = 0.4, all β × 1/5
    base: hsieh2006/fig06
    scale: *fifth
    years: 1500
  fig08:
    title: θ = 0.4, all β × 1/6
    base: hsieh2006/fig06
    scale: *sixth
    years: 400
  fig09:
    title: β_m11, β_f11 × 1/5
    base: hsieh2006/fig02
    scale: {beta_m11: 1/5, beta_f11: 1/5}
  fig10:
    title: β_m22, β_f22 × 1/5
    base: hsieh2006/fig02
    scale: {beta_m22: 1/5, beta_f22: 1/5}
    years: 200
  fig11:
    title: β_m12, β_f21 × 1/5
    base: hsieh2006/fig02
    scale: {beta_m12: 1/5, beta_f21: 1/5}
  fig12:
    title: β_m21, β_f12 × 1/5
    base: hsieh2006/fig02
    scale: {beta_m21: 1/5, beta_f12: 1/5}
  fig13:
    title: Paths of f2 × 1/10
    base: hsieh2006/fig02
    scale: {beta_m12: 1/10, beta_f21: 1/10, beta_m22: 1/10, beta_f22: 1/10}
    years: 800
  fig14:
    title: Paths of f2 × 1/20
    base: hsieh2006/fig02
    scale: {beta_m12: 1/20, beta_f21: 1/20, beta_m22: 1/20, beta_f22: 1/20}
    years: 1000
  table3_m1:
    title: 'Target m1: β_m11, β_f11, β_m12, β_f21 × 1/5'
    base: hsieh2006/fig02
    scale: {beta_m11: 1/5, beta_f11: 1/5, beta_m12: 1/5, beta_f21: 1/5}
  table3_m2:
    title: 'Target m2: β_m21, β_f12, β_m22, β_f22 × 1/5'
    base: hsieh2006/fig02
    scale: {beta_m21: 1/5, beta_f12: 1/5, beta_m22: 1/5, beta_f22: 1/5}
    years: 200
  table3_f1:
    title: 'Target f1: β_m11, β_f11, β_m21, β_f12 × 1/5'
    base: hsieh2006/fig02
    scale: {beta_m11: 1/5, beta_f11: 1/5, beta_m21: 1/5, beta_f12: 1/5}
  table3_f2:
    title: 'Target f2: β_m12, β_f21, β_m22, β_f22 × 1/5'
    base: hsieh2006/fig02
    scale: {beta_m12: 1/5, beta_f21: 1/5, beta_m22: 1/5, beta_f22: 1/5}
    years: 500

figures:
  fig01:
    caption: >-
      The flows between the eight states, and the four paths of transmission with their β's.
      λ is the force of infection, N_m the contacts that clients seek, q the share of those from low-activity clients, P
      the prevalence among sex workers, and G1 and G2 the sex workers who may move.
    alt: Four groups, each with a susceptible and an infected box, and a graph that joins each group of sex workers to each group of clients.
  fig02:
    caption: The full model with θ = 0.5.
    alt: Infection spreads through all four groups within about two decades and stays.
    runs: fig02
  fig03:
    caption: θ = 0.5, with all β's multiplied by 1/5.
    alt: Infection stays rare for centuries, then rises to a lasting level.
    runs: fig03
    baseline: false
    log: y
  fig04:
    caption: θ = 0.5, with all β's multiplied by 1/6.
    alt: The few infections at the start die out, and the susceptible groups stay as they were.
    runs: fig04
    baseline: false
    log: y
  fig05:
    caption: θ = 0.5, with β_m21 and β_f12 multiplied by 0.7.
    alt: Infection spreads through all four groups within about two decades and stays.
    runs: fig05
  fig06:
    caption: The full model with θ = 0.4.
    alt: Infection spreads through all four groups within about two decades and stays.
    runs: fig06
  fig07:
    caption: θ = 0.4, with all β's multiplied by 1/5.
    alt: Infection stays rare for centuries, then rises to a lasting level.
    runs: fig07
    baseline: false
    log: y
  fig08:
    caption: θ = 0.4, with all β's multiplied by 1/6.
    alt: The few infections at the start die out, and the susceptible groups stay as they were.
    runs: fig08
    baseline: false
    log: y
  fig09:
    caption: Transmission between low-activity clients and indirect sex workers multiplied by 1/5.
    alt: Infection spreads through all four groups within about two decades and stays.
    runs: fig09
  fig10:
    caption: Transmission between high-activity clients and direct sex workers multiplied by 1/5.
    alt: Infection spreads over about seventy years and stays, with far fewer high-activity clients infected.
    runs: fig10
    until: 100
  fig11:
    caption: Transmission between low-activity clients and direct sex workers multiplied by 1/5.
    alt: Infection spreads through all four groups within about two decades and stays.
    runs: fig11
  fig12:
    caption: Transmission between high-activity clients and indirect sex workers multiplied by 1/5.
    alt: Infection spreads through all four groups within about two decades and stays.
    runs: fig12
  fig13:
    caption: All transmission to and from direct sex workers multiplied by 1/10.
    alt: Infection stays rare for centuries, then rises to a lasting level.
    runs: fig13
    baseline: false
  fig14:
    caption: All transmission to and from direct sex workers multiplied by 1/20.
    alt: Infection stays rare for centuries, then rises to a lasting level.
    choices: We read the caption's four β's as those of Fig 13, as the text does.
    runs: fig14
    baseline: false

tables:
  table1:
    caption: The spectral radius ρ, R1 and R2 of the examples.
    runs: [fig02, fig03, fig04, fig05, fig06, fig07, fig08]
  table2:
    caption: Lowering transmission on one path. N∞ is the number infected at equilibrium.
    choices: We take N∞ from the solved equilibrium, not from the end of a run.
    runs: [fig02, fig09, fig10, fig11, fig12]
  table3:
    caption: Lowering transmission on both paths of one group.
    runs: [fig02, table3_m1, table3_m2, table3_f1, table3_f2]

# The explorer has a slider for each route of transmission.
factors:
  m1_f1: {label: low-activity clients and indirect sex workers, parameters: [beta_m11, beta_f11]}
  m1_f2: {label: low-activity clients and direct sex workers, parameters: [beta_m12, beta_f21]}
  m2_f1: {label: high-activity clients and indirect sex workers, parameters: [beta_m21, beta_f12]}
  m2_f2: {label: high-activity clients and direct sex workers, parameters: [beta_m22, beta_f22]}
