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
    finding: fig11_persists
  fig11_phi_bar:
    quantity: φ̄
    of: fig11.phi_bar
    at: fig11
    printed: 0.9259
    expect: not_reproduced
    ours: 0.6974
    same_as: fig11_theta_bar
    finding: fig11_persists

outcomes:
  fig01_series: {quantity: The census series, at: fig01, printed: plotted only, expect: no_data, finding: series}
  fig02_series: {quantity: The survey series, at: fig02, printed: plotted only, expect: no_data, finding: series}
  fig03_series: {quantity: The prevalence series, at: fig03, printed: plotted only, expect: no_data, finding: series}
  higher_prevalence:
    quantity: The sex workers with the higher prevalence of HIV
    section: abstract
    printed: indirect
    expect: no_data
    finding: prevalence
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
    finding: fig11_persists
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
  theorem_2_competitive:
    quantity: For a small γ_f the system without HIV is still competitive, as the proof needs
    section: Theorem 2
    expect: not_reproduced
    finding: continuity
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

findings:
  fig11_persists:
    title: The intervention of Fig 11 shrinks the epidemic but does not end it
    consequence: reverses
    headline: >-
      From the printed parameters, the intervention of Fig 11 leaves R0 at {fig11_R0.ours} and not {fig11_R0.printed}, so HIV
      stays; the printed values fit a run with a further cut.
    text: >-
      The paper lowers transmission between the two high-activity groups at year 10, prints R0 = {fig11_R0.printed}, and
      reports that HIV dies out. We get {fig11_R0.ours}: fewer are infected, but HIV stays among indirect sex workers and
      their clients, whose transmission is left as it was. So this example ends the other way; the paper's analysis does
      not rest on it. Remark 6 holds if its favourable change means fewer infections. It fails if it means an R0 below
      1, as its context suggests, even with both β's at zero. The printed R0, θ̄, φ̄, region and extinction do agree with
      one another. They are consistent with a run that also cut the low-activity cycle, from 2.38 to 0.344, which the
      text does not mention.
  lemma_3:
    title: Lemma 3 needs a second condition
    consequence: as_stated
    text: >-
      Lemma 3 says that a few infections die out whenever eq (28) is below 1. We find parameters for which eq (28) is
      below 1 and HIV spreads. None of the paper's examples uses the lemma, and Corollary 3.2 of the 2006 paper adds the
      missing condition. The likely reason is that the proof takes a square root without regard to its sign.
  regions:
    title: The rule of Fig 9 can pick the smaller of the two cycles
    consequence: as_stated
    text: >-
      Fig 9 says which of four numbers is R0, by where φ and θ lie. In two thin wedges of that square we find that it
      names the smaller cycle of infection, and so can promise an end to an epidemic that goes on. Both of the paper's
      examples lie outside the wedges, and Lemma 4, which tests both cycles, is right. The likely reason is that the
      boundary φ̄ is derived on the line θ = f(φ), and then used for every θ.
  backward:
    title: HIV can persist with R0 below 1
    consequence: as_stated
    text: >-
      Remark 4 suggests from simulations, without claiming a proof, that HIV always dies out when R0 is below 1. We find
      parameters within the paper's assumptions for which a small epidemic dies out and a large one stays. The paper's
      examples are not among them. In ours, clients move ten times as fast to the low-activity group, which transmits
      more per contact.
  continuity:
    title: A step in the proof of Theorem 2 does not follow
    consequence: as_stated
    text: >-
      The proof shows that the system is competitive at γ_f = 0, and extends global stability to a small γ_f by
      continuity. We find that it is not competitive once γ_f is above 0, and continuity alone carries over only local
      stability. The theorem itself holds in all our samples. Another route is open, since the clients' equations are
      linear, and those of the sex workers are too once the clients have settled.
  working_time:
    title: The mean working time is 6.25 years, not about 4
    consequence: as_stated
    text: >-
      The paper says that a removal rate of 0.16 a year gives sex workers a mean working time of about 4 years. The mean
      is the inverse of the rate, 6.25 years. The sentence only motivates the value, and no result uses it. About 4
      years is consistent with the median, and with the mean for infected sex workers.
  fig10_R0:
    title: R0 of Fig 10
    consequence: none
    headline: R0 of Fig 10 is printed as {fig10_R0.printed}, and we get {fig10_R0.ours}. HIV is endemic either way.
    text: >-
      The paper prints R0 = {fig10_R0.printed}. Its own formula and the next-generation matrix both give {fig10_R0.ours}.
      R0 is above 5 with either value, and HIV stays, as the paper says. We found no reason for the gap. It is not
      rounding, since the parameters are inputs that the authors chose, and the 2006 paper's numbers come out from the
      same set.
  first_boundary:
    title: θ̄ and φ̄ of Fig 10
    consequence: none
    text: >-
      The paper puts the boundary between its regions at θ̄ = {fig10_theta_bar.printed}, from which φ̄ follows. We get
      {fig10_theta_bar.ours}. The example lies in Region IV either way. We know of no reason: c̄_f2 = 800 in place of 850
      comes close with 0.69098, but that has the printed digits only if it is cut off rather than rounded.
  misprint:
    title: G1 in eqs (5) and (6)
    consequence: none
    text: >-
      Eqs (5) and (6) move infected sex workers by G1, which counts the susceptible ones. With that, a population without
      HIV would not stay without it. No result is touched, since the text, the appendix and the 2006 paper all use G2,
      as we do. This is consistent with a misprint of one symbol.
  prevalence:
    title: Which sex workers have the higher prevalence?
    consequence: none
    text: >-
      The abstract gives indirect sex workers the higher prevalence of HIV. The introduction gives direct sex workers
      three to four times as much, and cites Fig 3. We have none of that figure's points for indirect work, so we cannot
      tell from data. No calculation uses either sentence.
  condoms:
    title: Condoms, or fewer contacts?
    consequence: none
    text: >-
      Remark 8 says that lower transmission per contact matters more than fewer contacts in direct sex work, but not how
      the two are to be compared. In the paper's example a small cut does more on contacts, and a large one does more on
      transmission.
  series:
    title: The series of Figs 1 to 3
    consequence: none
    text: >-
      The paper plots these government series without tabulating them, and we have not seen its figures. In other
      sources we found a few points for Figs 1 and 3, and none for Fig 2.
