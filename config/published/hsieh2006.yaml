# What Hsieh & Wang (2006) print and state. config/README.md describes the keys.

verdict: >-
  The formula for R0, Theorem 3.1 and the ranking of targets hold, and so does the conclusion that targeting one group
  cannot end the epidemic, though narrowly: R0 falls to {best_single_group.ours} at best. Nine threshold values in
  Tables 1 to 3 need a correction of up to {table1_fig05_R1.gap}, consistent with two transmission rates exchanged. New
  here: there can be two stable endemic states, where the authors conjectured one.
observations:
  - >-
    That no single group is enough rests on the printed parameters. With all transmission to and from direct sex workers
    stopped, ρ is {best_single_group.ours}. The notebook on uncertain parameters says how often nearby values bring it
    below 1.
  - >-
    The first example settles at a prevalence of {prevalence_indirect.ours} among indirect sex workers,
    {prevalence_direct.ours} among direct ones, and {prevalence_clients.ours} among clients. It is an illustration, not
    an estimate for Thailand.
  - As in 2004, the examples break the assumed order of the β's, since β_m22 is above β_m12 and β_m21.
summary: Eq (9), Theorem 3.1 and its corollary, every stated stability, and the rankings of targets.

numbers:
  fig02_M1: {quantity: Disease-free M1 at θ = 0.5, of: fig02.disease_free.M1, section: section 4, printed: 4444444}
  fig02_M2: {quantity: Disease-free M2 at θ = 0.5, of: fig02.disease_free.M2, section: section 4, printed: 1111111}
  fig02_N_m: {quantity: Disease-free N_m at θ = 0.5, of: fig02.N_m, section: section 4, printed: 100000000}
  fig02_F1:
    quantity: Disease-free F1 at θ = 0.5
    of: fig02.disease_free.F1
    section: section 4
    printed: 155948
    expect: not_reproduced
    ours: 155949.2
    variant: rounded_gap
    finding: rounded_sizes
  fig02_F2:
    quantity: Disease-free F2 at θ = 0.5
    of: fig02.disease_free.F2
    section: section 4
    printed: 156552
    expect: not_reproduced
    ours: 156550.8
    same_as: fig02_F1
    variant: rounded_gap
    finding: rounded_sizes
  fig02_N_f:
    quantity: Disease-free N_f at θ = 0.5
    of: fig02.N_f
    section: section 4
    printed: 172146800
    expect: not_reproduced
    ours: 172145745
    variant: rounded_sizes
    finding: rounded_sizes
  fig06_F1:
    quantity: Disease-free F1 at θ = 0.4
    of: fig06.disease_free.F1
    section: section 4
    printed: 125234
    expect: not_reproduced
    ours: 125231.2
    variant: rounded_gap
    finding: rounded_sizes
  fig06_F2:
    quantity: Disease-free F2 at θ = 0.4
    of: fig06.disease_free.F2
    section: section 4
    printed: 187266
    expect: not_reproduced
    ours: 187268.8
    same_as: fig06_F1
    variant: rounded_gap
    finding: rounded_sizes
  fig06_N_f:
    quantity: Disease-free N_f at θ = 0.4
    of: fig06.N_f
    section: section 4
    printed: 199789400
    expect: not_reproduced
    ours: 199791924
    variant: rounded_sizes
    finding: rounded_sizes
  table1_fig02_rho: {quantity: ρ, of: fig02.R0, at: [table1, fig02], printed: 5.403}
  table1_fig02_R1:
    quantity: R1
    of: fig02.R1
    at: [table1, fig02]
    printed: 1.721
    expect: not_reproduced
    ours: 1.7202
    variant: rounded_factors
    finding: rounded_sizes
  table1_fig03_rho: {quantity: ρ, of: fig03.R0, at: [table1, fig03], printed: 1.081}
  table1_fig03_R1: {quantity: R1, of: fig03.R1, at: [table1, fig03], printed: 1.078}
  table1_fig04_rho: {quantity: ρ, of: fig04.R0, at: [table1, fig04], printed: 0.900}
  table1_fig04_R1: {quantity: R1, of: fig04.R1, at: [table1, fig04], printed: 0.903}
  table1_fig04_R2: {quantity: R2, of: fig04.R2, at: [table1, fig04], printed: 0.647}
  table1_fig05_rho:
    quantity: ρ
    of: fig05.R0
    at: [table1, fig05]
    printed: 5.335
    expect: explained
    ours: 5.397
    variant: exchanged_betas
    finding: case_three
  table1_fig05_R1:
    quantity: R1
    of: fig05.R1
    at: [table1, fig05]
    printed: 0.738
    expect: not_reproduced
    ours: 1.084
    variant: rounded_factors
    finding: case_three
  table1_fig05_R2:
    quantity: R2
    of: fig05.R2
    at: [table1, fig05]
    printed: 3.840
    expect: explained
    ours: 3.881
    variant: exchanged_betas
    finding: case_three
  table1_fig06_rho: {quantity: ρ, of: fig06.R0, at: [table1, fig06], printed: 5.473}
  table1_fig06_R1: {quantity: R1, of: fig06.R1, at: [table1, fig06], printed: 3.349}
  table1_fig07_rho: {quantity: ρ, of: fig07.R0, at: [table1, fig07], printed: 1.095}
  table1_fig07_R1: {quantity: R1, of: fig07.R1, at: [table1, fig07], printed: 1.092}
  table1_fig08_rho: {quantity: ρ, of: fig08.R0, at: [table1, fig08], printed: 0.912}
  table1_fig08_R1: {quantity: R1, of: fig08.R1, at: [table1, fig08], printed: 0.914}
  table1_fig08_R2: {quantity: R2, of: fig08.R2, at: [table1, fig08], printed: 0.652}
  table2_fig02_rho: {quantity: ρ, of: fig02.R0, at: [table2, fig02], printed: 5.403}
  table2_fig02_N:
    quantity: N∞
    of: fig02.infected
    at: [table2, fig02]
    printed: 2250908
    approximate: true
    expect: approximate
    ours: 2235664
    finding: base_infected
  table2_fig09_rho: {quantity: ρ, of: fig09.R0, at: [table2, fig09], printed: 5.378}
  table2_fig09_N:
    quantity: N∞
    of: fig09.infected
    at: [table2, fig09]
    printed: 2054701
    approximate: true
    expect: explained
    ours: 2037809
    variant: read_at_50
    finding: unsettled
  table2_fig09_change:
    quantity: Change in f1 (%)
    of: fig09.change.f1
    at: [table2, fig09]
    printed: -33.4
    approximate: true
    expect: explained
    ours: -33.95
    variant: read_at_50
    finding: unsettled
  table2_fig10_rho: {quantity: ρ, of: fig10.R0, at: [table2, fig10], printed: 2.098}
  table2_fig10_N:
    quantity: N∞
    of: fig10.infected
    at: [table2, fig10]
    printed: 1883405
    approximate: true
    expect: not_reproduced
    ours: 1811739
    finding: fig10_infected
  table2_fig10_change:
    quantity: Change in m2 (%)
    of: fig10.change.m2
    at: [table2, fig10]
    printed: -64.4
    approximate: true
    expect: explained
    ours: -64.33
    variant: read_at_100
    finding: unsettled
  table2_fig11_rho:
    quantity: ρ
    of: fig11.R0
    at: [table2, fig11]
    printed: 5.221
    expect: explained
    ours: 5.187
    variant: exchanged_betas
    finding: exchanged_betas
  table2_fig11_N:
    quantity: N∞
    of: fig11.infected
    at: [table2, fig11]
    printed: 1421657
    approximate: true
    expect: explained
    ours: 1416003
    variant: read_at_50
    finding: unsettled
  table2_fig11_change:
    quantity: Change in m1 (%)
    of: fig11.change.m1
    at: [table2, fig11]
    printed: -44.3
    approximate: true
    expect: explained
    ours: -44.12
    variant: read_at_50
    finding: unsettled
  table2_fig12_rho:
    quantity: ρ
    of: fig12.R0
    at: [table2, fig12]
    printed: 5.220
    expect: explained
    ours: 5.387
    variant: exchanged_betas
    finding: exchanged_betas
  table2_fig12_N:
    quantity: N∞
    of: fig12.infected
    at: [table2, fig12]
    printed: 2243412
    approximate: true
    expect: explained
    ours: 2228447
    variant: read_at_50
    finding: unsettled
  table2_fig12_change: {quantity: Change in m1 (%), of: fig12.change.m1, at: [table2, fig12], printed: -0.1, approximate: true}
  table3_none_rho: {quantity: ρ with no target, of: fig02.R0, at: table3, printed: 5.403}
  table3_none_N:
    quantity: N∞ with no target
    of: fig02.infected
    at: table3
    printed: 2250908
    approximate: true
    expect: approximate
    ours: 2235664
    same_as: table2_fig02_N
    finding: base_infected
  table3_m1_rho:
    quantity: ρ with target m1
    of: table3_m1.R0
    at: table3
    printed: 5.215
    expect: explained
    ours: 5.182
    variant: exchanged_betas
    finding: exchanged_betas
  table3_m1_N:
    quantity: N∞ with target m1
    of: table3_m1.infected
    at: table3
    printed: 1015028
    approximate: true
    expect: explained
    ours: 1009978
    variant: read_at_50
    finding: unsettled
  table3_m2_rho:
    quantity: ρ with target m2
    of: table3_m2.R0
    at: table3
    printed: 1.500
    expect: explained
    ours: 2.041
    variant: exchanged_betas
    finding: exchanged_betas
  table3_m2_N:
    quantity: N∞ with target m2
    of: table3_m2.infected
    at: table3
    printed: 1791484
    approximate: true
    expect: explained
    ours: 1783174
    variant: read_at_100
    finding: unsettled
  table3_f1_rho:
    quantity: ρ with target f1
    of: table3_f1.R0
    at: table3
    printed: 5.215
    expect: explained
    ours: 5.374
    variant: exchanged_betas
    finding: exchanged_betas
  table3_f1_N:
    quantity: N∞ with target f1
    of: table3_f1.infected
    at: table3
    printed: 2048994
    approximate: true
    expect: explained
    ours: 2032007
    variant: read_at_50
    finding: unsettled
  table3_f2_rho:
    quantity: ρ with target f2
    of: table3_f2.R0
    at: table3
    printed: 1.502
    expect: explained
    ours: 1.339
    variant: exchanged_betas
    finding: exchanged_betas
  table3_f2_N:
    quantity: N∞ with target f2
    of: table3_f2.infected
    at: table3
    printed: 587380
    approximate: true
    expect: explained
    ours: 588544
    variant: read_at_300
    finding: unsettled

