label: Kaur, Ghosh & Bhatia 2014
title: "Mathematical analysis of the transmission dynamics of HIV/AIDS: role of female sex workers"
citation: Kaur N, Ghosh M, Bhatia SS (2014). Published online 1 September 2014.
model: kaur
exact: true  # The parameters are inputs that the authors chose, not estimates that they rounded.

# The paper gives no initial state, no horizon, and no β2 for Fig 7: those are ours.
scenarios:
  fig02:
    title: Below the threshold
    set:
      Lambda1: 80
      Lambda2: 60
      Lambda3: 50
      beta1: 0.00005
      beta2: 0.0002
      beta3: 0.0001
      beta4: 0.0003
      b1: 0.107261
      b2: 0.0924
      b3: 0.25
      mu: 0.0743
      d: 0.123
    initial: {S_m: 800, S_f: 600, S_fs: 500, I_m: 100, I_f: 80, I_fs: 60, A_m: 0, A_f: 0, A_fs: 0}
    years: 400
  fig03:
    title: Above the threshold
    base: kaur2014/fig02
    set:
      Lambda1: 200
      Lambda2: 150
      Lambda3: 100
      beta1: 0.0002
      beta2: 0.0004
      beta3: 0.0002
      beta4: 0.0004
      b1: 0.4
      b2: 0.3
      b3: 0.5
      mu: 0.0463
      d: 0.123
    years: 150
  fig04: &first_start {title: Start 1, base: kaur2014/fig03}
  fig05: *first_start
  fig06: *first_start
  start2:
    title: Start 2
    base: kaur2014/fig03
    initial: {S_m: 2400, S_f: 2200, S_fs: 1200, I_m: 20, I_f: 20, I_fs: 10}
  start3:
    title: Start 3
    base: kaur2014/fig03
    initial: {S_m: 2000, S_f: 2000, S_fs: 1000, I_m: 700, I_f: 550, I_fs: 300}
  start4:
    title: Start 4
    base: kaur2014/fig03
    initial: {S_m: 600, S_f: 800, S_fs: 250, I_m: 750, I_f: 500, I_fs: 280}
  fig07: {title: β2 = 0.0004 (printed), base: kaur2014/fig03}
  beta2_quarter: {title: β2 = 0.0001, base: kaur2014/fig03, scale: {beta2: 1/4}}
  beta2_half: {title: β2 = 0.0002, base: kaur2014/fig03, scale: {beta2: 1/2}}
  beta2_double: {title: β2 = 0.0008, base: kaur2014/fig03, scale: {beta2: 2}}

figures:
  fig01:
    caption: The flows between the nine states, and who infects whom.
    alt: Three rows, for men, other women and sex workers, each running from susceptible through HIV-infected to AIDS.
  fig02:
    caption: The nine states over time in the first example, which the paper gives for the disease-free equilibrium E0.
    alt: The susceptible groups rise to constant levels while infection and AIDS die out.
    choices: The text gives no start and no length of the run, so we chose both.
    runs: fig02
  fig03:
    caption: The nine states over time in the second example, which the paper gives for the endemic equilibrium E1.
    alt: All nine states settle at positive levels after a damped swing.
    choices: The text gives no start and no length of the run, so we chose both.
    runs: fig03
  fig04:
    caption: Phase portrait of men around E1.
    alt: Four paths in the plane of susceptible and infected men curl into one point.
    choices: The text gives no starts, so we chose these four.
    runs: [fig04, start2, start3, start4]
    states: [S_m, I_m]
    phase_plane: true
  fig05:
    caption: Phase portrait of women other than sex workers around E1.
    alt: Four paths in the plane of susceptible and infected women curl into one point.
    choices: The text gives no starts, so we chose these four.
    runs: [fig05, start2, start3, start4]
    states: [S_f, I_f]
    phase_plane: true
  fig06:
    caption: Phase portrait of sex workers around E1.
    alt: Four paths in the plane of susceptible and infected sex workers curl into one point.
    choices: The text gives no starts, so we chose these four.
    runs: [fig06, start2, start3, start4]
    states: [S_fs, I_fs]
    phase_plane: true
  fig07:
    caption: Five states for several values of β2, the rate of transmission from sex workers to men.
    alt: With a larger β2 there are fewer susceptible men, and more infection and AIDS in every group.
    choices: The paper does not give its values of β2. The other parameters, and our start, are those of Fig 3.
    runs: [beta2_quarter, beta2_half, fig07, beta2_double]
    states: [S_m, I_m, A_m, A_f, A_fs]
