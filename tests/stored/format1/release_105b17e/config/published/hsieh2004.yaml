# What Hsieh & Chen (2004) print and state. config/README.md describes the keys.

summary: >-
  The disease-free equilibrium and its stability hold, and so does Lemma 4, the threshold under restricted mixing. The
  first example is endemic, as the paper says.
featured: fig10_R0

numbers:
  fig10_R0:
    quantity: R0
    of: fig10.R0
    at: fig10
    printed: 5.9697
    expect: not_reproduced
    ours: 5.7475
    finding: fig10_R0
  fig10_f_phi: {quantity: f(φ), of: fig10.f_phi, at: fig10, printed: 0.4444}
  fig10_theta_bar:
    quantity: θ̄
    of: fig10.theta_bar
    at: fig10
    printed: 0.6909
    expect: not_reproduced
    ours: 0.6974
    variant: contacts_800
    finding: first_boundary
  fig10_phi_bar:
    quantity: φ̄
    of: fig10.phi_bar
    at: fig10
    printed: 0.9179
    expect: not_reproduced
    ours: 0.9202
    same_as: fig10_theta_bar
    variant: contacts_800
    finding: first_boundary
  fig11_R0:
    quantity: R0
    of: fig11.R0
    at: fig11
    printed: 0.9626
    expect: not_reproduced
    ours: 2.2247
    finding: fig11_persists
  fig11_theta_bar:
    quantity: θ̄
    of: fig11.theta_bar
    at: fig11
    printed: 0.7143
    expect: not_reproduced
    ours: 0.3155
    variant: contacts_1000
    finding: second_boundary
  fig11_phi_bar:
    quantity: φ̄
    of: fig11.phi_bar
    at: fig11
    printed: 0.9259
    expect: not_reproduced
    ours: 0.6974
    same_as: fig11_theta_bar
    variant: contacts_1000
    finding: second_boundary

outcomes:
  fig01_series: {quantity: The census series, at: fig01, printed: plotted only, expect: no_data, finding: series}
  fig02_series: {quantity: The survey series, at: fig02, printed: plotted only, expect: no_data, finding: series}
  fig03_series: {quantity: The prevalence series, at: fig03, printed: plotted only, expect: no_data, finding: series}
  fig05_outcome: {quantity: The equilibrium that the run nears in its 19 years, of: fig05.approaches, at: fig05, printed: disease-free}
  fig10_region: {quantity: Region, of: fig10.region, at: [fig09, fig10], printed: IV}
  fig10_outcome: {quantity: Where the run goes, of: fig10.outcome, at: fig10, printed: endemic}
  fig11_region:
    quantity: Region
    of: fig11.region
    at: fig11
    printed: IV
    expect: not_reproduced
    ours: III
    same_as: fig11_theta_bar
    finding: second_boundary
  fig11_outcome:
    quantity: Where the run goes
    of: fig11.outcome
    at: fig11
    printed: disease-free
    expect: not_reproduced
    ours: endemic
    same_as: fig11_R0
    finding: fig11_persists

statements:
  equations_5_and_6:
    quantity: By eqs (5) and (6), a population without HIV stays without it
    section: section 2
    expect: explained
    finding: misprint
  disease_free_equilibrium:
    quantity: Eqs (13)–(19) give the one disease-free equilibrium
    section: section 3
  lemma_1:
    quantity: Without HIV that equilibrium is locally stable
    section: Lemma 1
  theorem_2:
    quantity: Without HIV it is globally stable, for a small γ_f
    section: Theorem 2
    at: fig05
  working_time:
    quantity: The example's removal rate means a mean working time of about 4 years
    section: section 3
    of: fig05
    holds: 1 / mu_f < 4.5 and 1 / mu_f >= 3.5
    vary: {}
    expect: not_reproduced
    finding: working_time
  equation_28:
    quantity: Eq (28) adds the cycles of Figs 6 and 7 and subtracts the pairs of Fig 8
    section: section 4
    at: [fig06, fig07, fig08]
  lemma_3:
    quantity: The disease-free state is stable when eq (28) is below 1
    section: Lemma 3
    expect: not_reproduced
    finding: lemma_3
  lemma_4:
    quantity: Under restricted mixing the disease-free state is stable when both cycles meet their condition
    section: Lemma 4
    at: fig12
  one_boundary:
    quantity: On the line θ = f(φ), H(φ) falls strictly and is zero at one φ̄
    section: section 5
  regions:
    quantity: In each region of Fig 9 the number named decides the stability of the disease-free state
    section: section 5
    at: fig09
    expect: not_reproduced
    finding: regions
  region_iv_ignores_movement:
    quantity: In the example γ̄_f has no bearing on the dynamics
    section: section 5
    at: fig10
  low_activity_extinction:
    quantity: If clients change group rarely, infection can die out in the low-activity groups alone
    section: section 5
  high_activity_extinction:
    quantity: For some parameters infection dies out in the high-activity groups alone
    section: section 5
  remark_3_workers:
    quantity: Under restricted mixing a larger γ̄_f never raises R0, and can bring it below 1
    section: remark 3
  remark_3_clients:
    quantity: Clients' change of behaviour does not enter R0
    section: remark 3
  remark_4:
    quantity: A locally stable disease-free state is globally stable (suggested by simulations)
    section: remark 4
    expect: not_reproduced
    finding: backward
  remark_5:
    quantity: Faster retirement or pairing of infected persons lowers R0
    section: remark 5
  remark_6_behaviour:
    quantity: In the example R0 is above 5, and no γ̄_f brings it below 1
    section: remark 6
    at: fig10
    of: fig10
    holds: R0 > 5
    vary: {gammabar_f: [0.001, 1000000]}
  remark_6_fewer_infections:
    quantity: Lowering β_f22 and β_m22 leaves fewer persons infected
    section: remark 6
    at: fig11
  remark_6_eradication:
    quantity: Lowering β_f22 and β_m22 changes the course of the epidemic for the better
    section: remark 6
    at: fig11
    of: fig11
    holds: R0 < R0_start and averted > 0
    vary: {}
  remark_8:
    quantity: Lower transmission per contact matters more than fewer contacts in direct sex work
    section: remark 8
    expect: no_data
    finding: condoms