outcomes:
  fig02_outcome: {quantity: Where the run goes, of: fig02.outcome, at: fig02, printed: endemic}
  fig03_outcome: {quantity: Where the run goes, of: fig03.outcome, at: fig03, printed: endemic}
  fig04_outcome: {quantity: Where the run goes, of: fig04.outcome, at: fig04, printed: disease-free}
  fig05_outcome: {quantity: Where the run goes, of: fig05.outcome, at: fig05, printed: endemic}
  fig06_outcome: {quantity: Where the run goes, of: fig06.outcome, at: fig06, printed: endemic}
  fig07_outcome: {quantity: Where the run goes, of: fig07.outcome, at: fig07, printed: endemic}
  fig08_outcome: {quantity: Where the run goes, of: fig08.outcome, at: fig08, printed: disease-free}
  fig09_outcome: {quantity: Where the run goes, of: fig09.outcome, at: fig09, printed: endemic}
  fig10_outcome: {quantity: Where the run goes, of: fig10.outcome, at: fig10, printed: endemic}
  fig11_outcome: {quantity: Where the run goes, of: fig11.outcome, at: fig11, printed: endemic}
  fig12_outcome: {quantity: Where the run goes, of: fig12.outcome, at: fig12, printed: endemic}
  fig13_outcome: {quantity: Where the run goes, of: fig13.outcome, at: fig13, printed: endemic}
  fig14_outcome: {quantity: Where the run goes, of: fig14.outcome, at: fig14, printed: endemic}
  fig02_switch: {quantity: Side of the switch, of: fig02.switch_case, at: fig02, printed: case (ii)}
  fig06_switch: {quantity: Side of the switch, of: fig06.switch_case, at: fig06, printed: case (i)}
  fig05_theorem_case:
    quantity: Case of Theorem 3.1
    of: fig05.theorem_case
    at: fig05
    printed: case (3)
    expect: explained
    ours: case (1)
    same_as: table1_fig05_R1
    variant: exchanged_betas
    finding: case_three
  table1_fig02_stability: {quantity: Disease-free state, of: fig02.stability, at: [table1, fig02], printed: unstable}
  table1_fig03_stability: {quantity: Disease-free state, of: fig03.stability, at: [table1, fig03], printed: unstable}
  table1_fig04_stability: {quantity: Disease-free state, of: fig04.stability, at: [table1, fig04], printed: stable}
  table1_fig05_stability: {quantity: Disease-free state, of: fig05.stability, at: [table1, fig05], printed: unstable}
  table1_fig06_stability: {quantity: Disease-free state, of: fig06.stability, at: [table1, fig06], printed: unstable}
  table1_fig07_stability: {quantity: Disease-free state, of: fig07.stability, at: [table1, fig07], printed: unstable}
  table1_fig08_stability: {quantity: Disease-free state, of: fig08.stability, at: [table1, fig08], printed: stable}
  table2_fig02_stability: {quantity: Disease-free state, of: fig02.stability, at: [table2, fig02], printed: unstable}
  table2_fig09_stability: {quantity: Disease-free state, of: fig09.stability, at: [table2, fig09], printed: unstable}
  table2_fig10_stability: {quantity: Disease-free state, of: fig10.stability, at: [table2, fig10], printed: unstable}
  table2_fig11_stability: {quantity: Disease-free state, of: fig11.stability, at: [table2, fig11], printed: unstable}
  table2_fig12_stability: {quantity: Disease-free state, of: fig12.stability, at: [table2, fig12], printed: unstable}
  table2_fig09_group: {quantity: Group that falls most, of: fig09.largest_fall, at: [table2, fig09], printed: f1}
  table2_fig10_group: {quantity: Group that falls most, of: fig10.largest_fall, at: [table2, fig10], printed: m2}
  table2_fig11_group: {quantity: Group that falls most, of: fig11.largest_fall, at: [table2, fig11], printed: m1}
  table2_fig12_group:
    quantity: Group that falls most
    of: fig12.largest_fall
    at: [table2, fig12]
    printed: m1
    expect: not_reproduced
    ours: m2
    finding: largest_fall
  table3_none_stability: {quantity: Disease-free state with no target, of: fig02.stability, at: table3, printed: unstable}
  table3_m1_stability: {quantity: Disease-free state with target m1, of: table3_m1.stability, at: table3, printed: unstable}
  table3_m2_stability: {quantity: Disease-free state with target m2, of: table3_m2.stability, at: table3, printed: unstable}
  table3_f1_stability: {quantity: Disease-free state with target f1, of: table3_f1.stability, at: table3, printed: unstable}
  table3_f2_stability: {quantity: Disease-free state with target f2, of: table3_f2.stability, at: table3, printed: unstable}

