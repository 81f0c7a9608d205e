label: Hsieh & Chen 2004
title: "Modelling the social dynamics of a sex industry: its implications for spread of HIV/AIDS"
citation: Hsieh Y-H, Chen CH (2004). Bulletin of Mathematical Biology 66, 143–166.
doi: 10.1016/j.bulm.2003.08.004
model: hsieh
exact: true  # The parameters are inputs that the authors chose, not estimates that they rounded.

scenarios:
  fig05:
    title: No HIV, 1971 to 1990
    set:
      # Section 3
      c_f1: 100
      c_f2: 1000
      c_m1: 10
      c_m2: 50
      mu_f: 0.16
      mu_m: 0.09
      alpha: 0.0005
      delta: 500000
      theta: 0.5
      phi: 0.8
      gamma_f: 0.1
      p11: 0.5
      p12: 0.5
      p21: 0.1
      p22: 0.9
      # Section 5. These have no effect while nobody is infected.
      cbar_f1: 100
      cbar_f2: 850
      cbar_m1: 10
      cbar_m2: 50
      mubar_f: 0.25
      mubar_m: 0.13
      beta_f11: 0.05
      beta_f12: 0.02
      beta_f21: 0.02
      beta_f22: 0.005
      beta_m11: 0.08
      beta_m12: 0.004
      beta_m21: 0.004
      beta_m22: 0.01
      gammabar_f: 0.1
      gamma_m: 0.1
      gammabar_m: 0.1
    initial: {F1: 26000, F2: 18000, M1: 4000000, M2: 1000000, f1: 0, f2: 0, m1: 0, m2: 0}
    years: 19
  fig10:
    title: Restricted mixing
    base: hsieh2004/fig05
    set: {p11: 1, p12: 0, p21: 0, p22: 1}
    initial: {F1: 45000, F2: 41000, f1: 10, f2: 10, m1: 10, m2: 10}
    years: 100
  fig11:
    title: The paper's intervention
    base: hsieh2004/fig10
    years: 1000
    changes:
      - {at: 10, set: {beta_m22: 0.002, beta_f22: 0.001}}
  no_change:
    title: No intervention
    base: hsieh2004/fig10
    years: 1000
  both_cycles:
    title: Both cycles cut (ours)
    base: hsieh2004/fig10
    years: 1000
    changes:
      - {at: 10, scale: {beta_m22: 1/6, beta_f22: 1/6, beta_m11: 0.4, beta_f11: 0.4}}
  persistence:
    title: Our example of HIV that persists with R0 below 1
    base: hsieh2004/fig10
    set:
      phi: 0.5
      gamma_m: 1
      gammabar_m: 1
      beta_f11: 0.045
      beta_m11: 0.045
      beta_f12: 0.004
      beta_f21: 0.004
      beta_f22: 0.0008
      beta_m22: 0.0008
    initial: {f1: 100000, m1: 1000000}
    years: 400

figures:
  fig01:
    caption: Sex workers counted in Thailand, in the two censuses that the paper's text quotes.
    alt: Markers for the number of direct and indirect sex workers, by census year.
    data:
      file: hsieh2004_fig01.csv
      unit: persons
      label: Sex workers counted
      years: [1971, 2000]
      groups: {indirect: f1, direct: f2}
  fig02:
    caption: Men in sentinel surveys who were clients of sex workers.
    alt: Markers for the percentage of surveyed men who were clients, by year.
    data:
      file: hsieh2004_fig02.csv
      unit: percent
      label: Men who were clients
      years: [1995, 1999]
  fig03:
    caption: HIV prevalence among sex workers in Thailand, in the four years that we could source. All are of direct sex workers.
    alt: Markers for HIV prevalence among sex workers, by year.
    data:
      file: hsieh2004_fig03.csv
      unit: percent
      label: HIV prevalence
      years: [1989, 2000]
      groups: {indirect: f1, direct: f2}
  fig04:
    caption: >-
      The flows between the eight states, and the four paths of transmission with their β's.
      λ is the force of infection, N_m the contacts that clients seek, q the share of those from low-activity clients, P
      the prevalence among sex workers, and G1 and G2 the sex workers who may move.
    alt: Four groups, each with a susceptible and an infected box, joined by arrows for recruitment, infection, change of group and removal.
  fig05:
    caption: >-
      Sex workers in a population without HIV, from 1971 to 1990. The run ends at over three times the census counts of
      1990, which are 45,000 and 41,000.
    alt: Both groups of sex workers grow steeply and level off, far above the census counts of 1990.
    choices: We add the census counts of Fig 1.
    runs: fig05
    states: [F1, F2]
  fig06:
    caption: The infection cycles of length 2.
    alt: Four small graphs, each with arrows both ways between one group of sex workers and one of clients.
    choices: The values here and in Figs 7 and 8 are for the parameters of sections 3 and 5, without behaviour change.
  fig07:
    caption: The infection cycles of length 4.
    alt: Two small graphs, each with one chain of arrows through all four groups.
  fig08:
    caption: Pairs of separate cycles of length 2, which eq (28) subtracts.
    alt: Two small graphs, each with two loops that share no group.
  fig09:
    caption: The four regions that decide which of R1 to R4 the paper takes as R0, under restricted mixing.
    alt: A square of φ against θ, cut into four regions by a rising curve and a vertical line. Two thin dotted wedges lie beside the line.
    choices: Computed for the parameters of Fig 10. We dot the area where the rule picks the smaller cycle.
  fig10:
    caption: Restricted mixing with behaviour change.
    alt: Susceptible and infected persons over time. Infection rises quickly and stays.
    choices: We run for 100 years, from ten infected persons in each group, as the 2006 paper starts.
    runs: fig10
    calibrate_to: fig10_R0
    draw_scaled: false
  fig11:
    caption: >-
      β_m22 and β_f22 are lowered at year 10, against the run of Fig 10 without that. Infection fades in the high-activity
      groups, and stays in the low-activity ones.
    alt: Infection fades in the high-activity groups, but spreads and stays in the low-activity ones.
    choices: We start as in Fig 10, and show as many years.
    runs: fig11
    until: 100
    calibrate_to: [fig10_R0, fig11_R0]
    draw_scaled: false
  ending:
    caption: >-
      Not in the paper: what it takes to end the epidemic of Fig 11. The paper's intervention lowers the two high-activity
      β's to a fifth. Ours lowers them to a sixth, and the two low-activity β's to two fifths, also at year 10.
    alt: Without an intervention and with the paper's, the number infected levels off. With both cycles cut it falls steadily.
    runs: [no_change, fig11, both_cycles]
    plot: {Persons infected (log scale): infected}
    log: y
  fig12:
    caption: The infection cycles under restricted mixing, on each side of the switch.
    alt: Four small graphs, for the low- and the high-activity cycle with sex workers moving in either direction.
    choices: The values are ours, for Fig 10 with θ at 0.4 and at 0.5.
  persistence:
    caption: >-
      Not in the paper: HIV can persist with R0 below 1, against remark 4. Between the fold and R0 = 1, a small epidemic
      dies out and a large one stays.
    alt: A stable endemic branch reaches back to an R0 well below 1, where it folds into an unstable one.
    choices: Restricted mixing, with clients who change their behaviour quickly. R0 is moved by μ̄_m, from 0.06 to 0.3.
    runs: persistence
    bifurcation: true
    against: {mubar_m: [0.06, 0.3]}
    x: R0
    plot: {Persons infected at equilibrium: infected}
