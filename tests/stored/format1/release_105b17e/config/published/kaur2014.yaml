# What Kaur, Ghosh & Bhatia (2014) print and state. config/README.md describes the keys.

summary: >-
  R0 of Fig 2, all twelve entries of the two equilibria, the formula for R0 and the theorems on global stability hold.
featured: fig02_R0

numbers:
  fig02_R0: {quantity: R0, of: fig02.R0, at: fig02, printed: 0.939145}
  fig02_S_m: {quantity: S_m at E0, of: fig02.disease_free.S_m, at: fig02, printed: 1076.7}
  fig02_S_f: {quantity: S_f at E0, of: fig02.disease_free.S_f, at: fig02, printed: 807.54}
  fig02_S_fs: {quantity: S_fs at E0, of: fig02.disease_free.S_fs, at: fig02, printed: 672.95}
  fig03_R0:
    quantity: R0
    of: fig03.R0
    at: fig03
    printed: 1.460919
    expect: explained
    ours: 3.121609
    variant: lower_recruitment
    finding: recruitment
  fig03_S_m: {quantity: S_m at E1, of: fig03.equilibrium.S_m, at: fig03, printed: 1341.5}
  fig03_S_f: {quantity: S_f at E1, of: fig03.equilibrium.S_f, at: fig03, printed: 1387.7}
  fig03_S_fs: {quantity: S_fs at E1, of: fig03.equilibrium.S_fs, at: fig03, printed: 588.64}
  fig03_I_m: {quantity: I_m at E1, of: fig03.equilibrium.I_m, at: fig03, printed: 308.96}
  fig03_I_f: {quantity: I_f at E1, of: fig03.equilibrium.I_f, at: fig03, printed: 247.62}
  fig03_I_fs: {quantity: I_fs at E1, of: fig03.equilibrium.I_fs, at: fig03, printed: 133.16}
  fig03_A_m: {quantity: A_m at E1, of: fig03.equilibrium.A_m, at: fig03, printed: 729.97}
  fig03_A_f: {quantity: A_f at E1, of: fig03.equilibrium.A_f, at: fig03, printed: 438.77}
  fig03_A_fs: {quantity: A_fs at E1, of: fig03.equilibrium.A_fs, at: fig03, printed: 393.27}

outcomes:
  fig02_outcome: {quantity: Where the run goes, of: fig02.outcome, at: fig02, printed: disease-free}
  fig02_stability: {quantity: Disease-free state, of: fig02.stability, at: fig02, printed: stable}
  fig03_outcome: {quantity: Where the run goes, of: fig03.outcome, at: fig03, printed: endemic}
  fig04_outcome: {quantity: Where all the runs go, of: fig04.outcome_of_all, at: fig04, printed: endemic}
  fig05_outcome: {quantity: Where all the runs go, of: fig05.outcome_of_all, at: fig05, printed: endemic}
  fig06_outcome: {quantity: Where all the runs go, of: fig06.outcome_of_all, at: fig06, printed: endemic}
  fig07_trend: {quantity: Number infected as β2 grows, of: fig07.trend, at: fig07, printed: rises}

statements:
  boundedness: {quantity: Solutions stay non-negative and bounded by Λ/μ in the long run, section: Theorem 3.1}
  r0: {quantity: The formula for R0 is the spectral radius, section: section 3.2}
  d1: {quantity: D1 is the leading coefficient of the quadratic for E1, section: section 3.3}
  d2_first_form: {quantity: The first form of D2 is the linear coefficient, section: section 3.3}
  d2_second_form:
    quantity: The second form of D2 equals the first
    section: section 3.3
    expect: explained
    finding: second_form
  d3: {quantity: D3 is the constant coefficient, section: section 3.3}
  e1_unique: {quantity: There is one endemic equilibrium when R0 > 1 and none when R0 < 1, section: section 3.3}
  routh_hurwitz: {quantity: The cubic meets the Routh–Hurwitz conditions when R0 < 1, section: Theorem 4.1}
  e0_unstable: {quantity: E0 is unstable when R0 > 1, section: Theorem 4.1}
  comparison_condition:
    quantity: Ĝ is nowhere negative in Ω, as the proof for E0 needs
    section: Theorem 4.3
    expect: not_reproduced
    finding: comparison
  e0_globally_stable: {quantity: E0 is globally stable when R0 < 1, section: Theorem 4.3}
  lyapunov: {quantity: The Lyapunov function of E1 never increases, section: Theorem 4.4}
  lyapunov_zero_only_at_e1:
    quantity: Its derivative is zero at E1 alone
    section: Theorem 4.4
    expect: not_reproduced
    finding: zero_set
  e1_globally_stable: {quantity: E1 is globally stable when R0 > 1, section: Theorem 4.4}
  infections_rise_with_beta2:
    quantity: Infections rise with β2
    section: section 5
    at: fig07
    of: fig03
    given: R0 > 1
    holds: >-
      elasticity(equilibrium(I_m), beta2) > 0 and elasticity(equilibrium(I_f), beta2) > 0
      and elasticity(equilibrium(I_fs), beta2) > 0 and elasticity(equilibrium(A_m + A_f + A_fs), beta2) > 0

variants:
  lower_recruitment:
    description: Λ1 = 50 and Λ2 = 100
    set: {Lambda1: 50, Lambda2: 100}
    evidence: fig03_R0

findings:
  recruitment:
    title: R0 of Fig 3
    changes_conclusion: false
    headline: >-
      R0 of Fig 3 is {fig03_R0.ours}, not {fig03_R0.printed}. The printed value is consistent with two lower
      recruitment rates. Both values are above 1, and the printed endemic equilibrium is right.
    text: >-
      The printed R0 is consistent with Λ1 = 50 and Λ2 = 100, though less round changes would give it
      too. The printed E1 fits the printed parameters in all nine entries. R0 is above 1 either way.
  second_form:
    title: The second form of D2
    changes_conclusion: false
    text: >-
      This is consistent with a misprint of one subscript. Under the paper's assumption that β4 ≥ β3 the corrected
      bracket is still positive when R0 < 1, so the argument stands.
  comparison:
    title: A step in the proof of Theorem 4.3
    changes_conclusion: false
    text: >-
      The proof takes each susceptible group to be no larger than at E0, while Ω bounds only their total. Every run
      approaches the smaller region in which the step is right, so the proof can be completed there, and the theorem
      holds in all our samples.
  zero_set:
    title: A step in the proof of Theorem 4.4
    changes_conclusion: false
    text: >-
      The derivative is also zero wherever the susceptible groups are at E1 and the infected ones in proportion to it.
      No run but E1 itself stays in that set, so LaSalle's principle, which the proof cites, still closes the argument.