statements:
  same_expressions:
    quantity: R1 is eq (28) of 2004 without behaviour change, and the two thresholds agree under restricted mixing
    section: section 3
  equation_9_case_i:
    quantity: Eq (9) is the spectral radius in case (i)
    section: section 3.1
  equation_9_case_ii:
    quantity: Eq (9) is the spectral radius in case (ii)
    section: section 3.2
    expect: explained
    finding: misprint
  theorem_3_1:
    quantity: The cases of R1 and R2 decide the stability of the disease-free state
    section: Theorem 3.1
  corollary_3_2:
    quantity: The disease-free state is stable exactly when R1² ≥ 0, R1 < 1 and R2 < 1
    section: Corollary 3.2
  one_endemic_state_in_examples:
    quantity: In the paper's endemic examples every start leads to one equilibrium
    section: section 5
  one_endemic_state_always:
    quantity: Whenever the disease-free state is unstable, one endemic equilibrium attracts every start (a conjecture)
    section: Remark 2
    expect: not_reproduced
    finding: conjecture
  fewer_infected_at_a_fifth:
    quantity: With all β's at a fifth, far fewer are infected at equilibrium
    section: section 4
    at: [fig03, fig07]
  no_single_path:
    quantity: In the example, lowering transmission on one path cannot end the epidemic
    section: section 5
    at: table2
  no_single_group:
    quantity: In the example, lowering transmission for one group cannot end the epidemic
    section: section 5
    at: [table3, fig13, fig14]
  targeted_incidence:
    quantity: Targeting a group can lower the incidence in that group
    section: abstract
    at: table3
  best_path:
    quantity: The path between high-activity clients and direct sex workers lowers ρ most
    section: section 5
    at: table2
  ranking_of_paths:
    quantity: By infections prevented, the paths rank as in Table 2
    section: section 5
    at: table2
  ranking_of_groups:
    quantity: By infections prevented, the groups rank as in Table 3, with direct sex workers first
    section: section 5
    at: table3
  nearly_half:
    quantity: The intervention of Fig 11 cuts the number infected almost by half
    section: section 5
    at: [table2, fig11]
    of: fig11
    holds: 1 - infected / base(infected) >= 0.4  # We take two fifths or more for almost half.
    vary: {}
    expect: not_reproduced
    finding: nearly_half
  deeper_cuts:
    quantity: Deeper cuts for direct sex workers leave fewer infected, at an equilibrium that stays stable
    section: section 5
    at: [fig13, fig14]
  every_route:
    quantity: Ending the epidemic takes an intervention on every route
    section: section 5
    expect: not_reproduced
    finding: every_route

