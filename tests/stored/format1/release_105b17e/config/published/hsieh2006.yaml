# What Hsieh & Wang (2006) print and state. config/README.md describes the keys.

summary: >-
  Eq (9), Theorem 3.1 and every stated stability hold. So do the rankings of targets, and the conclusion that no single
  path or group is enough to end the epidemic.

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
    finding: rounded_factors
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
    quantity: The next-generation theorem yields the same expressions for R0 as the 2004 paper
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
    quantity: Lowering transmission on one path cannot end the epidemic
    section: section 5
    at: table2
  no_single_group:
    quantity: Lowering transmission for one group cannot end the epidemic
    section: section 5
    at: [table3, fig13, fig14]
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

findings:
  case_three:
    title: Fig 5 does not show case (3) of Theorem 3.1
    changes_conclusion: false
    headline: >-
      Fig 5 is meant to show an unstable disease-free state with R1 below 1. From the printed parameters R1
      is {table1_fig05_R1.ours}, not {table1_fig05_R1.printed}. The theorem itself holds.
    text: >-
      ρ and R2 are consistent with β_f12 and β_f21 exchanged in the formulas, which also puts R1 below 1. R1 then gets its
      printed digits if the factors are rounded to four decimals, but chance would give that too. Without the exchange R1 is {table1_fig05_R1.ours}, which is case (1). The run
      is endemic either way, and case (3) does occur for other parameters.
  exchanged_betas:
    title: Six spectral radii in Tables 2 and 3
    changes_conclusion: false
    headline: >-
      Six spectral radii in Tables 2 and 3 are consistent with two β's exchanged. The conclusions hold: no
      single target ends the epidemic, and prevention with direct sex workers averts the most infections.
    text: >-
      The printed values are consistent with β_f12 and β_f21 exchanged in the formula for ρ. The two are equal
      at first, so this shows only where one of them is lowered. The N∞ column follows the equations as
      printed. Every ρ stays above 1, and direct sex workers remain the best target in Table 3, and have our
      lowest ρ as well ({table3_f2_rho.ours}, against {table3_m2_rho.ours} for high-activity clients).
  rounded_factors:
    title: R1 of Fig 2
    changes_conclusion: false
    text: >-
      The gap is one unit in the last digit. R1² is a small difference of large terms, so any rounding on the way shows.
      Factors rounded to four decimals give the printed value, but that is one of many rival slips.
  rounded_sizes:
    title: The disease-free numbers of sex workers
    changes_conclusion: false
    text: >-
      The sizes are off by at most three persons, and N_f follows from the printed sizes. One intermediate rounded to four
      decimals gives them all, but with gaps so small it is one of many rival accounts, and none is accepted.
  unsettled:
    title: Seven numbers infected in Tables 2 and 3, and the percentages
    changes_conclusion: false
    headline: >-
      Seven numbers infected come out to the person from runs that have not quite settled. All are within 1% of
      the equilibrium, and the rankings are the same.
    text: >-
      The paper calls N∞ approximate and takes it from its simulations; ours is the solved equilibrium. The printed
      values are sums of the four groups, each in whole persons, in runs that start from the 2004 paper's state, keep the
      switch in case (ii), and are read at year 50, 100 or 300. The percentages follow from the same runs. Each value is within
      1% of the equilibrium, and both rankings are the same with ours.
  base_infected:
    title: N∞ without an intervention
    changes_conclusion: false
    text: >-
      One value, printed in both tables. The paper calls it approximate, and it is within 1% of our
      {table2_fig02_N.ours}. No cause is accepted, but there is a reading. At year 50 the run that gives the other values
      has 58,453, 62,857, 1,890,669 and 238,292 in the four groups, and their sum is the printed one if the last is taken
      as 238,929. We saw that first and explained it afterwards, so it is no ground for a verdict.
  fig10_infected:
    title: N∞ of Fig 10
    changes_conclusion: false
    headline: >-
      One number infected in Table 2, {table2_fig10_N.printed}, has no cause that we could find. We get
      {table2_fig10_N.ours}. The ranking of the paths is the same with either.
    text: >-
      No cause is accepted, but there is a reading. The run that is read at year 100 gives the percentage in the same row,
      and has 60,681, 55,945, 1,615,562 and 84,941 in the four groups. Their sum, plus 60,681 and 5,595, is the printed
      value: as if the second was mistyped and the sum begun again without clearing. We saw that first and explained it
      afterwards, so it is no ground for a verdict. The ranking of the paths is the same with {table2_fig10_N.ours}.
  largest_fall:
    title: The group that falls most in Fig 12
    changes_conclusion: false
    text: >-
      The printed change in m1 is right, but m2 falls further, at equilibrium and in the run that gives this row's
      N∞. The paper's point stands, that no group gains much.
  conjecture:
    title: The endemic equilibrium is not always unique
    changes_conclusion: false
    text: >-
      The paper offers this as a conjecture, and it holds in all the paper's examples. It fails for some parameters
      that meet the paper's assumptions: just above the threshold, and with clients who change their behaviour
      quickly, there can be two stable endemic equilibria.
  misprint:
    title: G2 in section 3.2
    changes_conclusion: false
    text: >-
      This is consistent with a misprint of one symbol. The model of section 2 has −f1, the section's own formulas
      follow from −f1, and we use it.
  nearly_half:
    title: The size of the fall in Fig 11
    changes_conclusion: false
    text: >-
      Table 2 itself goes from {table2_fig02_N.printed} to {table2_fig11_N.printed}, a fall of somewhat over a third.
      The wording is consistent with the fall in the targeted group, m1. This path is still the one that prevents the
      most infections.
  every_route:
    title: Three of the four routes can be enough
    changes_conclusion: true
    text: >-
      The paper shows that no single path and no single group is enough, and that holds. It does not follow that all
      four routes are needed: in the paper's example the weakest route can be left as it is. An intervention must
      still be broad.