variants:
  contacts_800:
    description: c̄_f2 = 800 in place of 850
    set: {cbar_f2: 800}
    evidence: fig10_theta_bar
  contacts_1000:
    description: c̄_f2 = 1000 in place of 850, with the β's in their first proportions
    set: {cbar_f2: 1000}
    before_changes: true
    evidence: fig11_theta_bar

findings:
  fig11_persists:
    title: The intervention of Fig 11 shrinks the epidemic, but does not end it
    changes_conclusion: true
    headline: >-
      The intervention of Fig 11 does not end the epidemic. R0 after it is {fig11_R0.ours}, not
      {fig11_R0.printed}, because it leaves transmission between the low-activity groups as it was.
    text: >-
      No cause found for {fig11_R0.printed}, as R0 or as R4. The intervention lowers only the high-activity cycle. The
      low-activity cycle keeps R0 at {fig11_R0.ours}, so infection persists in the low-activity groups, though the
      total is lower. That bears on the example of section 5 alone: remark 6 claims only a change for the better, which
      holds, and remark 7 says that the examples only illustrate the analysis.
  fig10_R0:
    title: R0 of Fig 10
    changes_conclusion: false
    headline: >-
      R0 of Fig 10 is {fig10_R0.ours}, not {fig10_R0.printed}, and we found no cause. The run is endemic
      either way.
    text: >-
      No cause found. There is one lead: c̄_f2 = 1000, c_f2 = 500 and μ_f = 0.15, the paper's retirement rate alone, give
      the printed digits. But that changes three parameters and was found with hindsight, so it may well be chance. R0 is
      above 5 and the run is endemic either way.
  working_time:
    title: The mean working time
    changes_conclusion: false
    text: >-
      The mean time at a constant removal rate is its inverse. About 4 years is consistent with the median, and with
      the mean for infected sex workers. The sentence only motivates the value, and no result uses it.
  lemma_3:
    title: Lemma 3 needs a second condition
    changes_conclusion: true
    headline: >-
      Lemma 3 fails as stated: eq (28) can be below 1 while HIV spreads. The 2006 paper adds the missing
      condition.
    text: >-
      Eq (28) is below 1 also when two eigenvalues are past the threshold; the proof takes a square
      root without its sign. Corollary 3.2 of the 2006 paper adds the condition that rules this out.
  regions:
    title: The rule of Fig 9 can pick the smaller cycle
    changes_conclusion: false
    text: >-
      The boundary φ̄ is derived on the line f(φ) = θ, but used for every θ. Away from that line the rule can
      pick the smaller cycle. R2 and R3 are also thresholds rather than spectral radii. Lemma 4, which tests
      both cycles, is right, and the rule picks the larger cycle in both of the paper's examples.
  first_boundary:
    title: θ̄ and φ̄ of Fig 10
    changes_conclusion: false
    text: >-
      The gaps are under 1%. c̄_f2 = 800 gives both values, but so do other slips, and φ̄ follows from θ̄, so no cause is
      accepted. The example is in Region IV either way.
  second_boundary:
    title: θ̄, φ̄ and the region of Fig 11
    changes_conclusion: false
    text: >-
      c̄_f2 = 1000 gives both values if the intervention is left out, but so do many other slips, and φ̄ follows from θ̄.
      So no cause is accepted. Leaving out the intervention gives Region IV by itself. From the printed parameters φ̄ is
      {fig11_phi_bar.ours}, which puts the example in Region III, where the low-activity cycle sets R0. What follows from
      that is the finding on Fig 11, and is counted there.
  misprint:
    title: G1 in eqs (5) and (6)
    changes_conclusion: false
    text: >-
      This is consistent with a misprint of one symbol. The text, the appendix and the 2006 paper all use G2, and so do we.
  backward:
    title: Infection can persist with R0 below 1
    changes_conclusion: false
    text: >-
      The paper suggests from simulations that HIV always dies out when R0 is below 1, and does not claim to
      prove it. For some parameters that meet its assumptions a stable endemic equilibrium exists beside the stable disease-free one,
      so that a large epidemic persists. The remark's other half, one endemic equilibrium above the threshold, is the
      conjecture of the 2006 paper, and is counted there.
  condoms:
    title: Condoms, or fewer contacts?
    changes_conclusion: false
    text: >-
      The remark does not say how the two are to be compared. In the paper's example a small cut does more on the
      contacts of direct sex work, and a large one does more on transmission per contact.
  series:
    title: The series of Figs 1 to 3
    changes_conclusion: false
    text: >-
      The paper plots these government series without tabulating them, and we have not seen its figures. We looked for other sources, and
      found a few points for Figs 1 and 3 and none for Fig 2.