variants:
  rounded_gap:
    description: (f(φ) − θ)² rounded to 4 decimals
    round: {squared_gap: 4}
    evidence: [fig02_F1, fig06_F1]
  rounded_sizes:
    description: (f(φ) − θ)² rounded to 4 decimals, and the group sizes to whole persons
    given: rounded_gap
    round: {sizes: 0}
    evidence: [fig02_N_f, fig06_N_f]
  exchanged_betas:
    description: β_f12 and β_f21 exchanged
    exchange: [beta_f12, beta_f21]
    evidence:
      [table1_fig05_rho, table2_fig11_rho, table2_fig12_rho, table3_m1_rho, table3_m2_rho, table3_f1_rho, table3_f2_rho]
  rounded_factors:
    description: β_f12 and β_f21 exchanged, and the factors R²_fkl and R²_mkl rounded to 4 decimals
    given: exchanged_betas
    round: {factors: 4}
    evidence: [table1_fig02_R1, table1_fig05_R1]
  read_at_50:
    description: the run read at year 50, from the 2004 paper's initial state, with the switch held in case (ii)
    read_at: 50
    start: hsieh2004/fig10
    hold: false
    evidence: [table2_fig09_N, table2_fig11_N, table2_fig12_N, table3_m1_N, table3_f1_N]
  read_at_100:
    description: the run read at year 100, from the 2004 paper's initial state, with the switch held in case (ii)
    given: read_at_50
    read_at: 100
    evidence: table3_m2_N
  read_at_300:
    description: the run read at year 300, from the 2004 paper's initial state, with the switch held in case (ii)
    given: read_at_50
    read_at: 300
    evidence: table3_f2_N

