# What Kaur, Ghosh & Bhatia (2014) print and state. config/README.md describes the keys.

verdict: >-
  The theorems hold, and so does every printed number but one, among them R0 = {fig02_R0.printed} and all entries of both
  equilibria. The second example's R0 needs a correction from {fig03_R0.printed} to {fig03_R0.ours}, which leaves it above
  1, and two proofs each have a step to repair. We add no new result.
summary: The formula for R0, both equilibria, and the theorems on local and global stability.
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
  e0_globally_stable:
    quantity: E0 is globally stable when R0 < 1
    section: Theorem 4.3
    of: fig02
    given: R0 < 1
    holds: infected == 0 and equilibrium(S_m + S_f + S_fs) == (Lambda1 + Lambda2 + Lambda3) / mu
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
  comparison:
    title: A step in the proof of Theorem 4.3 needs a smaller region
    consequence: as_stated
    text: >-
      The proof takes each susceptible group to be no larger than at E0, everywhere in the region Ω. We find states in Ω
      where one is larger. The theorem holds in all our samples, and the proof can be completed in a smaller region that
      every run approaches. The reason is that Ω bounds only the total of the groups.
  zero_set:
    title: A step in the proof of Theorem 4.4 says too much
    consequence: as_stated
    text: >-
      The proof says that the derivative of its Lyapunov function is zero at E1 alone. It is also zero wherever the
      susceptible groups are at E1 and the infected ones in proportion to it. No run but E1 itself stays in that set, so
      LaSalle's principle, which the proof cites, still gives the theorem. The last inequality of the proof fixes only
      the ratios between the infected groups.
  recruitment:
    title: R0 of Fig 3 is about twice the printed value
    consequence: none
    headline: >-
      R0 of Fig 3 is printed as {fig03_R0.printed}, and we get {fig03_R0.ours}. Both are above 1, and the printed
      equilibrium is right.
    text: >-
      The paper prints R0 = {fig03_R0.printed} for its second example. Its own formula gives {fig03_R0.ours}. Both are above
      1, and all nine entries of the printed equilibrium E1 follow from the printed parameters. The printed R0 is
      consistent with Λ1 = 50 and Λ2 = 100 in place of 200 and 150. One number cannot single out its source.
  second_form:
    title: The second form of D2
    consequence: none
    text: >-
      Section 3.3 gives the coefficient D2 in two forms. They are equal only with β3 in place of β4 in one product. The
      argument stands, since that bracket is still positive below the threshold under the paper's assumption that
      β4 ≥ β3. This is consistent with a misprint in that product.