# Values of ours that the texts quote. The build computes each.
quoted:
  best_single_group: {of: fig02, formula: R0, set: {beta_m12: 0, beta_f21: 0, beta_m22: 0, beta_f22: 0}}
  prevalence_indirect: {of: fig02, formula: equilibrium(f1 / (F1 + f1)), like: 0%}
  prevalence_direct: {of: fig02, formula: equilibrium(f2 / (F2 + f2)), like: 0%}
  prevalence_clients: {of: fig02, formula: equilibrium((m1 + m2) / (M1 + M2 + m1 + m2)), like: 0%}
  exchanged_R1: {of: fig05, formula: R1, set: {beta_f12: 0.02, beta_f21: 0.014}}
  two_states_r0:
    of: fig02
    formula: R0
    set: &two_states
      theta: 0.7
      phi: 0.5
      gamma_m: 1
      gammabar_m: 1
      beta_f11: 0.04
      beta_m11: 0.04
      beta_f12: 0.002
      beta_m12: 0.002
      beta_f21: 0.002
      beta_m21: 0.002
      beta_f22: 0.0012
      beta_m22: 0.0012
  lower_state: {of: fig02, formula: "at(infected, 20000)", set: *two_states, like: "1"}
  upper_state: {of: fig02, formula: endemic(infected), set: *two_states, like: "1"}
  fall_printed: {of: fig11, formula: "1 - {table2_fig11_N.printed} / {table2_fig02_N.printed}", like: 0%}
  fall: {of: fig11, formula: 1 - infected / base(infected), like: 0%}
  fall_m1: {of: fig11, formula: 1 - equilibrium(m1) / base(equilibrium(m1)), like: 0%}
  fall_m2: {of: fig12, formula: 1 - equilibrium(m2) / base(equilibrium(m2)), like: 0.0%}
  three_routes:
    of: fig02
    formula: R0
    set: {beta_m11: 8/600, beta_f11: 5/600, beta_m12: 4/6000, beta_f21: 2/600, beta_m22: 1/600, beta_f22: 5/6000}

findings:
  case_three:
    title: Fig 5 does not show the case of Theorem 3.1 that it is meant to
    consequence: as_stated
    text: >-
      Fig 5 is meant to show case (3) of the theorem, in which HIV spreads although R1 is below 1, and prints
      R1 = {table1_fig05_R1.printed}. We get {table1_fig05_R1.ours}, which is case (1). HIV spreads either way, and the
      theorem holds. The row is consistent with β_f12 and β_f21 exchanged in the formulas, as in Tables 2 and 3. That gives
      ρ and R2 to within a unit of their last digit, and R1 = {exchanged_R1.ours}, which is case (3). The printed R1 comes
      out if the factors of each cycle are also rounded to four decimals.
  conjecture:
    title: There can be two stable endemic states
    consequence: answers
    text: >-
      The paper conjectures, and claims no proof, that above the threshold every run goes to one endemic equilibrium. That
      holds in all its examples, but not always. For parameters within its assumptions we get R0 = {two_states_r0.ours}
      and two stable equilibria, with {lower_state.ours} and {upper_state.ours} infected. The start decides between them.
      In this example clients change their behaviour ten times as fast as in the paper's.
  nearly_half:
    title: The fall in Fig 11 is nearer a third than a half
    consequence: quibble
    text: >-
      The text says that this intervention cuts infections almost by half. Table 2 itself has a fall of
      {fall_printed.ours}, and we get {fall.ours}; among low-activity clients it is {fall_m1.ours}. This path is still the
      one that prevents the most infections.
  every_route:
    title: Three of the four routes can be enough to end the epidemic
    consequence: as_stated
    text: >-
      The paper says that ending the epidemic takes an intervention on every route. In its example no two routes are
      enough, but one set of three is: all but the weakest, between high-activity clients and indirect sex workers. With
      those three at a sixth, ρ is {three_routes.ours}. The abstract's conclusion stands, that no single sector is enough.
      The sentence goes one step further than the paper's runs, which lower one route, two, or all four.
  exchanged_betas:
    title: Six spectral radii in Tables 2 and 3 are consistent with two β's exchanged
    consequence: none
    headline: >-
      Six values of ρ in Tables 2 and 3 differ by up to {table3_m2_rho.gap}, consistent with two β's exchanged. No single
      target ends the epidemic with either set of values.
    text: >-
      Six values of ρ differ from ours, by up to {table3_m2_rho.gap}: for high-activity clients the paper prints
      {table3_m2_rho.printed} and we get {table3_m2_rho.ours}. Every ρ stays above 1, and direct sex workers remain the
      best target. With β_f12 and β_f21 exchanged in the formula for ρ, five come out to every digit and the sixth within
      a unit of its last one. The two are equal at first, so that shows only where one of them is lowered.
  fig10_infected:
    title: The number infected in Fig 10 is lower than printed, for no reason that we found
    consequence: none
    text: >-
      Table 2 prints {table2_fig10_N.printed}, and the equilibrium has {table2_fig10_N.ours}, which is
      {table2_fig10_N.gap} fewer. The paths rank the same with either. We cannot tell the reason.
  unsettled:
    title: Seven numbers infected and three percentages are consistent with runs that had not quite settled
    consequence: none
    text: >-
      The paper reads the number infected from its simulations, and calls it approximate. We solve for the equilibrium,
      which is within {table3_f1_N.gap} of each of these seven. The paths and the groups rank the same with either. All
      seven come out exactly, and the percentages with them, from runs that have not quite settled. Those start from the
      2004 paper's state, keep sex workers moving in one direction, and are read at year 50, 100 or 300.
  base_infected:
    title: The number infected without an intervention is a little lower than printed
    consequence: none
    text: >-
      Tables 2 and 3 both print {table2_fig02_N.printed}, as an approximate value. The equilibrium has
      {table2_fig02_N.ours}, which is {table2_fig02_N.gap} fewer, and moves no ranking. We find no cause for it.
  rounded_sizes:
    title: Seven numbers differ in their last digits
    consequence: none
    text: >-
      The six disease-free numbers for sex workers in section 4, and R1 of Fig 2, differ from ours by at most
      {table1_fig02_R1.gap}. For one, the paper prints {fig02_F1.printed} where we get {fig02_F1.ours}. Nothing rests on
      those digits. They are consistent with intermediate values rounded to four decimals, which gives all seven. Gaps
      this small can be closed in many ways, so that is a reading and not an accepted cause.
  largest_fall:
    title: Another group falls most in Fig 12
    consequence: none
    text: >-
      Table 2 names low-activity clients, m1, as the group that falls most. Their printed change is right, but
      high-activity clients, m2, fall further, by {fall_m2.ours}. The paper's point stands, that no group gains much. We
      do not know why it names m1.
  misprint:
    title: G2 in section 3.2
    consequence: none
    text: >-
      Section 3.2 sets G2 to −f2, and then eq (9) is not quite the spectral radius. With −f1, as in the model of
      section 2, it is. The section's own formulas follow from −f1, so no result is touched. This is consistent with a
      misprint of one subscript.
